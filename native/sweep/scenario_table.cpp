#include "sweep/scenario_table.hpp"

#include <utility>

namespace lshaped {
namespace {

// Repeats the first `period` entries until there are `count`.
void repeat(double* values, int period, int count) {
  for (int done = period; done < count; done *= 2) std::copy_n(values, std::min(done, count - done), values + done);
}

}  // namespace

void ScenarioTable::start(int from, int to) {
  from_ = from;
  to_ = to;
  filled_ = false;
  targets.clear();
  for (const RandomFactor& factor : recourse_.factors) {
    if (!varies(factor)) continue;
    for (int t = factor.firstTarget; t < factor.endTarget && dimension() <= kMaxDimension; ++t) targets.push_back(t);
  }
}

void ScenarioTable::fill() {
  if (std::exchange(filled_, true)) return;
  // An odd number of bundles keeps the coordinates of one point out of each other's way in the cache.
  stride_ = ((to_ - from_ + kBundle - 1) / kBundle | 1) * kBundle;
  values_.resize(static_cast<std::size_t>(dimension() + 1) * stride_);
  least.assign(dimension(), kInfinity);
  greatest.assign(dimension(), -kInfinity);
  double common = 1;
  for (const RandomFactor& factor : recourse_.factors) {
    if (!varies(factor)) common *= factor.probability[factor.outcomeIn(from_)];
  }
  std::fill_n(values_.begin(), stride_, common);
  int next = 0;
  for (const RandomFactor& factor : recourse_.factors) {
    if (!varies(factor)) continue;
    fillFactor(factor, next);
    next += factor.endTarget - factor.firstTarget;
  }
}

// Writes one round of the factor's outcomes, and copies that.
void ScenarioTable::fillFactor(const RandomFactor& factor, int firstCoordinate) {
  const SparseMatrix& outcomes = factor.outcomes;
  const int count = to_ - from_, own = factor.endTarget - factor.firstTarget;
  const int period = std::min(count, factor.stride * outcomes.lines());
  double* const first = values_.data() + static_cast<std::size_t>(firstCoordinate + 1) * stride_;
  outcome_.resize(own);
  chances_.resize(count);
  int outcome = factor.outcomeIn(from_);
  for (int begin = 0, end = factor.stride - from_ % factor.stride; begin < period; begin = end, end += factor.stride) {
    const int length = std::min(end, period) - begin;
    const double* values = recourse_.valuesOf(factor, outcome, outcome_.data());
    for (int t = 0, k = firstCoordinate; t < own; ++t, ++k) {
      least[k] = std::min(least[k], values[t]);
      greatest[k] = std::max(greatest[k], values[t]);
      std::fill_n(first + t * stride_ + begin, length, values[t]);
    }
    std::fill_n(&chances_[begin], length, factor.probability[outcome]);
    if (++outcome == outcomes.lines()) outcome = 0;
  }
  for (int t = 0; t < own; ++t) repeat(first + t * stride_, period, count);
  repeat(chances_.data(), period, count);
  for (int i = 0; i < count; ++i) values_[i] *= chances_[i];
}

}  // namespace lshaped
