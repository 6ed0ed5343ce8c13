#pragma once

#include "simplex/basis.hpp"
#include "simplex/limits.hpp"

namespace lshaped {

// The primal simplex method with Devex pricing. It restarts after costs change, removes the dual method's cost shifts,
// and finds the ray of an unbounded program.
class PrimalMethod {
 public:
  explicit PrimalMethod(Basis& basis) : basis_(basis) {}

  // From a primal feasible basis, pivots until it is dual feasible. On kUnbounded, `rayVariable()` moves by
  // `raySign()` and the basic variables by minus that times the basis's `pivotColumn`.
  Status run(Budget& budget);
  int rayVariable() const { return entering_; }
  double raySign() const { return sign_; }

 private:
  int chooseColumn() const;
  int chooseRow(double smallestPivot, double& step) const;
  bool pivot(int slot, double step);
  void resetWeights();
  void updateWeights(int slot);
  void perturbBounds();

  Basis& basis_;
  std::vector<double> weight_;
  std::vector<Position> reference_;
  int entering_ = -1;
  double sign_ = 0;
};

}  // namespace lshaped
