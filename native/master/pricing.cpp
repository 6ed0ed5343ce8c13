#include "master/pricing.hpp"

namespace lshaped {
namespace {

constexpr int kListed = 32;
// A listed constraint is dropped once its merit is below this share of the least that was listed.
constexpr double kFaded = 0.5;

}  // namespace

inline Pricing::Violated Pricing::assess(int c, double theta) const {
  const MasterShape& shape = vertex_.shape;
  const double activity = shape.activity(c, vertex_.x.data()) + theta;
  const double below = shape.lower(c) - activity, above = shape.groupOf[c] < 0 ? activity - shape.upper(c) : 0;
  const double amount = std::max(below, above);
  if (!(amount > 0)) return {};
  const double size = vertex_.sizeOfNormal(c);
  if (amount <=
      tolerance::kMasterSide * (std::abs(activity) + std::abs(theta)) + tolerance::kMasterNoise * size * largest_)
    return {};
  return {below > above ? Vertex::Slot{c, 1, shape.lower(c)} : Vertex::Slot{c, -1, shape.upper(c)}, amount,
          size > 0 ? amount / size : kInfinity};
}

Pricing::Violated Pricing::choose() {
  Violated best;
  int kept = 0;
  for (const Violated& listed : list_) {
    const int c = listed.slot.constraint, g = vertex_.shape.groupOf[c];
    const Violated now = vertex_.tight[c] ? Violated{} : assess(c, g < 0 ? 0 : vertex_.theta(g));
    if (now.merit > best.merit) best = now;
    if (now.merit > threshold_) list_[kept++] = now;
  }
  list_.resize(kept);
  return kept > 0 ? best : scan();
}

Pricing::Violated Pricing::scan() {
  const MasterShape& shape = vertex_.shape;
  largest_ = 0;
  for (int j = 0; j < shape.columns; ++j) largest_ = std::max(largest_, std::abs(vertex_.x[j]) / shape.size[j]);
  for (int g = 0; g < shape.groups; ++g) theta_[g] = vertex_.theta(g);
  placeOf_.assign(shape.groups, -1);
  for (int c = 0; c < shape.constraints(); ++c) {
    if (vertex_.tight[c]) continue;
    const int g = shape.groupOf[c];
    const Violated found = assess(c, g < 0 ? 0 : theta_[g]);
    if (found.slot.constraint < 0) continue;
    if (g < 0 || placeOf_[g] < 0) {
      if (g >= 0) placeOf_[g] = sizeOf(list_);
      list_.push_back(found);
    } else if (found.amount > list_[placeOf_[g]].amount) {
      list_[placeOf_[g]] = found;
    }
  }
  if (list_.empty()) return {};
  const int count = std::min(kListed, sizeOf(list_));
  std::partial_sort(list_.begin(), list_.begin() + count, list_.end(), [](const Violated& a, const Violated& b) {
    return a.merit != b.merit ? a.merit > b.merit : a.slot.constraint < b.slot.constraint;
  });
  list_.resize(count);
  threshold_ = list_.back().merit < kInfinity ? kFaded * list_.back().merit : 0;
  return list_.front();
}

}  // namespace lshaped
