#include "factor/inverse.hpp"

#include "tolerances.hpp"

namespace lshaped {

// The columns of A enter the unit matrix one by one, each on its largest entry in a row that is still open.
bool Inverse::invert(const SparseMatrix& columns, const std::vector<int>& basic) {
  size_ = sizeOf(basic);
  stride_ = (size_ + kTileColumns - 1) / kTileColumns * kTileColumns;
  updates = 0;
  storage_.resize(size_ * stride_ / kTileColumns);
  std::fill_n(lines(), size_ * stride_, 0.0);
  for (int row = 0; row < size_; ++row) lines()[row * stride_ + row] = 1;
  for (auto* byPlace : {&entering_, &work_, &weights_}) byPlace->resize(stride_);
  for (auto* byRow : {&placeOf_, &order_, &listed_}) byRow->resize(size_ + 1);
  open_.assign(size_, 1);
  for (int slot = 0; slot < size_; ++slot) {
    if (basic[slot] >= columns.lines()) open_[placeOf_[slot] = basic[slot] - columns.lines()] = 0;
  }
  int done = 0, open = 0;
  for (int row = 0; row < size_; ++row) order_[open] = row, open += open_[row];
  for (int slot = 0; slot < size_; ++slot) {
    const int j = basic[slot];
    if (j >= columns.lines()) continue;
    combine(columns.index.data() + columns.start[j], columns.value.data() + columns.start[j], columns.length(j),
            entering_.data());
    int best = done;
    double largest = 0;
    for (int k = done; k < open; ++k) {
      const double size = std::abs(entering_[order_[k]]);
      best = size > largest ? k : best;
      largest = std::max(largest, size);
    }
    if (!(largest > tolerance::kSmallPivot)) return false;
    std::swap(order_[done], order_[best]);
    placeOf_[slot] = order_[done++];
    pivotAt(placeOf_[slot], order_.data(), done);
  }
  for (int row = 0; row < size_; ++row) order_[row] = row;
  return true;
}

void Inverse::combine(const int* rows, const double* weights, int count, double* sum) {
  lanes().combineLines(lines(), stride_, rows, weights, count, sum);
}

void Inverse::pivotAt(int place, const int* rows, int count) {
  const double inversePivot = 1 / entering_[place];
  int found = 0;
  for (int k = 0; k < count; ++k) {
    const double entry = lines()[rows[k] * stride_ + place];
    const double weight = entry * inversePivot;
    listed_[found] = rows[k];
    weights_[found] = weight;
    const bool kept = std::abs(entry) > tolerance::kZero;
    found += kept;
  }
  lanes().subtractFromLines(lines(), stride_, listed_.data(), weights_.data(), found, entering_.data());
  for (int k = 0; k < found; ++k) lines()[listed_[k] * stride_ + place] = weights_[k];
}

void Inverse::solve(WorkVector& v, bool entering) {
  double* sum = (entering ? entering_ : work_).data();
  for (int k = 0; k < v.count; ++k) weights_[k] = v.value[v.index[k]];
  combine(v.index.data(), weights_.data(), v.count, sum);
  for (int slot = 0; slot < size_; ++slot) v.value[slot] = sum[placeOf_[slot]];
  v.findNonzeros(tolerance::kZero);
}

void Inverse::solveTransposed(WorkVector& v) {
  if (v.count == 1) {
    const double weight = v.value[v.index[0]], *line = &lines()[placeOf_[v.index[0]]];
    for (int row = 0; row < size_; ++row) v.value[row] = weight * line[row * stride_];
  } else {
    for (int slot = 0; slot < size_; ++slot) work_[placeOf_[slot]] = v.value[slot];
    for (int row = 0; row < size_; ++row) v.value[row] = dotProduct(&lines()[row * stride_], work_.data(), size_);
  }
  v.findNonzeros(tolerance::kZero);
}

void Inverse::update(int slot) {
  pivotAt(placeOf_[slot], order_.data(), size_);
  ++updates;
}

}  // namespace lshaped
