// The primal and dual solution of a basis, their residuals, and the rows and columns of its tableau.
#include "simplex/basis.hpp"
#include "sparse/lanes.hpp"

namespace lshaped {
namespace {

// An entry of a pivot row that is kept in a list costs this many times as much as one that vector lanes pass over.
constexpr int kListedEntryCost = 16;

double largestOf(const WorkVector& vector) {
  double largest = 0;
  for (int k = 0; k < vector.count; ++k) largest = std::max(largest, std::abs(vector.value[vector.index[k]]));
  return largest;
}

// A maximum that keeps NaN, so that a residual of NaN fails its test.
void raise(double& largest, double value) {
  if (value > largest || std::isnan(value)) largest = value;
}

}  // namespace

void Basis::addColumn(int variable, double multiple, WorkVector& sum) const {
  if (variable >= program.columns) return sum.add(variable - program.columns, multiple);
  const SparseMatrix& matrix = program.byColumn;
  for (int k = matrix.start[variable]; k < matrix.start[variable + 1]; ++k)
    sum.add(matrix.index[k], multiple * matrix.value[k]);
}

// Leaves rhs - [A I] z in the dense vector's values, for the z that `value` holds.
void Basis::computeResidual() {
  double* residual = dense_.value.data();
  for (int i = 0; i < program.rows; ++i) residual[i] = program.rhs[i] - value[program.columns + i];
  const int count = lanes().findNonzeros(value.data(), 0, program.columns, found_.data());
  for (int k = 0; k < count; ++k) program.byColumn.subtract(found_[k], value[found_[k]], residual);
}

void Basis::computeResidualWithBasics() {
  for (int slot = 0; slot < program.rows; ++slot) value[basic[slot]] = basicValue[slot];
  computeResidual();
  for (const int variable : basic) value[variable] = 0;
}

void Basis::computeValues() {
  computeResidual();
  dense_.findNonzeros();
  const double largestSide = largestOf(dense_);
  dense_.density = 1;
  factor.solve(dense_);
  basicValue = dense_.value;
  const double rounding = strict ? 0 : tolerance::kRoundoff * std::max(largestSide, largestOf(dense_));
  feasibility = loosening * (tolerance::kFeasibility + rounding);
  dense_.clear();
  if (!refining) return;
  computeResidualWithBasics();
  dense_.findNonzeros();
  dense_.density = 1;
  factor.solve(dense_);
  moveValues(dense_, -1);
  dense_.clear();
}

double Basis::primalResidual() {
  computeResidualWithBasics();
  dense_.findNonzeros(feasibility);
  double largest = 0;
  dense_.drain([&](int, double residual) { raise(largest, std::abs(residual)); });
  return largest / feasibility;
}

// Each pass solves for what is left of the basic variables' reduced costs, so a second pass refines the first.
void Basis::computeDuals() {
  reducedCost = cost;
  double largest = 0;
  for (int pass = 0; pass <= refining; ++pass) {
    for (int slot = 0; slot < program.rows; ++slot) dense_.value[slot] = reducedCost[basic[slot]];
    dense_.findNonzeros();
    dense_.density = 1;
    factor.solveTransposed(dense_);
    largest = std::max(largest, largestOf(dense_));
    dense_.drain([&](int row, double dual) {
      program.byRow.subtract(row, dual, reducedCost.data());
      reducedCost[program.columns + row] -= dual;
    });
  }
  knownDualResidual = 0;
  for (const int variable : basic) raise(knownDualResidual, std::abs(std::exchange(reducedCost[variable], 0)));
  optimality = loosening * (tolerance::kOptimality + tolerance::kRoundoff * largest);
  dualsStale = false;
}

// The duals are the logicals' reduced costs negated. Those of the other nonbasic variables are updated with the same
// rows of inverse(B), so the error of the factors shows only in the basic columns, whose reduced costs should be zero.
double Basis::dualResidual() {
  if (!(knownDualResidual < 0)) return knownDualResidual / optimality;
  const double* negatedDuals = reducedCost.data() + program.columns;
  double largest = 0;
  for (const int j : basic) {
    if (j < program.columns) raise(largest, std::abs(cost[j] + program.byColumn.dot(j, negatedDuals)));
  }
  return (knownDualResidual = largest) / optimality;
}

// Listing the nonzeros zeroes the rest. The list itself is of no use.
void Basis::dropFaintDuals() {
  lanes().findNonzeros(reducedCost.data(), tolerance::kZero, program.variables(), found_.data());
}

void Basis::rebuild() {
  factorise();
  computeDuals();
  computeValues();
}

double Basis::objective() const {
  double sum = dotProduct(cost.data(), value.data(), program.variables());
  for (int slot = 0; slot < program.rows; ++slot) sum += cost[basic[slot]] * basicValue[slot];
  return sum;
}

bool Basis::isDualFeasible() {
  int wrong = lanes().findProductsAbove(direction.data(), reducedCost.data(), -1, optimality, program.variables(),
                                        found_.data());
  for (const int variable : freeVariables) wrong |= std::abs(reducedCost[variable]) > optimality;
  return !wrong;
}

bool Basis::isPrimalFeasible() const {
  for (int slot = 0; slot < program.rows; ++slot) {
    if (violation(slot) > feasibility) return false;
  }
  return true;
}

void Basis::computeInverseRow(int slot) {
  inverseRow.clear();
  inverseRow.set(slot, 1);
  factor.solveTransposed(inverseRow, true);
}

double Basis::dataError(int slot) const {
  const SparseMatrix& matrix = program.byRow;
  const std::vector<double>& bounds = program.boundError;
  double error = 0;
  for (int k = 0; k < inverseRow.count; ++k) {
    const int row = inverseRow.index[k];
    double ofRow = program.rhsError[row];
    for (int e = matrix.start[row]; !bounds.empty() && e < matrix.start[row + 1]; ++e) {
      const int j = matrix.index[e];
      if (position[j] == Position::kBasic) continue;
      const double held = bounds[2 * j + (position[j] == Position::kUpper)];
      ofRow += std::abs(matrix.value[e]) * (lower[j] < upper[j] ? held : std::max(bounds[2 * j], bounds[2 * j + 1]));
    }
    error += std::abs(inverseRow.value[row]) * ofRow;
  }
  if (bounds.empty() || basic[slot] >= program.columns) return error;
  const bool nearerUpper = basicUpper[slot] - basicValue[slot] < basicValue[slot] - basicLower[slot];
  return error + bounds[2 * basic[slot] + (nearerUpper || basicValue[slot] > basicUpper[slot])];
}

void Basis::combineDenseRows() {
  densePivotRow = true;
  pivotRow.count = 0;
  denseSum_.resize(program.denseWidth + program.rows);
  double* weights = denseSum_.data() + program.denseWidth;
  for (int k = 0; k < inverseRow.count; ++k) weights[k] = inverseRow.value[inverseRow.index[k]];
  lanes().combineLines(program.denseRows.data(), program.denseWidth, inverseRow.index.data(), weights, inverseRow.count,
                       denseSum_.data());
  double* alpha = pivotRow.value.data();
  std::copy_n(inverseRow.value.begin(), program.rows, std::copy_n(denseSum_.begin(), program.columns, alpha));
  for (const int variable : basic) alpha[variable] = 0;
}

void Basis::computePivotRow() {
  if (program.denseWidth > 0) return combineDenseRows();
  const SparseMatrix& matrix = program.byRow;
  double* alpha = pivotRow.value.data();
  if (densePivotRow) std::fill(pivotRow.value.begin(), pivotRow.value.end(), 0.0);
  pivotRow.clear();
  int work = 0;
  for (int k = 0; k < inverseRow.count; ++k) work += matrix.length(inverseRow.index[k]) + 1;
  densePivotRow = kListedEntryCost * work > program.variables() + 2 * program.rows;
  if (densePivotRow) {
    for (int k = 0; k < inverseRow.count; ++k) {
      const int row = inverseRow.index[k];
      matrix.subtract(row, -inverseRow.value[row], alpha);
      alpha[program.columns + row] = inverseRow.value[row];
    }
    for (const int variable : basic) alpha[variable] = 0;
    return;
  }
  // A sum that cancels is left just off zero, so that it is not listed twice.
  int* listed = pivotRow.index.data();
  int count = 0;
  const auto add = [&](int variable, double term) {
    const double before = alpha[variable], sum = before + term;
    const bool nonbasic = position[variable] != Position::kBasic;
    listed[count] = variable;
    count += nonbasic & (before == 0);
    alpha[variable] = static_cast<double>(nonbasic) * (sum + std::copysign(1e-100, sum));
  };
  for (int k = 0; k < inverseRow.count; ++k) {
    const int row = inverseRow.index[k];
    const double weightOfRow = inverseRow.value[row];
    for (int e = matrix.start[row], end = matrix.start[row + 1]; e < end; ++e)
      add(matrix.index[e], weightOfRow * matrix.value[e]);
    add(program.columns + row, weightOfRow);
  }
  pivotRow.count = count;
}

void Basis::computePivotColumn(int variable, WorkVector* companion) {
  pivotColumn.clear();
  if (variable < program.columns) {
    const SparseMatrix& matrix = program.byColumn;
    for (int k = matrix.start[variable]; k < matrix.start[variable + 1]; ++k) {
      pivotColumn.set(matrix.index[k], matrix.value[k]);
    }
  } else {
    pivotColumn.set(variable - program.columns, 1);
  }
  companion ? factor.solveBoth(pivotColumn, *companion) : factor.solve(pivotColumn, true);
}

void Basis::moveValues(const WorkVector& vector, double step) {
  for (int k = 0; k < vector.count; ++k) basicValue[vector.index[k]] -= step * vector.value[vector.index[k]];
}

void Basis::moveDuals(double step) {
  if (step == 0) return;
  if (densePivotRow) lanes().subtractMultiple(reducedCost.data(), step, pivotRow.value.data(), program.variables());
  for (int k = 0; k < pivotRow.count; ++k) reducedCost[pivotRow.index[k]] -= step * pivotRow.value[pivotRow.index[k]];
}

}  // namespace lshaped
