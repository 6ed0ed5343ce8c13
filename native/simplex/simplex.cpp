#include "simplex/simplex.hpp"

#include "simplex/crash.hpp"

namespace lshaped {
namespace {

constexpr int kAttempts = 3;
// Each method removes the other's shifts and may add its own. Two or three rounds are usual.
constexpr int kRounds = 12;
// An attempt may take this many iterations for each variable, which is some twenty times what hard programs need.
constexpr int kIterationsPerVariable = 40;
// With fewer rows, the slack basis is often the optimum, and is never far from it.
constexpr int kCrashRows = 100;

}  // namespace

void Simplex::moveBounds(int variable, double lower, double upper) {
  if (lower == program.lower[variable] && upper == program.upper[variable]) return;
  program.lower[variable] = lower;
  program.upper[variable] = upper;
  if (basis.boundsStale || basis.boundsShifted) return;
  basis.lower[variable] = lower;
  basis.upper[variable] = upper;
  if (basis.position[variable] != Position::kBasic) basis.place(variable, basis.position[variable]);
  boundsMoved_ = true;
}

Status Simplex::solve(const Limits& limits, const EarlyStop& early) {
  if (std::exchange(boundsMoved_, false)) basis.loadBasics();
  crossed_ = (basis.boundsStale || basis.boundsShifted) && !basis.loadBounds();
  if (crossed_) return Status::kInfeasible;
  Status status = Status::kFailed;
  for (int attempt = 0; attempt < kAttempts && status == Status::kFailed; ++attempt) {
    if (attempt > 0) {
      if (attempt == kAttempts - 1) basis.reset();
      basis.threshold = tolerance::kStrictThreshold;
      basis.loosening *= tolerance::kRecoveryLoosening;
      entriesChanged();
    }
    Budget budget(limits, 1000 + std::int64_t{kIterationsPerVariable} * program.variables());
    status = optimise(budget, early);
  }
  if (basis.loosening > 1) basis.dualsStale = true;
  basis.threshold = tolerance::kThreshold;
  basis.loosening = 1;
  basis.refining = false;
  return status;
}

// Brings the factors and both solutions up to date with the true costs and bounds.
void Simplex::refresh() {
  if (basis.boundsStale || basis.boundsShifted) basis.loadBounds();
  if (basis.costsStale || basis.costsShifted) basis.loadCosts();
  if (basis.factorsStale) basis.factorise();
  if (basis.dualsStale) basis.computeDuals();
  basis.computeValues();
}

Status Simplex::optimise(Budget& budget, const EarlyStop& early) {
  for (int round = 0; round < kRounds; ++round) {
    const bool cold = round == 0 && isSlackBasis();
    if (cold && program.rows >= kCrashRows) crash(basis);
    refresh();
    const Counters before = basis.counters;
    const bool dualFeasible = basis.isDualFeasible();
    const bool usePrimal = !dualFeasible && !cold && basis.isPrimalFeasible();
    if (!usePrimal && !dualFeasible) dual_.makeFeasible();
    if (cold && !startCold(budget)) return Status::kStopped;
    // Under shifted costs the objective bounds nothing.
    const Status status = usePrimal ? primal_.run(budget) : dual_.run(budget, dualFeasible ? early : EarlyStop{});
    if (status != Status::kOptimal) return status;

    // The dual method's only bound shifts are the violations that it excused, and those stand.
    if (usePrimal ? basis.boundsShifted || !basis.isPrimalFeasible() : basis.costsShifted) continue;
    if (basis.counters.pivots != before.pivots && !basis.isDualFeasible()) continue;
    // The tolerance and the rounding date from the starting point, which may have stood at a far bound.
    if (const double coarse = basis.feasibility; coarse > tolerance::kCoarse) {
      basis.computeValues();
      if (basis.feasibility < coarse / 2 && !basis.isPrimalFeasible()) continue;
    }
    if (isAccurate()) return Status::kOptimal;
    basis.refining = true;
    entriesChanged();
  }
  return Status::kFailed;
}

bool Simplex::isSlackBasis() const {
  return std::all_of(basis.basic.begin(), basis.basic.end(), [&](int variable) { return variable >= program.columns; });
}

// A long solve lies ahead, so it pays to seek a basis that is dual feasible for the true costs rather than for shifted
// ones, and to break ties from the start. Returns false if a limit ends it.
bool Simplex::startCold(Budget& budget) {
  if (basis.costsShifted) {
    basis.loadCosts();
    basis.computeDuals();
    if (dual_.findFeasibleBasis(program, budget) == Status::kStopped) return false;
    dual_.makeFeasible();
  }
  if (!basis.isPrimalFeasible()) dual_.perturbCosts();
  return true;
}

bool Simplex::isAccurate() {
  const bool best = basis.refining && basis.factor.updates() == 0;
  const double limit = best ? tolerance::kRefinedResidual : tolerance::kResidual;
  return basis.dualResidual() <= limit && basis.primalResidual() <= limit;
}

void Simplex::dualRay(std::vector<double>& ray) const {
  ray.assign(program.rows, 0);
  if (crossed_) return;
  for (int i = 0; i < program.rows; ++i) ray[i] = dual_.raySign() * basis.inverseRow.value[i];
}

void Simplex::primalRay(std::vector<double>& ray) const {
  ray.assign(program.variables(), 0);
  for (int i = 0; i < program.rows; ++i) ray[basis.basic[i]] = -primal_.raySign() * basis.pivotColumn.value[i];
  ray[primal_.rayVariable()] = primal_.raySign();
  ray.resize(program.columns);
}

}  // namespace lshaped
