#pragma once

#include "sweep/scenario.hpp"

namespace lshaped {

// How the dual solution of a basis moves with the scaled cost of one column. It is linear in that cost.
struct CostResponse {
  // Writes the rate of every variable's reduced cost into `rates`.
  void find(const Recourse& recourse, int column, ScenarioSolver& solver, std::vector<double>& rates);

  double intercept = 0;
  std::vector<double> duals;  // by row, with the bound rows
};

}  // namespace lshaped
