#pragma once

#include "simplex/simplex.hpp"
#include "sweep/bound_rows.hpp"

namespace lshaped {

// The bounds that the bound rows give in one scenario at one point, and which row gives each. A column's reduced cost
// is the dual of the row that holds it, so the answer is that of the program with its rows.
class MovingBounds {
 public:
  explicit MovingBounds(const BoundRows& boundRows);

  // Gives the simplex the bounds of the first `count` columns. Returns false if two cross by more than their errors.
  bool apply(int count, Simplex& simplex);
  // After such a crossing: writes the weights of the rows that prove it, and returns what the bounds add to the proof.
  double weighCrossing(double* weights) const;

  // The row that gives a variable its lower or upper bound, or -1 if the bound is its own.
  int source(int variable, bool upper) const {
    const int place = boundRows_.placeOf[variable];
    return place < 0 ? -1 : sources_[2 * place + upper];
  }
  // The row that holds a nonbasic variable where it is, or -1.
  int holder(int variable, const Basis& basis) const {
    const Position position = basis.position[variable];
    return position == Position::kLower || position == Position::kUpper ? source(variable, position == Position::kUpper)
                                                                        : -1;
  }
  double side(int row, bool upper) const { return (upper ? boundRows_.upper : boundRows_.lower)[row]; }

  // At an optimum: finds the rows' duals, and returns the part of the dual objective that does not move with the
  // right-hand sides, which is that of every bound and side.
  double findDuals(Basis& basis);
  double dual(int row) const { return duals_[row]; }
  // The rows whose duals are not zero.
  const std::vector<int>& binding() const { return binding_; }

  // By row, as in ScaledProgram.
  std::vector<double> rhs, rhsError;

 private:
  const BoundRows& boundRows_;
  std::vector<int> sources_;  // by place and then side
  std::vector<double> duals_;
  std::vector<int> binding_, held_;
  int crossed_ = -1;
};

}  // namespace lshaped
