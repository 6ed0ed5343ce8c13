#pragma once

#include "simplex/dual.hpp"
#include "simplex/primal.hpp"

namespace lshaped {

// Solves a scaled program from whatever basis it has, choosing between the dual and the primal method.
//
// The owner edits `program` directly and says what it changed; the right-hand side needs no notice. An optimum is
// reported only for the true costs, with residuals checked. Trouble is met by stricter pivoting, then a cold start.
class Simplex {
 public:
  Simplex() : basis(program), dual_(basis), primal_(basis) {}

  void boundsChanged() { basis.boundsStale = true; }
  void costsChanged() { basis.costsStale = true; }
  void entriesChanged() { basis.factorsStale = basis.dualsStale = true; }
  // Changes the bounds of one variable, at less cost. They must not cross, and a missing one must stay missing.
  void moveBounds(int variable, double lower, double upper);

  Status solve(const Limits& limits, const EarlyStop& early = {});

  // After kInfeasible: multipliers for the rows, signed like duals, and all zero if two bounds cross.
  void dualRay(std::vector<double>& ray) const;
  // After kUnbounded: a direction for the structural variables.
  void primalRay(std::vector<double>& ray) const;

  ScaledProgram program;
  Basis basis;

 private:
  Status optimise(Budget& budget, const EarlyStop& early);
  void refresh();
  bool isSlackBasis() const;
  bool startCold(Budget& budget);
  bool isAccurate();

  DualMethod dual_;
  PrimalMethod primal_;
  bool crossed_ = false, boundsMoved_ = false;
};

}  // namespace lshaped
