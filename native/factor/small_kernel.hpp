#pragma once

#include "factor/triangles.hpp"

namespace lshaped {

// Eliminates a kernel of at most 64 rows, which is what the basis of a scenario usually leaves. The values stand in a
// dense array and the pattern of each row and column in one word, so fill-in is an "or" and no list is kept.
// Each pivot is in the shortest column, and in the shortest of its rows that passes the threshold.
class SmallKernel {
 public:
  static constexpr int kLargest = 64;

  // As for Kernel.
  void reset(const std::vector<int>& rows);
  void addColumn(int slot);
  void addEntry(int place, double value) {
    values_[added_ - 1][place] = value;
    columnPattern_[added_ - 1] |= Word{1} << place;
    rowPattern_[place] |= Word{1} << (added_ - 1);
  }
  void addFinishedEntry(int row, double value) { finished_.push(row, value); }
  void eliminate(double threshold, Triangles& result);

 private:
  int choosePivotRow(int column, double threshold) const;
  void pivotOn(int row, int column, Triangles& result);

  int size_ = 0, added_ = 0;
  Word openRows_ = 0, openColumns_ = 0;
  int rowOf_[kLargest], slotOf_[kLargest];
  Word rowPattern_[kLargest], columnPattern_[kLargest];
  // A column's count of open rows times 64, plus its own index, so that the least key names the shortest column.
  std::int16_t key_[kLargest];
  double values_[kLargest][kLargest];  // by column
  SparseMatrix finished_;
};

}  // namespace lshaped
