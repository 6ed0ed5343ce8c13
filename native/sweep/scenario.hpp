#pragma once

#include "simplex/simplex.hpp"
#include "sweep/recourse.hpp"

namespace lshaped {

// 0 >= intercept + slope'x, from the dual ray of a scenario. `rows` are those that the ray weighs.
struct FeasibilityCut {
  int scenario = 0;
  double intercept = 0;
  std::vector<double> slope;
  std::vector<int> rows;
};

// A weighted sum of dual solutions, each of which bounds its scenario's cost from below by
// intercept + slope'x - duals' T x. Everything is scaled. The product with T is left until the sum is complete.
struct DualSum {
  double intercept = 0;
  std::vector<double> slope, duals;

  void clear(const Recourse& recourse);
  // Adds `amount` of a right-hand-side target's value, under the given dual of its row.
  void addTarget(const Recourse& recourse, int target, double dual, double amount);
  // Moves the product with T into `slope`. What cancels to rounding error becomes zero.
  void finish(const Recourse& recourse, std::vector<double>& scratch);
};

// One thread's simplex, with one scenario loaded at a time.
class ScenarioSolver {
 public:
  explicit ScenarioSolver(const Recourse& recourse);

  // Loads a scenario, touching only the factors whose outcome differs from the last one's, and solves it.
  Status solve(int scenario, const Point& point, const Limits& limits);

  double probability() const;
  double targetValue(int target) const { return value_[target]; }
  double dual(int row) const { return -simplex.basis.reducedCost[recourse_.program.columns + row]; }

  // How far the errors of the point may move a basic variable of the loaded scenario.
  double hair() const;

  // After an optimal solve: its scaled cost, and its dual solution times a weight.
  double cost() const;
  void addDuals(double weight, DualSum& sum) const;

  // After an infeasible solve. Returns false if the ray does not prove infeasibility.
  bool makeFeasibilityCut(FeasibilityCut& cut);

  Simplex simplex;

 private:
  void moveTo(int scenario);
  void write(int target, double value);
  bool hidesViolation();
  bool hidesCost() const;
  bool restsOnPenalty() const;

  const Recourse& recourse_;
  std::vector<int> outcome_;
  std::vector<double> value_;
  // The part of the dual objective that comes from bounds and fixed sides.
  double boundTerms_ = 0;
  DualSum ray_;
  std::vector<double> scratch_;
};

}  // namespace lshaped
