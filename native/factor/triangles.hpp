#pragma once

#include "sparse/sparse.hpp"

namespace lshaped {

// The outcome of Gaussian elimination on a basis, whose columns are called slots. Pivot k is in row[k] and slot[k].
// Line k of `lower` holds that step's multipliers by row; line k of `upper` the entries above that pivot, by row.
struct Triangles {
  std::vector<int> row;
  std::vector<int> slot;
  std::vector<double> pivot;
  SparseMatrix lower;
  SparseMatrix upper;

  int size() const { return sizeOf(row); }

  void clear() {
    row.clear();
    slot.clear();
    pivot.clear();
    lower.clear();
    upper.clear();
  }

  // Ends a step whose entries have been pushed to `lower` and `upper`.
  void endPivot(int pivotRow, int pivotSlot, double value) {
    row.push_back(pivotRow);
    slot.push_back(pivotSlot);
    pivot.push_back(value);
    lower.endLine();
    upper.endLine();
  }
};

}  // namespace lshaped
