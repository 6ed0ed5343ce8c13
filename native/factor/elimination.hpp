#pragma once

#include "factor/kernel.hpp"
#include "factor/small_kernel.hpp"

namespace lshaped {

// Factorises a basis of [A I]. Unit columns and singletons, which are most of a typical basis, are peeled off with no
// arithmetic; what remains goes to the kernel.
class Elimination {
 public:
  // `columns` is A; variable `columns.lines() + i` is the unit column of row i. A singular basis gives fewer pivots
  // than it has slots.
  void run(const SparseMatrix& columns, const std::vector<int>& basic, double threshold, Triangles& result);

 private:
  void peelUnitColumns(Triangles& result);
  void indexRows();
  void peelColumnSingletons(Triangles& result);
  void peelRowSingletons(Triangles& result);
  template <class AnyKernel>
  void eliminateKernel(AnyKernel& kernel, double threshold, Triangles& result);
  bool emit(int row, int slot, Triangles& result);

  const SparseMatrix* columns_ = nullptr;
  const int* basic_ = nullptr;
  int size_ = 0;
  std::vector<char> rowDone_;
  std::vector<int> slots_;  // those that hold a column of A
  // Of the entries outside finished rows and slots: how many each slot has (-1 once it is finished), and the exclusive
  // or of their rows, which is the row itself when one is left.
  std::vector<int> slotCount_, slotRows_;
  std::vector<int> rowCount_, rowStart_, rowSlots_;
  std::vector<int> queue_, place_;
  Kernel kernel_;
  SmallKernel smallKernel_;
};

}  // namespace lshaped
