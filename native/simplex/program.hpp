// A linear program as the caller gives it, and in the scaled form that the simplex method works on.
#pragma once

#include "sparse/sparse.hpp"

namespace lshaped {

// Minimise cost'x subject to rowLower <= rows x <= rowUpper and columnLower <= x <= columnUpper.
struct Program {
  std::vector<double> cost, columnLower, columnUpper, rowLower, rowUpper;
  SparseMatrix rows;
};

// Scaled entries are row[i] a_ij column[j], so a scaled value is x_j / column[j]. Scaled costs are
// cost c_j column[j], so a scaled dual is cost y_i / row[i]. All factors are powers of two, which round nothing.
struct Scaling {
  std::vector<double> row, column;
  double cost = 1;
};

// Brings the entries near 1 by geometric means, then the typical cost, and lifts sides and bounds that are all tiny.
Scaling chooseScaling(const Program& program);
// The factor that brings the largest entry of a row near 1, under the given column factors.
double chooseRowScale(const SparseMatrix& rows, int row, const std::vector<double>& columnScale);

// Minimise cost'z subject to [A I] z = rhs and lower <= z <= upper. The n structural variables come first; logical
// variable n + i is rhs[i] less the activity of row i, so its bounds are the row's sides negated.
struct ScaledProgram {
  int columns = 0;
  int rows = 0;
  SparseMatrix byColumn, byRow;
  // Optional: the rows again with all their zeros, `denseWidth` entries each.
  std::vector<double> denseRows;
  int denseWidth = 0;
  std::vector<double> cost, lower, upper, rhs;
  // How uncertain each right-hand side is. A violation that these account for is not called infeasible.
  std::vector<double> rhsError;
  std::vector<double> boundError;  // the same for the lower and upper bound of each column, or empty

  int variables() const { return columns + rows; }
  void load(const Program& program, const Scaling& scaling);
  // Fills `denseRows` if the matrix is small and full enough. Its entries must not change afterwards.
  void keepDenseRows();
  void loadVectors(const Program& program, const Scaling& scaling);
};

}  // namespace lshaped
