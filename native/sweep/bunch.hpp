#pragma once

#include "sparse/lanes.hpp"
#include "sweep/scenario.hpp"

namespace lshaped {

// Consecutive scenarios that differ only in their right-hand sides, and which of them are still to be solved.
//
// An optimal basis of one stays dual feasible in all. Its values are affine in the targets that vary, so it is optimal
// wherever those lie in a polyhedron. Most basic variables cannot leave their bounds anywhere in the bunch and drop
// out; the rest are tested against many scenarios at once, in vector lanes.
//
// A bound row has a slot here too, after those of the basis. It stands for the row's column if the row holds that
// column, and otherwise for the row's own activity, just as in a basis of the program with all its rows.
class Bunch {
 public:
  explicit Bunch(const Recourse& recourse);

  void start(int from, int to);
  bool isPending(int scenario) const {
    return pending_[(scenario - from_) / kBundle] >> ((scenario - from_) % kBundle) & 1;
  }
  // What `cover` would cost after `scenario`, in simplex solves, or infinity if it cannot be used.
  double effort(int scenario) const;

  // Finds the pending scenarios after `scenario` for which the solver's basis is optimal, and returns their number.
  // They are no longer pending.
  int cover(int scenario, ScenarioSolver& solver, const Point& point);
  // Adds the dual solutions of those just covered within [from, to), each times its probability.
  void addDuals(int from, int to, const ScenarioSolver& solver, DualSum& sum);
  // Writes their scaled costs, in an array that starts with scenario `first`.
  void writeCosts(const ScenarioSolver& solver, const Point& point, double* costs, int first) const;

 private:
  struct Response {
    int slot, coordinate;
    double rate;
  };

  int dimension() const { return sizeOf(varying_); }
  double& coordinate(std::size_t offset, int k) {
    return points_[(offset / kBundle * dimension() + k) * kBundle + offset % kBundle];
  }
  void tabulate();
  void tabulateFactor(const RandomFactor& factor, int firstCoordinate);
  void findResponses(ScenarioSolver& solver, const Point& point);
  void buildPolyhedron(const ScenarioSolver& solver);
  template <class Visit>
  void forEachCovered(int from, int to, Visit visit) const;

  const Recourse& recourse_;
  int from_ = 0, to_ = 0;
  std::vector<std::uint8_t> pending_, covered_;

  // The targets that vary in the bunch, their values in bundles, their extremes, and each scenario's probability.
  std::vector<int> varying_;
  bool tabulated_ = false;
  std::vector<double> points_, least_, greatest_, probability_;

  // By slot: how far the basic variable can fall and rise in the bunch, and the part of its value that varies.
  std::vector<double> fall_, rise_, varyingPart_;
  std::vector<Response> responses_;
  std::vector<int> lineOf_, coordinateOf_;
  WorkVector response_;
  SparseMatrix byCoordinate_;
  Polyhedron polyhedron_;
  std::vector<double> scratch_;
};

}  // namespace lshaped
