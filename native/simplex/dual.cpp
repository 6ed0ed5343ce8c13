#include "simplex/dual.hpp"

namespace lshaped {
namespace {

// This many pivots in a row with no dual step are taken for stalling.
constexpr int kStallingPivots = 40;
constexpr double kSmallestWeight = 1e-4;
// A row is priced again when its weight proves to have been less than this share of the true one.
constexpr double kWeightTrust = 0.25;
// Finding the objective takes a pass over the variables.
constexpr int kCutoffInterval = 4;

}  // namespace

Status DualMethod::run(Budget& budget, const EarlyStop& early) {
  Basis& b = basis_;
  stalledPivots_ = 0;
  listViolations();
  for (int iteration = 0; budget.spend(); ++iteration) {
    const int slot = chooseRow();
    if (slot < 0) return Status::kOptimal;
    const bool due = early.cutoff < kInfinity && iteration % kCutoffInterval == kCutoffInterval - 1;
    if (iteration >= early.pivots || (due && b.objective() > early.cutoff)) return Status::kStopped;

    b.computePivotRow();
    const bool fresh = b.factor.updates() == 0;
    sign_ = b.basicValue[slot] > b.basicUpper[slot] ? 1 : -1;
    int entering = ratioTest_.choose(b, sign_, b.violation(slot), fresh ? tolerance::kFreshPivot : tolerance::kPivot);
    if (sizeOf(ratioTest_.rivals()) > 1) entering = chooseAmongRivals(slot);
    if (entering < 0 || std::abs(b.pivotRow.value[entering]) < tolerance::kSmallPivot) {
      if (!fresh) {
        rebuild(budget);
        continue;
      }
      if (excuseViolation(slot)) continue;
      if (entering < 0) return Status::kInfeasible;
    }

    const double entry = b.pivotRow.value[entering];
    b.edgeProducts.copyFrom(b.inverseRow);
    b.computePivotColumn(entering, &b.edgeProducts);
    const double disagreement = std::abs(b.pivotColumn.value[slot] - entry) / std::abs(entry);
    if (fresh && !(disagreement < 0.1)) return Status::kFailed;
    if ((!fresh && !(disagreement < tolerance::kPivotAgreement)) || !pivot(slot, entering, entry)) rebuild(budget);
    if (stalledPivots_ > kStallingPivots) perturbCosts();
  }
  return budget.exhaustion();
}

void DualMethod::rebuild(Budget& budget) {
  if (basis_.factor.updates() <= 2) budget.chargeSetback();
  basis_.rebuild();
  makeFeasible();
  listViolations();
}

void DualMethod::makeFeasible() {
  Basis& b = basis_;
  bool flipped = false;
  for (int variable = 0, end = b.program.variables(); variable < end; ++variable) {
    if (b.dualInfeasibility(variable) <= b.optimality) continue;
    if (b.upper[variable] - b.lower[variable] < kInfinity) {
      b.place(variable, b.direction[variable] > 0 ? Position::kUpper : Position::kLower);
      flipped = true;
    } else {
      const double wanted = b.direction[variable] * tolerance::kPerturbation * jitter(variable);
      b.cost[variable] += wanted - b.reducedCost[variable];
      b.reducedCost[variable] = wanted;
      b.costsShifted = true;
    }
  }
  if (flipped) b.computeValues();
}

void DualMethod::perturbCosts() {
  Basis& b = basis_;
  const double least = tolerance::kPerturbation * b.optimality / tolerance::kOptimality;
  for (int variable = 0, end = b.program.variables(); variable < end; ++variable) {
    const double size = (least + tolerance::kPerturbation * std::abs(b.program.cost[variable])) * jitter(variable);
    b.cost[variable] += b.direction[variable] * size;
    b.reducedCost[variable] += b.direction[variable] * size;
  }
  b.costsShifted = true;
  stalledPivots_ = 0;
}

// In that program every basis can be made dual feasible by flips, and the objective is minus the sum of the original
// program's dual infeasibilities. What is left of them at its optimum is for the primal method.
Status DualMethod::findFeasibleBasis(ScaledProgram& program, Budget& budget) {
  Basis& b = basis_;
  std::vector<double> lower(program.lower.size()), upper(lower.size()), rhs(program.rows, 0);
  for (int variable = 0; variable < program.variables(); ++variable) {
    lower[variable] = program.lower[variable] == -kInfinity ? -1 : 0;
    upper[variable] = program.upper[variable] == kInfinity ? 1 : 0;
  }
  const auto swapPrograms = [&] {
    program.lower.swap(lower);
    program.upper.swap(upper);
    program.rhs.swap(rhs);
    b.loadBounds();
    b.computeValues();
  };
  swapPrograms();
  makeFeasible();
  perturbCosts();
  const Status status = run(budget);
  swapPrograms();
  b.loadCosts();
  b.computeDuals();
  return status;
}

void DualMethod::listViolations() {
  const Basis& b = basis_;
  violated_.assign(wordsFor(b.program.rows), 0);
  for (int slot = 0; slot < b.program.rows; ++slot) {
    violated_[slot >> 6] |= Word{b.violation(slot) > b.feasibility} << (slot & 63);
  }
  ranked_ = b.program.rows >= kManyRows && b.hasSparseSolves();
  if (!ranked_) return;
  tournament_.reset(b.program.rows);
  for (int slot = 0; slot < b.program.rows; ++slot) enter(slot);
}

void DualMethod::enter(int slot) {
  const double violation = basis_.violation(slot);
  if (!(violation > basis_.feasibility)) return;
  setBit(violated_.data(), slot);
  tournament_.raise(slot, violation * violation / basis_.weight[slot]);
}

void DualMethod::markViolations(const WorkVector& changed) {
  if (ranked_) {
    for (int k = 0; k < changed.count; ++k) enter(changed.index[k]);
    return;
  }
  for (int k = 0; k < changed.count; ++k) {
    const int slot = changed.index[k];
    violated_[slot >> 6] |= Word{basis_.violation(slot) > basis_.feasibility} << (slot & 63);
  }
}

// Improves on `best` among the slots of one word, and unlists those that are within their bounds again.
inline void DualMethod::findBestIn(int word, Contender& best) {
  const Basis& b = basis_;
  Word still = violated_[word];
  for (Word bits = still; bits; bits &= bits - 1) {
    const int bit = lowestBit(bits), slot = 64 * word + bit;
    const double violation = b.violation(slot);
    const bool inside = !(violation > b.feasibility);
    still ^= Word{inside} << bit;
    const double merit = inside ? 0 : violation * violation / b.weight[slot];
    best.item = merit > best.merit ? slot : best.item;
    best.merit = std::max(merit, best.merit);
  }
  violated_[word] = still;
}

// Returns the slot with the largest violation for the length of its edge, with its row of inverse(B) computed, or -1.
int DualMethod::chooseRow() {
  Basis& b = basis_;
  const auto bestIn = [&](int firstWord, int endWord) {
    Contender best;
    for (int word = firstWord; word < endWord; ++word) findBestIn(word, best);
    return best;
  };
  for (;;) {
    const int best = ranked_ ? tournament_.winner([&](int word) { return bestIn(word, word + 1); })
                             : bestIn(0, sizeOf(violated_)).item;
    if (best < 0) return -1;
    b.computeInverseRow(best);
    const double assumed = b.weight[best];
    b.weight[best] = std::clamp(b.inverseRow.squaredNorm(), kSmallestWeight, 1e100);
    if (ranked_) enter(best);
    if (!(assumed < kWeightTrust * b.weight[best])) return best;
  }
}

// They give the same dual step, so the best is the one that leaves the least violation.
int DualMethod::chooseAmongRivals(int slot) {
  Basis& b = basis_;
  const double excess = sign_ * b.violation(slot);
  int best = ratioTest_.rivals().front();
  double least = kInfinity;
  for (const int variable : ratioTest_.rivals()) {
    b.computePivotColumn(variable);
    const double step = excess / b.pivotRow.value[variable];
    double change = std::max(0.0, std::abs(step) - (b.upper[variable] - b.lower[variable]));
    for (int k = 0; k < b.pivotColumn.count; ++k) {
      const int i = b.pivotColumn.index[k];
      const double value = b.basicValue[i] - step * b.pivotColumn.value[i];
      change +=
          std::max(std::max(b.basicLower[i] - value, value - b.basicUpper[i]), 0.0) - std::max(b.violation(i), 0.0);
    }
    if (change < least) least = change, best = variable;
  }
  return best;
}

// A violation that no sound pivot removes is forgiven if the errors of the data that make it up account for it.
bool DualMethod::excuseViolation(int slot) {
  Basis& b = basis_;
  double error = b.feasibility + b.dataError(slot);
  for (int k = 0; k < b.inverseRow.count; ++k)
    error += std::abs(b.inverseRow.value[b.inverseRow.index[k]]) * (b.feasibility - tolerance::kFeasibility);
  const int variable = b.basic[slot];
  const double value = b.basicValue[slot];
  if (std::max(b.program.lower[variable] - value, value - b.program.upper[variable]) > error) return false;
  b.shiftBound(slot, sign_ > 0 ? Position::kUpper : Position::kLower, value);
  return true;
}

void DualMethod::flipBounds() {
  Basis& b = basis_;
  if (ratioTest_.flips().empty()) return;
  for (const int variable : ratioTest_.flips()) {
    const double before = b.value[variable];
    b.place(variable, b.direction[variable] > 0 ? Position::kUpper : Position::kLower);
    b.addColumn(variable, b.value[variable] - before, b.flipColumn);
  }
  b.factor.solve(b.flipColumn);
  b.moveValues(b.flipColumn, 1);
  markViolations(b.flipColumn);
  b.flipColumn.clear();
}

// Row i of inverse(B) loses ratio_i times the pivot's row r, so its squared norm changes by
// ratio_i^2 |r|^2 - 2 ratio_i (row i . r). One solve with r gives all those products (Forrest and Goldfarb).
void DualMethod::updateWeights(int slot) {
  Basis& b = basis_;
  const WorkVector& column = b.pivotColumn;
  const double inversePivot = 1 / column.value[slot], pivotWeight = b.weight[slot];
  for (int k = 0; k < column.count; ++k) {
    const int i = column.index[k];
    const double ratio = column.value[i] * inversePivot;
    b.weight[i] = std::max(kSmallestWeight, b.weight[i] + ratio * (ratio * pivotWeight - 2 * b.edgeProducts.value[i]));
  }
  b.weight[slot] = std::max(kSmallestWeight, pivotWeight * inversePivot * inversePivot);
}

// Harris's test may choose a reduced cost that is slightly wrong. Shifting it to zero avoids a step backwards.
double DualMethod::dualStepFor(int entering, double entry) {
  Basis& b = basis_;
  const double reducedCost = b.reducedCost[entering];
  const bool negligible = std::abs(reducedCost) < 1e-3 * b.optimality;
  stalledPivots_ = std::abs(reducedCost) < b.optimality ? stalledPivots_ + 1 : 0;
  if (negligible) return 0;
  if (sign_ * reducedCost / entry > 0) return reducedCost / entry;
  b.cost[entering] -= reducedCost;
  b.costsShifted = true;
  return 0;
}

bool DualMethod::pivot(int slot, int entering, double entry) {
  Basis& b = basis_;
  flipBounds();
  updateWeights(slot);
  const double bound = sign_ > 0 ? b.basicUpper[slot] : b.basicLower[slot];
  const double step = (b.basicValue[slot] - bound) / b.pivotColumn.value[slot];
  b.moveValues(b.pivotColumn, step);
  const Position side = sign_ > 0 ? Position::kUpper : Position::kLower;
  const bool accurate = b.exchange(slot, side, entering, step, dualStepFor(entering, entry));
  markViolations(b.pivotColumn);
  return accurate;
}

}  // namespace lshaped
