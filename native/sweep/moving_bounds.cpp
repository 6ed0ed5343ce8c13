#include "sweep/moving_bounds.hpp"

namespace lshaped {

MovingBounds::MovingBounds(const BoundRows& boundRows)
    : rhs(boundRows.rows()),
      rhsError(boundRows.rows()),
      boundRows_(boundRows),
      sources_(2 * boundRows.columns.size(), -1),
      duals_(boundRows.rows(), 0) {}

bool MovingBounds::apply(int count, Simplex& simplex) {
  double widest = 0;
  crossed_ = -1;
  for (int place = 0; place < count; ++place) {
    const BoundRows::Column& column = boundRows_.columns[place];
    double lower = column.lower, upper = column.upper;
    int lowerSource = -1, upperSource = -1;
    // A row wins a tie, since its cut says what happens when the row tightens.
    for (int k = column.begin; k < column.end; ++k) {
      const double low = boundRows_.lower[k] + rhs[k], high = boundRows_.upper[k] + rhs[k];
      if (low >= lower && low > -kInfinity) lower = low, lowerSource = k;
      if (high <= upper && high < kInfinity) upper = high, upperSource = k;
    }
    sources_[2 * place] = lowerSource;
    sources_[2 * place + 1] = upperSource;
    const double lowerError = lowerSource < 0 ? 0 : rhsError[lowerSource];
    const double upperError = upperSource < 0 ? 0 : rhsError[upperSource];
    if (lower > upper) {
      const double rounding = tolerance::kFeasibility + tolerance::kRoundoff * std::abs(lower);
      const double excess = lower - upper - lowerError - upperError - rounding;
      if (excess > widest) widest = excess, crossed_ = place;
      lower = upper = std::clamp(lowerError < upperError ? lower : upper, column.lower, column.upper);
    }
    simplex.program.boundError[2 * column.variable] = lowerError;
    simplex.program.boundError[2 * column.variable + 1] = upperError;
    simplex.moveBounds(column.variable, lower, upper);
  }
  return crossed_ < 0;
}

double MovingBounds::weighCrossing(double* weights) const {
  const BoundRows::Column& column = boundRows_.columns[crossed_];
  const int lower = sources_[2 * crossed_], upper = sources_[2 * crossed_ + 1];
  if (lower >= 0) weights[lower] = 1;
  if (upper >= 0) weights[upper] = -1;
  return (lower < 0 ? column.lower : side(lower, false)) - (upper < 0 ? column.upper : side(upper, true));
}

double MovingBounds::findDuals(Basis& basis) {
  for (const int row : binding_) duals_[row] = 0;
  binding_.clear();
  held_.clear();
  double* value = basis.value.data();
  for (int place = 0; place < sizeOf(boundRows_.columns); ++place) {
    const int variable = boundRows_.columns[place].variable;
    const double reducedCost = basis.reducedCost[variable];
    if (reducedCost == 0) continue;
    // Where the two bounds meet, the reduced cost says which one holds.
    Position& position = basis.position[variable];
    if (basis.lower[variable] == basis.upper[variable])
      position = reducedCost < 0 ? Position::kUpper : Position::kLower;
    const int row = holder(variable, basis);
    if (row < 0) continue;
    duals_[row] = reducedCost;
    binding_.push_back(row);
    held_.push_back(variable);
    value[variable] = side(row, position == Position::kUpper);
  }
  const double fixedPart = dotProduct(basis.reducedCost.data(), value, basis.program.variables());
  for (const int variable : held_)
    value[variable] = (basis.position[variable] == Position::kUpper ? basis.upper : basis.lower)[variable];
  return fixedPart;
}

}  // namespace lshaped
