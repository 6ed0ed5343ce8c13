#include "simplex/ratio_test.hpp"

#include "sparse/lanes.hpp"

namespace lshaped {
namespace {

// A longer step is given up for a pivot that is at least this share of the best one on the way.
constexpr double kStablePivotShare = 0.1;
// With more breakpoints than this, a coarse pass first discards those that the slope cannot reach.
constexpr int kManyBreakpoints = 32;
// Steps that differ by no more than their rounding count as equal.
constexpr double kJustBelowOne = 1 - 1e-15;
// In a tie, a column of this many entries or more loses a quarter of its merit.
constexpr int kLongColumn = 16;
constexpr int kRivals = 4;

}  // namespace

int RatioTest::choose(const Basis& basis, double sign, double violation, double smallestPivot) {
  flips_.clear();
  rivals_.clear();
  const double firstStep = gather(basis, sign, smallestPivot);
  if (count_ == 0) return -1;
  if (firstStep == lastStep_)
    return basis.breaksTies && count_ > 1 ? breakTie(basis) : points_[largestEntry()].variable;
  formGroups(firstStep, violation - basis.feasibility, basis.optimality);

  double largest = 0;
  for (const Group& group : groups_) largest = std::max(largest, points_[group.best].entry);
  const double acceptable = kStablePivotShare * std::min(largest, 10.0);
  while (points_[groups_.back().best].entry < acceptable) groups_.pop_back();
  for (int k = 0; k < groups_.back().begin; ++k) flips_.push_back(points_[k].variable);
  return points_[groups_.back().best].variable;
}

// Lists the breakpoints up to the first that cannot flip. Returns the longest step that passes none by more than the
// tolerance.
double RatioTest::gather(const Basis& basis, double sign, double smallestPivot) {
  const double* alpha = basis.pivotRow.value.data();
  const int candidates = listCandidates(basis, sign, smallestPivot);
  const double tolerance = basis.optimality;
  const auto slackOf = [&](int variable) {
    return std::copysign(1.0, sign * alpha[variable]) * basis.reducedCost[variable];
  };
  double firstStep = kInfinity, lastStep = kInfinity;
  int count = 0;
  for (int c = 0; c < candidates; ++c) {
    const int variable = candidates_[count] = candidates_[c];
    const double slack = slackOf(variable), entry = std::abs(alpha[variable]);
    const double room = std::max(slack + tolerance, 0.5 * tolerance), reach = lastStep * entry;
    count += kJustBelowOne * slack <= reach;
    if (!(room < kJustBelowOne * reach)) continue;
    firstStep = std::min(firstStep, room / entry);
    if (basis.upper[variable] - basis.lower[variable] == kInfinity) lastStep = room / entry;
  }
  if (sizeOf(points_) <= count) points_.resize(2 * count + 1);
  count_ = 0;
  for (int c = 0; c < count; ++c) {
    const int variable = candidates_[c];
    const double slack = slackOf(variable), entry = std::abs(alpha[variable]);
    points_[count_] = {entry, slack, basis.upper[variable] - basis.lower[variable], variable};
    count_ += kJustBelowOne * slack <= lastStep * entry;
  }
  lastStep_ = lastStep;
  return firstStep;
}

// Of the entries that are about the largest, a short column disturbs the fewest rows.
int RatioTest::breakTie(const Basis& basis) {
  const ScaledProgram& program = basis.program;
  const auto meritOf = [&](const Breakpoint& point) {
    const int length = point.variable < program.columns ? program.byColumn.length(point.variable) : 0;
    return point.entry * (4 * kLongColumn - std::min(length, kLongColumn));
  };
  const int wanted = basis.factor.isInverse() ? std::min(count_, kRivals) : 1;
  for (int rank = 0; rank < wanted; ++rank) {
    int best = rank;
    double greatest = 0;
    for (int k = rank; k < count_; ++k) {
      const double merit = meritOf(points_[k]);
      best = merit > greatest ? k : best;
      greatest = std::max(greatest, merit);
    }
    std::swap(points_[rank], points_[best]);
    if (points_[rank].entry < kStablePivotShare * points_[0].entry) break;
    rivals_.push_back(points_[rank].variable);
  }
  return points_[0].variable;
}

int RatioTest::largestEntry() const {
  double largest = 0;
  for (int k = 0; k < count_; ++k) largest = std::max(largest, points_[k].entry);
  int best = 0;
  while (points_[best].entry < largest) ++best;
  return best;
}

// Lists the variables whose reduced costs the step moves towards the wrong sign.
int RatioTest::listCandidates(const Basis& basis, double sign, double smallestPivot) {
  const WorkVector& row = basis.pivotRow;
  const int variables = sizeOf(row.value);
  candidates_.resize(variables + 4);
  int count = 0;
  if (basis.densePivotRow) {
    count = lanes().findProductsAbove(row.value.data(), basis.direction.data(), sign, smallestPivot, variables,
                                      candidates_.data());
    for (const int variable : basis.freeVariables) {
      if (std::abs(row.value[variable]) > smallestPivot) candidates_[count++] = variable;
    }
  }
  for (int k = 0; k < row.count; ++k) {
    const int variable = candidates_[count] = row.index[k];
    count += sign * row.value[variable] * basis.direction[variable] > smallestPivot;
  }
  for (int k = 0; k < row.count && !basis.freeVariables.empty(); ++k) {
    const int variable = candidates_[count] = row.index[k];
    count += basis.position[variable] == Position::kFree && std::abs(row.value[variable]) > smallestPivot;
  }
  return count;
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
