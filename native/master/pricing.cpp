#include "master/pricing.hpp"

namespace lshaped {
namespace {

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

// Estimates only choose what to look at. The vertex is optimal when computed activities show no violation.
void Pricing::scan() {
  largest_ = vertex_.largestValue();
  if (activities_.estimate(vertex_.x)) {
    listViolated();
    if (watchWorst()) return;
  }
  activities_.compute(vertex_.x);
  listViolated();
  watchWorst();
}

inline Vertex::Watched Pricing::examine(int c, double activity, double theta) const {
  const MasterShape& shape = vertex_.shape;
  const double below = shape.lower(c) - activity, above = shape.groupOf[c] < 0 ? activity - shape.upper(c) : 0;
  const double allowed = tolerance::kMasterSide * (std::abs(activity) + std::abs(theta)) +
                         tolerance::kMasterNoise * vertex_.sizeOfNormal(c) * largest_;
  const Vertex::Slot slot = below > above ? Vertex::Slot{c, 1, shape.lower(c)} : Vertex::Slot{c, -1, shape.upper(c)};
  return {slot, std::max(below, above), allowed, nullptr};
}

// Of the cuts of a theta, only the highest is listed.
void Pricing::listViolated() {
  const MasterShape& shape = vertex_.shape;
  found_.clear();
  const auto list = [&](int c, double theta) {
    const Vertex::Watched one = examine(c, activities_[c] + theta, theta);
    if (!(one.violation > one.tolerance)) return;
    const double size = vertex_.sizeOfNormal(c);
    found_.push_back({c, size > 0 ? one.violation / size : kInfinity});
  };
  for (const int c : shape.plain) {
    if ((activities_[c] < shape.lower(c) || activities_[c] > shape.upper(c)) && !vertex_.tight[c]) list(c, 0);
  }
  const auto heightOf = [&](int c) { return shape.lower(c) - activities_[c]; };
  for (int g = 0; g < shape.groups; ++g) highest_[g] = {heightOf(vertex_.key[g]), -1};
  constexpr double kDiscount[] = {0, kInfinity};
  const char* tight = vertex_.tight.data();
  for (const auto [c, g, side] : shape.cuts) {
    const double height = side - activities_[c] - kDiscount[static_cast<int>(tight[c])];
    Highest& highest = highest_[g];
    highest.cut ^= (highest.cut ^ c) & -static_cast<int>(height > highest.height);
    highest.height = std::max(highest.height, height);
  }
  for (int g = 0; g < shape.groups; ++g) {
    if (highest_[g].cut >= 0) list(highest_[g].cut, heightOf(vertex_.key[g]));
  }
  // A highest cut within its tolerance may hide one that has less.
  for (auto cut = shape.cuts.begin(); found_.empty() && cut != shape.cuts.end(); ++cut) {
    if (highest_[cut->group].cut >= 0 && !tight[cut->constraint])
      list(cut->constraint, heightOf(vertex_.key[cut->group]));
  }
}

bool Pricing::watchWorst() {
  const MasterShape& shape = vertex_.shape;
  const auto end = found_.begin() + std::min(Vertex::kMostWatched, sizeOf(found_));
  const auto worse = [](const Found& a, const Found& b) {
    return a.merit != b.merit ? a.merit > b.merit : a.constraint < b.constraint;
  };
  std::partial_sort(found_.begin(), end, found_.end(), worse);
  vertex_.watched.clear();
  for (auto found = found_.begin(); found != end; ++found) {
    const int c = found->constraint, g = shape.groupOf[c];
    const double theta = g < 0 ? 0 : vertex_.theta(g);
    const Vertex::Watched one = examine(c, shape.activity(c, vertex_.x.data()) + theta, theta);
    if (one.violation > one.tolerance) vertex_.watched.push_back(one);
  }
  vertex_.expressWatched();
  return !vertex_.watched.empty();
}

}  // namespace lshaped
