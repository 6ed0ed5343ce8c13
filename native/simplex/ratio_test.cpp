#include "simplex/ratio_test.hpp"

namespace lshaped {
namespace {

// A longer step is given up for a pivot that is at least this share of the best one on the way.
constexpr double kStablePivotShare = 0.1;
// With more breakpoints than this, a coarse pass first discards those that the slope cannot reach.
constexpr int kManyBreakpoints = 32;

}  // namespace

int RatioTest::choose(const Basis& basis, double sign, double violation, double smallestPivot) {
  flips_.clear();
  const double firstStep = gather(basis, sign, smallestPivot);
  if (count_ == 0) return -1;
  formGroups(firstStep, violation - basis.feasibility, basis.optimality);

  double largest = 0;
  for (const Group& group : groups_) largest = std::max(largest, points_[group.best].entry);
  const double acceptable = kStablePivotShare * std::min(largest, 10.0);
  while (points_[groups_.back().best].entry < acceptable) groups_.pop_back();
  for (int k = 0; k < groups_.back().begin; ++k) flips_.push_back(basis.pivotRow.variable[points_[k].place]);
  return points_[groups_.back().best].place;
}

// Lists the breakpoints up to the first that cannot flip. Returns the longest step that passes none by more than the
// tolerance.
double RatioTest::gather(const Basis& basis, double sign, double smallestPivot) {
  const PivotRow& row = basis.pivotRow;
  if (sizeOf(candidates_) <= row.count) {
    candidates_.resize(row.variable.size());
    points_.resize(row.variable.size());
  }
  int candidates = 0;
  for (int k = 0; k < row.count; ++k) {
    candidates_[candidates] = k;
    candidates += sign * row.value[k] * basis.direction[row.variable[k]] > smallestPivot;
  }
  double firstStep = kInfinity, lastStep = kInfinity;
  count_ = 0;
  const auto add = [&](int k, double direction) {
    const int variable = row.variable[k];
    const double entry = std::abs(row.value[k]), slack = direction * basis.reducedCost[variable];
    const double range = basis.upper[variable] - basis.lower[variable];
    const double step = (std::max(slack, -0.5 * basis.optimality) + basis.optimality) / entry;
    points_[count_] = {entry, slack, range, k};
    count_ += slack <= lastStep * entry;
    firstStep = std::min(firstStep, step);
    lastStep = std::min(lastStep, range == kInfinity ? step : kInfinity);
  };
  for (int c = 0; c < candidates; ++c) add(candidates_[c], basis.direction[row.variable[candidates_[c]]]);
  if (!basis.freeVariables.empty()) {
    for (int k = 0; k < row.count; ++k) {
      if (basis.position[row.variable[k]] == Position::kFree && std::abs(row.value[k]) > smallestPivot) {
        add(k, std::copysign(1.0, sign * row.value[k]));
      }
    }
  }
  return firstStep;
}

// Widens the step tenfold at a time until the breakpoints within it use up the slope, and drops the others.
void RatioTest::keepReachable(double firstStep, double slope, double tolerance) {
  int kept = 0;
  for (double step = 10 * firstStep + tolerance; slope > 0 && kept < count_ && step < kInfinity; step *= 10) {
    for (int k = kept; k < count_; ++k) {
      if (points_[k].slack > step * points_[k].entry) continue;
      slope -= points_[k].entry * points_[k].range;
      std::swap(points_[k], points_[kept++]);
    }
  }
  if (kept > 0) count_ = kept;
}

void RatioTest::formGroups(double firstStep, double slope, double tolerance) {
  groups_.clear();
  int end = 0;
  const double initialSlope = slope;
  for (double step = firstStep; end < count_ && (end == 0 || slope > 0);) {
    if (groups_.size() == 1 && count_ > kManyBreakpoints) keepReachable(firstStep, initialSlope, tolerance);
    Group group{end, end};
    double nextStep = kInfinity;
    for (int k = end; k < count_; ++k) {
      const Breakpoint point = points_[k];
      if (point.slack > step * point.entry) {
        nextStep = std::min(nextStep, (point.slack + tolerance) / point.entry);
        continue;
      }
      slope -= point.entry * point.range;
      points_[k] = points_[end];
      points_[end] = point;
      if (point.entry > points_[group.best].entry) group.best = end;
      ++end;
    }
    // Only rounding leaves a group empty, and a slightly longer step then takes the breakpoint in.
    if (end > group.begin) groups_.push_back(group);
    step = end > group.begin ? nextStep : 2 * nextStep;
  }
}

}  // namespace lshaped
