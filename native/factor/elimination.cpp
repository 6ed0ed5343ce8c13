#include "factor/elimination.hpp"

#include "tolerances.hpp"

namespace lshaped {

void Elimination::run(const SparseMatrix& columns, const std::vector<int>& basic, double threshold, Triangles& result) {
  columns_ = &columns;
  basic_ = basic.data();
  size_ = sizeOf(basic);
  peelUnitColumns(result);
  indexRows();
  peelColumnSingletons(result);
  if (result.size() < size_) peelRowSingletons(result);
  const int remaining = size_ - result.size();
  if (remaining > SmallKernel::kLargest) {
    eliminateKernel(kernel_, threshold, result);
  } else if (remaining > 0) {
    eliminateKernel(smallKernel_, threshold, result);
  }
}

void Elimination::peelUnitColumns(Triangles& result) {
  const int structurals = columns_->lines();
  result.clear();
  result.row.resize(size_ + 1);
  result.slot.resize(size_ + 1);
  slots_.resize(size_ + 1);
  int units = 0, others = 0;
  for (int slot = 0; slot < size_; ++slot) {
    const int row = basic_[slot] - structurals;
    result.row[units] = row;
    result.slot[units] = slots_[others] = slot;
    units += row >= 0;
    others += row < 0;
  }
  slots_.resize(others);
  result.row.resize(units);
  result.slot.resize(units);
  result.pivot.assign(units, 1);
  result.lower.start.assign(units + 1, 0);
  result.upper.start.assign(units + 1, 0);
  rowDone_.assign(size_, 0);
  for (const int row : result.row) rowDone_[row] = 1;
}

void Elimination::indexRows() {
  const int* start = columns_->start.data();
  const int* index = columns_->index.data();
  slotCount_.resize(size_);
  slotRows_.resize(size_);
  rowCount_.assign(size_, 0);
  queue_.clear();
  for (const int slot : slots_) {
    int count = 0, rows = 0;
    for (int k = start[basic_[slot]], end = start[basic_[slot] + 1]; k < end; ++k) {
      const int row = index[k], open = !rowDone_[row];
      ++rowCount_[row];
      count += open;
      rows ^= row & -open;
    }
    slotCount_[slot] = count;
    slotRows_[slot] = rows;
    if (count == 1) queue_.push_back(slot);
  }
  rowStart_.resize(size_ + 1);
  int total = 0;
  for (int row = 0; row < size_; ++row) rowStart_[row] = total += rowCount_[row];
  rowStart_[size_] = total;
  rowSlots_.resize(total);
  for (const int slot : slots_) {
    for (int k = start[basic_[slot]], end = start[basic_[slot] + 1]; k < end; ++k) {
      rowSlots_[--rowStart_[index[k]]] = slot;
    }
  }
}

// Pivots on an entry that needs no other column updated. Declines one that is too small.
bool Elimination::emit(int row, int slot, Triangles& result) {
  const int* index = columns_->index.data();
  const double* value = columns_->value.data();
  const int begin = columns_->start[basic_[slot]], end = columns_->start[basic_[slot] + 1];
  int at = begin;
  while (index[at] != row) ++at;
  const double pivot = value[at];
  if (std::abs(pivot) < tolerance::kSingular) return false;
  for (int k = begin; k < end; ++k) {
    if (rowDone_[index[k]]) {
      result.upper.push(index[k], value[k]);
    } else if (k != at) {
      result.lower.push(index[k], value[k] / pivot);
    }
  }
  result.endPivot(row, slot, pivot);
  rowDone_[row] = 1;
  slotCount_[slot] = -1;
  return true;
}

void Elimination::peelColumnSingletons(Triangles& result) {
  for (int next = 0; next < sizeOf(queue_); ++next) {
    const int slot = queue_[next], row = slotRows_[slot];
    if (slotCount_[slot] != 1 || !emit(row, slot, result)) continue;
    for (int k = rowStart_[row]; k < rowStart_[row + 1]; ++k) {
      const int other = rowSlots_[k];
      slotRows_[other] ^= row;
      if (--slotCount_[other] == 1) queue_.push_back(other);
    }
  }
}

// A finished column singleton has no entry in an open row, so the counts of those rows still hold.
void Elimination::peelRowSingletons(Triangles& result) {
  queue_.clear();
  for (int row = 0; row < size_; ++row) {
    if (!rowDone_[row] && rowCount_[row] == 1) queue_.push_back(row);
  }
  for (int next = 0; next < sizeOf(queue_); ++next) {
    const int row = queue_[next];
    if (rowCount_[row] != 1) continue;
    const int* slot = &rowSlots_[rowStart_[row]];
    while (slotCount_[*slot] < 0) ++slot;
    const int firstBelow = result.lower.entries();
    if (!emit(row, *slot, result)) continue;
    for (int k = firstBelow; k < result.lower.entries(); ++k) {
      if (--rowCount_[result.lower.index[k]] == 1) queue_.push_back(result.lower.index[k]);
    }
  }
}

template <class AnyKernel>
void Elimination::eliminateKernel(AnyKernel& kernel, double threshold, Triangles& result) {
  queue_.clear();
  place_.resize(size_);
  for (int row = 0; row < size_; ++row) {
    if (rowDone_[row]) continue;
    place_[row] = sizeOf(queue_);
    queue_.push_back(row);
  }
  kernel.reset(queue_);
  for (const int slot : slots_) {
    if (slotCount_[slot] < 0) continue;
    kernel.addColumn(slot);
    for (int k = columns_->start[basic_[slot]]; k < columns_->start[basic_[slot] + 1]; ++k) {
      const int row = columns_->index[k];
      if (rowDone_[row]) {
        kernel.addFinishedEntry(row, columns_->value[k]);
      } else {
        kernel.addEntry(place_[row], columns_->value[k]);
      }
    }
  }
  kernel.eliminate(threshold, result);
}

}  // namespace lshaped
