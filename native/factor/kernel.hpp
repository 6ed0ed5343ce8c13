#pragma once

#include "factor/triangles.hpp"
#include "sparse/count_lists.hpp"

namespace lshaped {

// Eliminates the part of a basis that is not triangular: by Markowitz's rule with threshold pivoting while it is
// sparse, then by partial pivoting in a dense array. Its storage is kept from one call to the next.
class Kernel {
 public:
  // Starts a kernel of the given rows of the basis. Entries name a row by its place in this list.
  void reset(const std::vector<int>& rows);
  void addColumn(int slot);
  void addEntry(int place, double value) {
    columns_[added_ - 1].push_back({place, value});
    ++entries_;
  }
  // Adds an entry of the current column that lies in a row of the basis which already has its pivot.
  void addFinishedEntry(int row, double value) { finished_[added_ - 1].push_back({row, value}); }

  // Appends as many pivots as the rank allows.
  void eliminate(double threshold, Triangles& result);

 private:
  struct Entry {
    int row;
    double value;
  };

  bool isDense(int remaining) const;
  void linkLines();
  bool choosePivot(double threshold, int& pivotRow, int& pivotColumn);
  double largestIn(int column);
  void pivotOn(int pivotRow, int pivotColumn, Triangles& result);
  void updateColumn(int column, int pivotRow);
  void eliminateDense(Triangles& result);

  int size_ = 0;
  int added_ = 0;
  std::int64_t entries_ = 0;
  std::vector<int> rowOf_, slotOf_;
  std::vector<std::vector<Entry>> columns_, finished_;
  std::vector<std::vector<int>> rows_;
  std::vector<char> rowDone_, columnDone_;
  std::vector<double> largest_;  // negative where it must be found again
  CountLists rowLists_, columnLists_;
  std::vector<Entry> multipliers_;
  std::vector<int> place_;
  std::vector<int> denseRows_, denseColumns_;
  std::vector<double> dense_;
};

}  // namespace lshaped
