#pragma once

#include "simplex/basis.hpp"
#include "simplex/limits.hpp"
#include "simplex/tournament.hpp"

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
  double merit(int variable) const;
  Contender bestIn(int first, int end) const;
  int chooseColumn();
  int chooseRow(double smallestPivot, double& step) const;
  bool pivot(int slot, double step);
  void resetWeights();
  void updateWeights(int slot);
  void perturbBounds();

  Basis& basis_;
  std::vector<double> weight_;
  std::vector<Position> reference_;
  // Ranks the variables of a large program, from one pivot with a sparse row to the next.
  Tournament tournament_;
  bool ranked_ = false;
  int entering_ = -1;
  double sign_ = 0;
};

}  // namespace lshaped
