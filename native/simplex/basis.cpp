// Choosing and exchanging the basic variables. The solution that follows from them is in solution.cpp.
#include "simplex/basis.hpp"

namespace lshaped {

void Basis::reset() {
  const int variables = program.variables(), rows = program.rows;
  position.assign(variables, Position::kLower);
  for (auto* vector : {&direction, &value, &reducedCost}) vector->assign(variables, 0);
  for (auto* vector : {&basicValue, &basicLower, &basicUpper}) vector->assign(rows, 0);
  for (auto* vector : {&inverseRow, &pivotColumn, &flipColumn, &edgeProducts, &dense_}) vector->resize(rows);
  weight.assign(rows, 1);
  basic.resize(rows);
  for (int i = 0; i < rows; ++i) position[basic[i] = program.columns + i] = Position::kBasic;
  pivotRow.resize(variables);
  found_.resize(variables + 4);
  factorsStale = dualsStale = boundsStale = costsStale = true;
}

void Basis::adoptPositions(const std::vector<float>& weightOf) {
  int slot = 0;
  const auto admit = [&](int variable) {
    position[variable] = Position::kBasic;
    weight[slot] = weightOf[variable];
    basic[slot++] = variable;
  };
  for (int variable = 0; variable < program.variables(); ++variable) {
    if (position[variable] != Position::kBasic) continue;
    if (slot < program.rows) {
      admit(variable);
    } else {
      position[variable] = Position::kLower;
    }
  }
  for (int variable = program.columns; slot < program.rows; ++variable) {
    if (position[variable] != Position::kBasic) admit(variable);
  }
  factorsStale = dualsStale = boundsStale = true;
}

void Basis::forgetDensities() {
  for (auto* vector : {&inverseRow, &pivotColumn, &flipColumn, &edgeProducts}) vector->density = kSparseDensity;
}

void Basis::place(int variable, Position wanted) {
  const double low = lower[variable], high = upper[variable];
  if (high < kInfinity && (wanted == Position::kUpper || low == -kInfinity)) {
    position[variable] = Position::kUpper;
    value[variable] = high;
    direction[variable] = low < high ? -1 : 0;
  } else if (low > -kInfinity) {
    position[variable] = Position::kLower;
    value[variable] = low;
    direction[variable] = low < high ? 1 : 0;
  } else {
    position[variable] = Position::kFree;
    value[variable] = direction[variable] = 0;
  }
}

bool Basis::loadBounds() {
  lower = program.lower;
  upper = program.upper;
  bool crossed = false;
  for (int variable = 0, end = program.variables(); variable < end; ++variable) {
    crossed |= lower[variable] > upper[variable];
    if (position[variable] != Position::kBasic) place(variable, position[variable]);
  }
  freeVariables.clear();
  for (int variable = 0, end = program.variables(); variable < end; ++variable) {
    if (lower[variable] == -kInfinity && upper[variable] == kInfinity) freeVariables.push_back(variable);
  }
  loadBasics();
  boundsStale = crossed;
  boundsShifted = false;
  return !crossed;
}

void Basis::loadBasics() {
  for (int slot = 0; slot < program.rows; ++slot) {
    const int variable = basic[slot];
    value[variable] = direction[variable] = 0;
    basicLower[slot] = lower[variable];
    basicUpper[slot] = upper[variable];
  }
}

void Basis::loadCosts() {
  cost = program.cost;
  costsStale = costsShifted = false;
  dualsStale = true;
}

void Basis::shiftBound(int slot, Position side, double to) {
  if (side == Position::kLower) {
    lower[basic[slot]] = basicLower[slot] = to;
  } else {
    upper[basic[slot]] = basicUpper[slot] = to;
  }
  boundsShifted = true;
}

void Basis::factorise() {
  ++counters.factorisations;
  const bool inverted = std::exchange(wornOut_, false) && inverting && threshold <= tolerance::kThreshold &&
                        factor.invert(program.byColumn, basic);
  while (!inverted && !(taping ? factor.record(program.byColumn, basic, threshold)
                               : factor.factorise(program.byColumn, basic, threshold, hasSparseSolves()))) {
    for (int k = 0; k < sizeOf(factor.dependentSlots()); ++k) {
      const int slot = factor.dependentSlots()[k], logical = program.columns + factor.uncoveredRows()[k];
      place(basic[slot], Position::kLower);
      position[basic[slot] = logical] = Position::kBasic;
      value[logical] = direction[logical] = 0;
      basicLower[slot] = lower[logical];
      basicUpper[slot] = upper[logical];
      weight[slot] = 1;
    }
    dualsStale = true;
  }
  if (factor.tape()) followPivots();
  factorsStale = false;
}

// Moves each basic variable to the slot of its pivot's row. Their values are left to be computed.
void Basis::followPivots() {
  const Triangles& pivots = factor.pivots();
  for (int k = 0; k < program.rows; ++k) {
    found_[pivots.row[k]] = basic[pivots.slot[k]];
    basicValue[pivots.row[k]] = weight[pivots.slot[k]];
  }
  std::copy_n(found_.begin(), program.rows, basic.begin());
  weight = basicValue;
  loadBasics();
}

bool Basis::exchange(int slot, Position side, int entering, double step, double dualStep) {
  const int leaving = basic[slot];
  const double pivot = pivotColumn.value[slot];
  basic[slot] = entering;
  basicValue[slot] = value[entering] + step;
  basicLower[slot] = lower[entering];
  basicUpper[slot] = upper[entering];
  moveDuals(dualStep);
  reducedCost[leaving] = -dualStep;
  position[entering] = Position::kBasic;
  value[entering] = direction[entering] = reducedCost[entering] = 0;
  place(leaving, side);
  knownDualResidual = -1;
  ++counters.pivots;
  const bool accurate = factor.update(slot, pivot);
  wornOut_ = accurate && factor.isWornOut();
  factorsStale = !accurate || wornOut_;
  return !factorsStale;
}

}  // namespace lshaped
