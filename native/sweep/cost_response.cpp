#include "sweep/cost_response.hpp"

namespace lshaped {

void CostResponse::find(const Recourse& recourse, int column, ScenarioSolver& solver, std::vector<double>& rates) {
  Basis& basis = solver.simplex.basis;
  const ScaledProgram& program = recourse.program;
  rates.assign(program.variables(), 0);
  if (basis.position[column] == Position::kBasic) {
    basis.computeInverseRow(
        static_cast<int>(std::find(basis.basic.begin(), basis.basic.end(), column) - basis.basic.begin()));
    basis.computePivotRow();
    for (int v = 0; v < program.variables(); ++v)
      rates[v] = matters(basis.pivotRow.value[v]) ? -basis.pivotRow.value[v] : 0;
  } else {
    rates[column] = 1;
  }
  intercept = 0;
  duals.assign(recourse.rows(), 0);
  for (int v = 0; v < program.variables(); ++v) {
    if (rates[v] == 0) continue;
    const int row = recourse.boundRows.placeOf[v] < 0 ? -1 : solver.bounds.holder(v, basis);
    intercept += rates[v] * (row < 0 ? basis.value[v] : solver.bounds.side(row, basis.position[v] == Position::kUpper));
    if (row >= 0) duals[program.rows + row] = rates[v];
    if (v >= program.columns) duals[v - program.columns] = -rates[v];
  }
}

}  // namespace lshaped
