#pragma once

#include "sparse/work_vector.hpp"

namespace lshaped {

// The whole inverse of a small basis. Its solves and updates run in vector lanes with no index and no branch, which
// makes up for their arithmetic. The methods are those of Factor.
class Inverse {
 public:
  // Returns false if the basis is singular, or nearly so.
  bool invert(const SparseMatrix& columns, const std::vector<int>& basic);
  void solve(WorkVector& v, bool entering);
  void solveTransposed(WorkVector& v);
  void update(int slot);

  int updates = 0;

 private:
  // A vector that is stored across two lines of the cache takes twice the time.
  struct alignas(64) Tile {
    double entries[kTileColumns];
  };

  // Pivots on a place of `entering_`. Only the given rows can have an entry there.
  void pivotAt(int place, const int* rows, int count);
  void combine(const int* rows, const double* weights, int count, double* sum);
  double* lines() { return storage_.front().entries; }

  int size_ = 0, stride_ = 0;
  // For each row, its column of the inverse. The slots stand in it at their places, which are their pivots' rows.
  std::vector<Tile> storage_;
  std::vector<int> placeOf_, order_, listed_, open_;
  std::vector<double> entering_, work_, weights_;
};

}  // namespace lshaped
