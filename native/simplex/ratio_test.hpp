#pragma once

#include "simplex/basis.hpp"

namespace lshaped {

// The dual ratio test, with bound flipping and Harris's tolerance.
//
// As the dual step grows, the dual objective rises at a slope that starts at the leaving variable's violation. Each
// time a reduced cost reaches zero, its variable can flip to its other bound, which lowers the slope by its entry in
// the pivot row times its range. The step ends where the slope would turn negative. Breakpoints within the optimality
// tolerance of each other form a group, and the largest entry of the last group is the pivot.
class RatioTest {
 public:
  // `sign` is 1 if the leaving variable is above its upper bound and -1 if below its lower, by `violation`.
  // Returns the entering variable, or -1 if the dual step is unlimited.
  int choose(const Basis& basis, double sign, double violation, double smallestPivot);

  // The variables that the chosen step passes.
  const std::vector<int>& flips() const { return flips_; }
  // Where variables tie and the basis breaks ties, the most promising: several, if their columns are cheap to compute.
  const std::vector<int>& rivals() const { return rivals_; }

 private:
  struct Breakpoint {
    double entry;  // positive
    double slack;  // the reduced cost's distance from zero: the breakpoint is at slack / entry
    double range;
    int variable;
  };
  struct Group {
    int begin;
    int best;
  };

  int listCandidates(const Basis& basis, double sign, double smallestPivot);
  double gather(const Basis& basis, double sign, double smallestPivot);
  int breakTie(const Basis& basis);
  int largestEntry() const;
  void keepReachable(double firstStep, double slope, double tolerance);
  void formGroups(double firstStep, double slope, double tolerance);

  std::vector<Breakpoint> points_;
  int count_ = 0;
  double lastStep_ = 0;  // the step to the first breakpoint that cannot flip
  std::vector<int> candidates_;
  std::vector<Group> groups_;
  std::vector<int> flips_, rivals_;
};

}  // namespace lshaped
