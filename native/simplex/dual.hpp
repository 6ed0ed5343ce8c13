#pragma once

#include "simplex/limits.hpp"
#include "simplex/ratio_test.hpp"
#include "simplex/tournament.hpp"

namespace lshaped {

// The dual simplex method, with steepest-edge pricing.
class DualMethod {
 public:
  explicit DualMethod(Basis& basis) : basis_(basis) {}

  // Gives every reduced cost the right sign: by a flip where the variable has two bounds, else by shifting its cost.
  void makeFeasible();
  // Moves the costs apart, away from dual infeasibility, so that ties in the ratio test become rare.
  void perturbCosts();
  // Seeks a dual feasible basis, by solving the program in which every infinite bound is 1 and every other side 0.
  Status findFeasibleBasis(ScaledProgram& program, Budget& budget);

  // From a dual feasible basis, pivots until it is primal feasible. On kInfeasible, `raySign()` times the basis's
  // `inverseRow` is the dual ray.
  Status run(Budget& budget, const EarlyStop& early = {});
  double raySign() const { return sign_; }

 private:
  void rebuild(Budget& budget);
  void listViolations();
  void markViolations(const WorkVector& changed);
  void enter(int slot);
  void findBestIn(int word, Contender& best);
  int chooseRow();
  int chooseAmongRivals(int slot);
  bool excuseViolation(int slot);
  void flipBounds();
  void updateWeights(int slot);
  double dualStepFor(int entering, double entry);
  bool pivot(int slot, int entering, double entry);

  Basis& basis_;
  RatioTest ratioTest_;
  std::vector<Word> violated_;  // every slot whose value is out of bounds, and perhaps some others
  // Ranks the slots of a large program while pivots change few of them.
  Tournament tournament_;
  bool ranked_ = false;
  double sign_ = 0;
  int stalledPivots_ = 0;
};

}  // namespace lshaped
