#include "simplex/primal.hpp"

namespace lshaped {
namespace {

// This many pivots in a row with no primal step are taken for stalling.
constexpr int kStallingPrimalPivots = 40;
// Devex weights only grow. When one proves this many times too large, the reference framework starts afresh.
constexpr double kWeightDrift = 10;

}  // namespace

Status PrimalMethod::run(Budget& budget) {
  Basis& b = basis_;
  resetWeights();
  int stalledPivots = 0;
  while (budget.spend()) {
    entering_ = chooseColumn();
    if (entering_ < 0) return Status::kOptimal;
    sign_ = b.reducedCost[entering_] < 0 ? 1 : -1;
    b.computePivotColumn(entering_);

    const bool fresh = b.factor.updates() == 0;
    double step = kInfinity;
    const int slot = chooseRow(fresh ? tolerance::kFreshPivot : tolerance::kPivot, step);
    const double range = b.upper[entering_] - b.lower[entering_];
    if (range < kInfinity && range <= step) {
      b.moveValues(b.pivotColumn, sign_ * range);
      b.place(entering_, sign_ > 0 ? Position::kUpper : Position::kLower);
      continue;
    }
    if (slot < 0 && fresh) return Status::kUnbounded;
    const bool doubtful = !fresh && (slot < 0 || std::abs(b.pivotColumn.value[slot]) < tolerance::kSmallPivot);
    if (doubtful || !pivot(slot, step)) {
      b.rebuild();
      ranked_ = false;
    }

    stalledPivots = step < b.feasibility ? stalledPivots + 1 : 0;
    if (stalledPivots > kStallingPrimalPivots) {
      perturbBounds();
      stalledPivots = 0;
    }
  }
  return budget.exhaustion();
}

double PrimalMethod::merit(int variable) const {
  const double wrong = basis_.dualInfeasibility(variable);
  return wrong > basis_.optimality ? wrong * wrong / weight_[variable] : 0;
}

Contender PrimalMethod::bestIn(int first, int end) const {
  Contender best;
  for (int variable = first; variable < end; ++variable) {
    if (const double its = merit(variable); its > best.merit) best = {variable, its};
  }
  return best;
}

int PrimalMethod::chooseColumn() {
  const int variables = basis_.program.variables();
  if (basis_.program.rows < kManyRows || basis_.densePivotRow) {
    ranked_ = false;
    return bestIn(0, variables).item;
  }
  if (!std::exchange(ranked_, true)) {
    tournament_.reset(variables);
    for (int variable = 0; variable < variables; ++variable) tournament_.raise(variable, merit(variable));
  }
  return tournament_.winner([&](int block) { return bestIn(64 * block, std::min(variables, 64 * block + 64)); });
}

// Harris's two passes: the longest step that passes no bound by more than the tolerance, then the largest entry among
// the bounds that it reaches.
int PrimalMethod::chooseRow(double smallestPivot, double& step) const {
  const Basis& b = basis_;
  const WorkVector& column = b.pivotColumn;
  const auto room = [&](int slot) {
    const bool falling = sign_ * column.value[slot] > 0;
    return std::max(0.0, falling ? b.basicValue[slot] - b.basicLower[slot] : b.basicUpper[slot] - b.basicValue[slot]);
  };
  double longest = kInfinity;
  for (int k = 0; k < column.count; ++k) {
    const double entry = std::abs(column.value[column.index[k]]);
    if (entry > smallestPivot) longest = std::min(longest, (room(column.index[k]) + 0.5 * b.feasibility) / entry);
  }
  if (longest == kInfinity) return -1;
  int best = -1;
  double largest = smallestPivot;
  for (int k = 0; k < column.count; ++k) {
    const int slot = column.index[k];
    const double entry = std::abs(column.value[slot]);
    if (entry <= largest || room(slot) / entry > longest) continue;
    best = slot;
    largest = entry;
    step = room(slot) / entry;
  }
  return best;
}

bool PrimalMethod::pivot(int slot, double step) {
  Basis& b = basis_;
  const double entry = b.pivotColumn.value[slot];
  const Position side = sign_ * entry > 0 ? Position::kLower : Position::kUpper;
  // A variable that is already past its bound leaves where it is, so that the step does not go backwards.
  const double beyond =
      side == Position::kLower ? b.basicLower[slot] - b.basicValue[slot] : b.basicValue[slot] - b.basicUpper[slot];
  if (beyond > 1e-3 * b.feasibility) b.shiftBound(slot, side, b.basicValue[slot]);
  b.computeInverseRow(slot);
  b.computePivotRow();

  updateWeights(slot);
  // The dual method checks a weight before it relies on it, so only the one that comes free is kept exact.
  b.weight[slot] = std::clamp(b.inverseRow.squaredNorm() / (entry * entry), 1e-4, 1e100);

  b.moveValues(b.pivotColumn, sign_ * step);
  const int leaving = b.basic[slot];
  const bool accurate = b.exchange(slot, side, entering_, sign_ * step, b.reducedCost[entering_] / entry);
  if (ranked_) {
    tournament_.raise(leaving, merit(leaving));
    for (int k = 0; k < b.pivotRow.count; ++k) tournament_.raise(b.pivotRow.index[k], merit(b.pivotRow.index[k]));
  }
  return accurate;
}

void PrimalMethod::resetWeights() {
  weight_.assign(basis_.program.variables(), 1);
  reference_ = basis_.position;
  ranked_ = false;
}

// A weight estimates the squared length of an edge, counted in the variables that were nonbasic at the last reset.
void PrimalMethod::updateWeights(int slot) {
  const Basis& b = basis_;
  double exact = reference_[entering_] != Position::kBasic;
  for (int k = 0; k < b.pivotColumn.count; ++k) {
    const int i = b.pivotColumn.index[k];
    exact += reference_[b.basic[i]] != Position::kBasic ? b.pivotColumn.value[i] * b.pivotColumn.value[i] : 0;
  }
  exact = std::max(1.0, exact);
  if (weight_[entering_] > kWeightDrift * exact) return resetWeights();
  const double perEntry = exact / (b.pivotColumn.value[slot] * b.pivotColumn.value[slot]);
  const auto raise = [&](int j) {
    weight_[j] = std::max(weight_[j], perEntry * b.pivotRow.value[j] * b.pivotRow.value[j]);
  };
  for (int j = 0, end = b.densePivotRow ? b.program.variables() : 0; j < end; ++j) raise(j);
  for (int k = 0; k < b.pivotRow.count; ++k) raise(b.pivotRow.index[k]);
  weight_[b.basic[slot]] = std::max(1.0, perEntry);
}

void PrimalMethod::perturbBounds() {
  Basis& b = basis_;
  for (int slot = 0; slot < b.program.rows; ++slot) {
    const double value = b.basicValue[slot];
    const double margin =
        tolerance::kPerturbation * (b.feasibility / tolerance::kFeasibility + std::abs(value)) * jitter(b.basic[slot]);
    if (value - b.basicLower[slot] < margin) b.shiftBound(slot, Position::kLower, value - margin);
    if (b.basicUpper[slot] - value < margin) b.shiftBound(slot, Position::kUpper, value + margin);
  }
}

}  // namespace lshaped
