#pragma once

#include "sweep/recourse.hpp"

namespace lshaped {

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

}  // namespace lshaped
