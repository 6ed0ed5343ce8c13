#include "master/pricing.hpp"

namespace lshaped {
namespace {

constexpr int kWatched = 32;
// They have lost their merit when its square is below this share of the best one's at first.
constexpr double kFaded = 0.03;

}  // namespace

Vertex::Watched Pricing::choose() {
  std::vector<Vertex::Watched>& watched = vertex_.watched;
  double merit = 0;
  int best = findSteepest(merit);
  if (best < 0 || merit < threshold_) {
    scan();
    best = findSteepest(merit);
    threshold_ = kFaded * merit;
  }
  if (best < 0) return {{-1, 0, 0}, 0, 0, nullptr};
  std::swap(watched[best], watched.back());
  const Vertex::Watched chosen = watched.back();
  watched.pop_back();
  return chosen;
}

int Pricing::findSteepest(double& merit) {
  const MasterShape& shape = vertex_.shape;
  std::vector<Vertex::Watched>& watched = vertex_.watched;
  const auto met = [](const Vertex::Watched& one) { return !(one.violation > one.tolerance); };
  watched.erase(std::remove_if(watched.begin(), watched.end(), met), watched.end());
  for (int k = 0; k < shape.columns && !watched.empty(); ++k)
    weight_[k] = shape.edgeWeight[vertex_.slots[k].constraint];
  int best = -1;
  for (int w = 0; w < sizeOf(watched); ++w) {
    const double* shares = watched[w].shares;
    double sums[4] = {shape.groupOf[watched[w].slot.constraint] < 0 ? 1e-100 : 1.0};
    int k = 0;
    for (; k + 4 <= shape.columns; k += 4) {
      for (int lane = 0; lane < 4; ++lane) sums[lane] += weight_[k + lane] * shares[k + lane] * shares[k + lane];
    }
    for (; k < shape.columns; ++k) sums[0] += weight_[k] * shares[k] * shares[k];
    const double own = watched[w].violation * watched[w].violation / ((sums[0] + sums[2]) + (sums[1] + sums[3]));
    if (best < 0 || own > merit) best = w, merit = own;
  }
  return best;
}

void Pricing::scan() {
  const MasterShape& shape = vertex_.shape;
  const double* x = vertex_.x.data();
  const double largest = vertex_.largestValue();
  for (int g = 0; g < shape.groups; ++g) theta_[g] = vertex_.theta(g);
  placeOf_.assign(shape.groups, -1);
  found_.clear();
  for (int c = 0; c < shape.constraints(); ++c) {
    if (vertex_.tight[c]) continue;
    const int g = shape.groupOf[c];
    const double theta = g < 0 ? 0 : theta_[g], activity = shape.activity(c, x) + theta;
    const double below = shape.lower(c) - activity, above = g < 0 ? activity - shape.upper(c) : 0;
    const double violation = std::max(below, above);
    if (!(violation > 0)) continue;
    const double size = vertex_.sizeOfNormal(c);
    const double allowed =
        tolerance::kMasterSide * (std::abs(activity) + std::abs(theta)) + tolerance::kMasterNoise * size * largest;
    if (violation <= allowed) continue;
    const Vertex::Slot slot = below > above ? Vertex::Slot{c, 1, shape.lower(c)} : Vertex::Slot{c, -1, shape.upper(c)};
    const Found found{{slot, violation, allowed, nullptr}, size > 0 ? violation / size : kInfinity};
    if (g < 0 || placeOf_[g] < 0) {
      if (g >= 0) placeOf_[g] = sizeOf(found_);
      found_.push_back(found);
    } else if (violation > found_[placeOf_[g]].constraint.violation) {
      found_[placeOf_[g]] = found;
    }
  }

  const int count = std::min(kWatched, sizeOf(found_));
  std::partial_sort(found_.begin(), found_.begin() + count, found_.end(), [](const Found& a, const Found& b) {
    return a.merit != b.merit ? a.merit > b.merit : a.constraint.slot.constraint < b.constraint.slot.constraint;
  });
  lines_.resize(kWatched * shape.columns);
  vertex_.watched.clear();
  for (int w = 0; w < count; ++w) {
    Vertex::Watched& one = vertex_.watched.emplace_back(found_[w].constraint);
    vertex_.express(one.slot.constraint, one.shares = &lines_[w * shape.columns]);
  }
}

}  // namespace lshaped
