#pragma once

#include "factor/elimination.hpp"

namespace lshaped {

// Sparse LU factors of a basis B, kept current by Forrest-Tomlin updates:
//
//     R_t ... R_1 inverse(L) B = U,    with L and U triangular in the order of the pivots, their "positions".
//
// An update retires the position of the leaving column and appends a new one. R_t moves the retired row there, less
// the rows that clear it, and the entering column after L and R (the spike) becomes U's last column. Nothing is ever
// deleted from U: a retired position has an inverse pivot of zero, which silences its stale entries.
//
// Vectors are held by position during a solve, beside a bit set of their nonzeros. Scanning the bits visits the
// nonzeros in pivot order with no search, so a solve costs its arithmetic plus a 64th of the dimension.
class Factor {
 public:
  // Factorises the columns of [A I] that `basic` names. If they are singular it returns false, and unit columns in
  // `dependentSlots()` for the rows `uncoveredRows()` would make a basis.
  bool factorise(const SparseMatrix& columns, const std::vector<int>& basic, double threshold);
  const std::vector<int>& dependentSlots() const { return dependentSlots_; }
  const std::vector<int>& uncoveredRows() const { return uncoveredRows_; }

  // Solves B x = v in place: by row on entry, by slot on return. `entering` keeps the spike for `update`.
  void solve(WorkVector& v, bool entering = false);
  // Solves B'y = v in place: by slot on entry, by row on return. `leaving` keeps the row for `update`.
  void solveTransposed(WorkVector& v, bool leaving = false);

  // Puts the last entering column in `slot`, which the last leaving solve was for; `pivot` is their common entry.
  // Returns false when accuracy is lost, and the basis must then be factorised afresh.
  bool update(int slot, double pivot);

  int updates() const { return sizeOf(retired_); }
  // Whether the updates have by now cost about as much as factorising again.
  bool isWornOut() const;

 private:
  struct Entry {
    int position;
    double value;
  };

  template <bool kTrack>
  void forward(WorkVector& result, bool entering);
  template <bool kTrack>
  void backward(WorkVector& result, bool leaving);
  bool load(WorkVector& v, const std::vector<int>& positionOf);
  void keepNonzeros(std::vector<Entry>& kept) const;
  void listDeficiency();

  int size_ = 0;
  Elimination elimination_;
  Triangles triangles_;  // by position once factorised; `upper` and `slot` grow with the updates
  SparseMatrix lowerByRow_, upperByRow_;
  std::vector<Word> hasLowerColumn_;
  std::vector<double> inversePivot_;
  std::vector<int> positionOfRow_, positionOfSlot_;
  SparseMatrix rowEtas_;
  std::vector<int> retired_;
  std::vector<Entry> spike_, leavingRow_;
  std::int64_t updateWork_ = 0;

  std::vector<double> work_;
  std::vector<Word> nonzero_;
  std::vector<int> dependentSlots_, uncoveredRows_;
};

}  // namespace lshaped
