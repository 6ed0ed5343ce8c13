#include "sweep/scenario.hpp"

#include <numeric>

namespace lshaped {

void DualSum::clear(const Recourse& recourse) {
  intercept = 0;
  slope.assign(recourse.firstStageColumns, 0);
  duals.assign(recourse.program.rows, 0);
}

void DualSum::addTarget(const Recourse& recourse, int target, double dual, double amount) {
  const Target& where = recourse.targets[target];
  const double term = dual * recourse.scaling.row[where.row] * amount;
  if (where.kind == TargetKind::kRhs) {
    intercept += term;
  } else {
    slope[where.column] -= term;
  }
}

void DualSum::finish(const Recourse& recourse, std::vector<double>& scratch) {
  const SparseMatrix& technology = recourse.technology;
  std::vector<double>& size = scratch;
  size.assign(slope.size(), 0);
  for (int i = 0; i < technology.lines(); ++i) {
    if (duals[i] == 0) continue;
    for (int k = technology.start[i]; k < technology.start[i + 1]; ++k) {
      const double term = duals[i] * technology.value[k];
      slope[technology.index[k]] -= term;
      size[technology.index[k]] += std::abs(term);
    }
  }
  for (int j = 0; j < sizeOf(slope); ++j) {
    if (std::abs(slope[j]) < tolerance::kCancellation * size[j]) slope[j] = 0;
  }
}

ScenarioSolver::ScenarioSolver(const Recourse& recourse) : recourse_(recourse), outcome_(recourse.factors.size(), -1) {
  simplex.program = recourse.program;
  simplex.basis.reset();
  for (const Target& target : recourse.targets) value_.push_back(target.base);
}

void ScenarioSolver::write(int target, double value) {
  value_[target] = value;
  if (recourse_.targets[target].movesRhs()) return;
  const auto [kind, row, column, base] = recourse_.targets[target];
  const Scaling& scaling = recourse_.scaling;
  ScaledProgram& program = simplex.program;
  if (kind == TargetKind::kCost) {
    program.cost[column] = value * scaling.column[column] * scaling.cost;
    return simplex.costsChanged();
  }
  if (kind == TargetKind::kRecourse) {
    const double scaled = value * scaling.row[row] * scaling.column[column];
    program.byRow.value[program.byRow.find(row, column)] = scaled;
    program.byColumn.value[program.byColumn.find(column, row)] = scaled;
    return simplex.entriesChanged();
  }
  if (kind == TargetKind::kRowLower) program.upper[program.columns + row] = -value * scaling.row[row];
  if (kind == TargetKind::kRowUpper) program.lower[program.columns + row] = -value * scaling.row[row];
  if (kind == TargetKind::kColumnLower) program.lower[column] = value / scaling.column[column];
  if (kind == TargetKind::kColumnUpper) program.upper[column] = value / scaling.column[column];
  simplex.boundsChanged();
}

void ScenarioSolver::moveTo(int scenario) {
  for (int f = 0; f < sizeOf(outcome_); ++f) {
    const RandomFactor& factor = recourse_.factors[f];
    const SparseMatrix& outcomes = factor.outcomes;
    const int previous = outcome_[f], next = factor.outcomeIn(scenario);
    if (next == previous) continue;
    if (previous >= 0 && outcomes.length(next) < factor.endTarget - factor.firstTarget) {
      for (int k = outcomes.start[previous]; k < outcomes.start[previous + 1]; ++k) {
        write(outcomes.index[k], recourse_.targets[outcomes.index[k]].base);
      }
    }
    for (int k = outcomes.start[next]; k < outcomes.start[next + 1]; ++k) write(outcomes.index[k], outcomes.value[k]);
    outcome_[f] = next;
  }
}

Status ScenarioSolver::solve(int scenario, const Point& point, const Limits& limits) {
  moveTo(scenario);
  ScaledProgram& program = simplex.program;
  program.rhs = point.rhs;
  program.rhsError = point.rhsError;
  for (const int t : recourse_.rhsTargets) {
    const double term = point.multiplier[t] * value_[t];
    program.rhs[recourse_.targets[t].row] += term;
    program.rhsError[recourse_.targets[t].row] += point.tolerance * std::abs(term);
  }
  const Basis& basis = simplex.basis;
  const Status status = simplex.solve(limits);
  if (status != Status::kOptimal) return status;
  boundTerms_ = dotProduct(basis.reducedCost.data(), basis.value.data(), program.variables());
  if (basis.feasibility > tolerance::kCoarse && hidesViolation()) return Status::kFailed;
  if (recourse_.hasFaintCost && hidesCost()) return Status::kFailed;
  return recourse_.penalty < kInfinity && restsOnPenalty() ? Status::kFailed : status;
}

// Whether one huge value has excused a violation among small ones, or has made a cost of a reduced cost's rounding.
bool ScenarioSolver::hidesViolation() {
  Basis& b = simplex.basis;
  const auto outside = [&](int variable, double value) {
    return std::max(b.program.lower[variable] - value, value - b.program.upper[variable]);
  };
  for (int slot = 0; slot < b.program.rows; ++slot) {
    const double violation = outside(b.basic[slot], b.basicValue[slot]);
    if (violation <= tolerance::kFeasibility) continue;
    b.computeInverseRow(slot);
    double error = tolerance::kFeasibility * (1 + std::abs(b.basicValue[slot]));
    for (int k = 0; k < b.inverseRow.count; ++k) {
      const int row = b.inverseRow.index[k];
      error += std::abs(b.inverseRow.value[row]) * b.program.rhsError[row];
    }
    if (violation > error) return true;
  }
  double noise = 0;
  for (int variable = 0; variable < b.program.variables(); ++variable) {
    if (b.position[variable] != Position::kBasic && outside(variable, b.value[variable]) > 0) return true;
    if (std::abs(b.reducedCost[variable]) <= b.optimality)
      noise += std::abs(b.reducedCost[variable] * b.value[variable]);
  }
  return noise > tolerance::kOptimality * (1 + std::abs(boundTerms_));
}

// Whether a reduced cost has the wrong sign by less than the tolerance, but by more than its own terms explain.
bool ScenarioSolver::hidesCost() const {
  const Basis& b = simplex.basis;
  const SparseMatrix& matrix = b.program.byColumn;
  for (int j = 0; j < b.program.columns; ++j) {
    if (b.program.cost[j] == 0 || b.dualInfeasibility(j) <= 0) continue;
    double size = std::abs(b.program.cost[j]);
    for (int k = matrix.start[j]; k < matrix.start[j + 1]; ++k)
      size += std::abs(matrix.value[k] * dual(matrix.index[k]));
    if (b.dualInfeasibility(j) > tolerance::kOptimality * size) return true;
  }
  return false;
}

double ScenarioSolver::hair() const {
  const std::vector<double>& errors = simplex.program.rhsError;
  return std::accumulate(errors.begin(), errors.end(), tolerance::kCoarse);
}

// Whether a penalty is basic within a hair of its bound, where an error of the point would show in the scenario's cost.
bool ScenarioSolver::restsOnPenalty() const {
  const Basis& b = simplex.basis;
  const double margin = hair();
  for (int slot = 0; slot < b.program.rows; ++slot) {
    const double price = std::abs(b.program.cost[b.basic[slot]]);
    if (price < recourse_.penalty || b.violation(slot) < -margin) continue;
    // The margin is a share of the rows' terms, and this share of that is their rounding.
    const double error = price * (std::abs(b.violation(slot)) + tolerance::kCoarse * margin);
    if (error > tolerance::kOptimality * std::max(recourse_.scaling.cost, std::abs(cost()))) return true;
  }
  return false;
}

double ScenarioSolver::probability() const {
  double product = 1;
  for (int f = 0; f < sizeOf(outcome_); ++f) product *= recourse_.factors[f].probability[outcome_[f]];
  return product;
}

double ScenarioSolver::cost() const {
  const ScaledProgram& program = simplex.program;
  return boundTerms_ - dotProduct(simplex.basis.reducedCost.data() + program.columns, program.rhs.data(), program.rows);
}

void ScenarioSolver::addDuals(double weight, DualSum& sum) const {
  sum.intercept += weight * boundTerms_;
  for (int i = 0, rows = recourse_.program.rows; i < rows; ++i) sum.duals[i] += weight * dual(i);
  for (const int t : recourse_.rhsTargets)
    sum.addTarget(recourse_, t, dual(recourse_.targets[t].row), weight * value_[t]);
}

// For any z within its bounds, ray'[A I] z is at most minus the sum below, so ray' rhs must be too. The sum is taken
// afresh from the data, which makes the cut valid whatever the errors of the factors.
bool ScenarioSolver::makeFeasibilityCut(FeasibilityCut& cut) {
  const ScaledProgram& program = simplex.program;
  ray_.clear(recourse_);
  simplex.dualRay(ray_.duals);
  cut.rows.clear();
  double largest = 0;
  for (const double weight : ray_.duals) largest = std::max(largest, std::abs(weight));
  const double noise = tolerance::kRayNoise * std::max(1.0, largest);

  for (int i = 0; i < program.rows; ++i) {
    double& weight = ray_.duals[i];
    const double bound = weight > 0 ? program.upper[program.columns + i] : program.lower[program.columns + i];
    if (std::abs(weight) < tolerance::kCancellation * largest || (std::isinf(bound) && std::abs(weight) <= noise))
      weight = 0;
    if (weight != 0) ray_.intercept -= weight * bound;
    if (weight != 0 || program.lower[program.columns + i] > program.upper[program.columns + i]) cut.rows.push_back(i);
  }
  for (int j = 0; j < program.columns; ++j) {
    const double reduced = -program.byColumn.dot(j, ray_.duals.data());
    const double bound = reduced > 0 ? program.lower[j] : program.upper[j];
    if (std::abs(reduced) > (std::isinf(bound) ? noise : tolerance::kRoundoff * largest))
      ray_.intercept += reduced * bound;
  }
  if (largest == 0) ray_.intercept = 1;  // two bounds cross
  if (!(ray_.intercept + dotProduct(ray_.duals.data(), program.rhs.data(), program.rows) > 0)) return false;

  for (const int t : recourse_.rhsTargets)
    ray_.addTarget(recourse_, t, ray_.duals[recourse_.targets[t].row], value_[t]);
  ray_.finish(recourse_, scratch_);
  cut.intercept = ray_.intercept;
  cut.slope = ray_.slope;
  return true;
}

}  // namespace lshaped
