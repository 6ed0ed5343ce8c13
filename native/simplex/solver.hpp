#pragma once

#include "simplex/simplex.hpp"

namespace lshaped {

struct Solution {
  Status status = Status::kFailed;
  double objective = 0;
  // `values` is also set when the program is unbounded; `ray` is the dual or the primal ray.
  std::vector<double> values, duals, reducedCosts, ray;
  std::int64_t pivots = 0;
};

// A program that persists between solves, in the caller's units and signs. The basis survives every edit.
// Indices must be in range; the binding checks them.
class Solver {
 public:
  // If the program is a master, its last `thetas` columns must stay as master/shape.hpp describes.
  explicit Solver(Program program, int thetas = 0);

  const Program& program() const { return program_; }
  void setColumnBounds(int column, double lower, double upper);
  void setRowBounds(int row, double lower, double upper);
  void setCost(int column, double cost);
  // Changes the value stored at a place of `program().rows`.
  void setEntry(int place, double value);
  void addRows(const SparseMatrix& rows, const std::vector<double>& lower, const std::vector<double>& upper);
  // The rows must ascend.
  void deleteRows(const std::vector<int>& rows);

  // A position for each column and then each row, where a row's is that of its activity.
  std::vector<Position> positions() const;
  void setPositions(const std::vector<Position>& positions);

  // A solve that stops early gives the duals that it had reached.
  Solution solve(const Limits& limits, EarlyStop early = {});
  // After an optimum by the general method: the weights of the rows whose sum has 1 for this column, and 0 for every
  // other basic one. Returns false if the column is not basic.
  bool tableauRow(int column, std::vector<double>& weights);

 private:
  Solution solveInGeneral(const Limits& limits, EarlyStop early);
  void prepare();
  void rememberBasis();
  void readSolution(Solution& solution) const;

  Program program_;
  int thetas_;
  Scaling scaling_;
  Simplex simplex_;
  // The basis between solves, by variable, in a form that rows can be added to and deleted from.
  std::vector<Position> position_;
  std::vector<float> weight_;
  bool matrixChanged_ = true, boundsChanged_ = false, costsChanged_ = false, basisChanged_ = false;
  // Whether it has been solved or given a basis, and the largest value of its last optimum.
  bool warm_ = false;
  double reach_ = 1e3;
  // Rows and entries change the best scaling little by little. It is chosen again each time the edits have doubled.
  std::int64_t edits_ = 0, editsWhenScaled_ = -1;
};

}  // namespace lshaped
