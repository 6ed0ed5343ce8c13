#include "factor/kernel.hpp"

#include "sparse/lanes.hpp"
#include "tolerances.hpp"

namespace lshaped {
namespace {

// Past this share of nonzeros, dense arithmetic in vector lanes beats keeping track of them.
constexpr double kDenseShare = 0.25;
// Looking at more rows and columns than this for a pivot hardly lessens the fill.
constexpr int kSearchLimit = 4;

void removeFrom(std::vector<int>& list, int item) {
  *std::find(list.begin(), list.end(), item) = list.back();
  list.pop_back();
}

}  // namespace

void Kernel::reset(const std::vector<int>& rows) {
  size_ = sizeOf(rows);
  added_ = 0;
  entries_ = 0;
  rowOf_ = rows;
  slotOf_.resize(size_);
  if (sizeOf(columns_) < size_) {
    columns_.resize(size_);
    finished_.resize(size_);
    rows_.resize(size_);
  }
  rowDone_.assign(size_, 0);
  columnDone_.assign(size_, 0);
  place_.assign(size_, -1);
}

void Kernel::addColumn(int slot) {
  columns_[added_].clear();
  finished_[added_].clear();
  slotOf_[added_++] = slot;
}

bool Kernel::isDense(int remaining) const {
  return static_cast<double>(entries_) >= kDenseShare * remaining * remaining;
}

void Kernel::eliminate(double threshold, Triangles& result) {
  if (!isDense(size_)) linkLines();
  for (int remaining = size_; !isDense(remaining); --remaining) {
    int row = -1, column = -1;
    if (!choosePivot(threshold, row, column)) return;
    pivotOn(row, column, result);
  }
  eliminateDense(result);
}

void Kernel::linkLines() {
  for (int i = 0; i < size_; ++i) rows_[i].clear();
  for (int j = 0; j < size_; ++j) {
    for (const Entry& entry : columns_[j]) rows_[entry.row].push_back(j);
  }
  largest_.assign(size_, -1);
  rowLists_.reset(size_);
  columnLists_.reset(size_);
  for (int i = 0; i < size_; ++i) {
    rowLists_.insert(i, sizeOf(rows_[i]));
    columnLists_.insert(i, sizeOf(columns_[i]));
  }
}

double Kernel::largestIn(int column) {
  if (largest_[column] < 0) {
    double largest = 0;
    for (const Entry& entry : columns_[column]) largest = std::max(largest, std::abs(entry.value));
    largest_[column] = largest;
  }
  return largest_[column];
}

// Seeks the stable entry with the least (row count - 1)(column count - 1), which bounds the fill that it causes.
bool Kernel::choosePivot(double threshold, int& pivotRow, int& pivotColumn) {
  double best = kInfinity;
  int searched = 0;
  const auto fillOf = [&](int row, int column) {
    return (sizeOf(rows_[row]) - 1.0) * (sizeOf(columns_[column]) - 1.0);
  };
  const auto consider = [&](const Entry& entry, int column) {
    const double fill = fillOf(entry.row, column);
    if (fill >= best || std::abs(entry.value) < std::max(threshold * largestIn(column), tolerance::kSingular)) return;
    best = fill;
    pivotRow = entry.row;
    pivotColumn = column;
  };
  const auto enough = [&](int count) {
    return best <= (count - 1.0) * (count - 1.0) || (++searched >= kSearchLimit && best < kInfinity);
  };
  for (int count = 1; count <= size_; ++count) {
    for (int column = columnLists_.head[count]; column >= 0; column = columnLists_.next[column]) {
      for (const Entry& entry : columns_[column]) consider(entry, column);
      if (enough(count)) return true;
    }
    for (int row = rowLists_.head[count]; row >= 0; row = rowLists_.next[row]) {
      for (const int column : rows_[row]) {
        if (fillOf(row, column) >= best) continue;
        const Entry* entry = columns_[column].data();
        while (entry->row != row) ++entry;
        consider(*entry, column);
      }
      if (enough(count)) return true;
    }
  }
  return best < kInfinity;
}

void Kernel::pivotOn(int pivotRow, int pivotColumn, Triangles& result) {
  const std::vector<Entry>& column = columns_[pivotColumn];
  columnLists_.remove(pivotColumn, sizeOf(column));
  entries_ -= sizeOf(column);
  double pivot = 0;
  multipliers_.clear();
  for (const Entry& entry : column) {
    rowLists_.remove(entry.row, sizeOf(rows_[entry.row]));
    removeFrom(rows_[entry.row], pivotColumn);
    if (entry.row == pivotRow) {
      pivot = entry.value;
    } else {
      multipliers_.push_back(entry);
    }
  }
  for (Entry& entry : multipliers_) {
    entry.value /= pivot;
    result.lower.push(rowOf_[entry.row], entry.value);
  }
  for (const Entry& entry : finished_[pivotColumn]) result.upper.push(entry.row, entry.value);
  result.endPivot(rowOf_[pivotRow], slotOf_[pivotColumn], pivot);
  rowDone_[pivotRow] = columnDone_[pivotColumn] = 1;

  for (const int other : rows_[pivotRow]) updateColumn(other, pivotRow);
  for (const Entry& entry : multipliers_) rowLists_.insert(entry.row, sizeOf(rows_[entry.row]));
}

// Moves the column's entry in the pivot row to U, and subtracts that multiple of the multipliers from the rest.
void Kernel::updateColumn(int column, int pivotRow) {
  std::vector<Entry>& entries = columns_[column];
  const int before = sizeOf(entries);
  columnLists_.remove(column, before);
  for (int k = 0; k < before; ++k) place_[entries[k].row] = k;
  const int top = place_[pivotRow];
  const double multiple = entries[top].value;
  if (std::abs(multiple) > tolerance::kZero) {
    finished_[column].push_back({rowOf_[pivotRow], multiple});
    for (const Entry& multiplier : multipliers_) {
      if (place_[multiplier.row] >= 0) {
        entries[place_[multiplier.row]].value -= multiple * multiplier.value;
      } else {
        entries.push_back({multiplier.row, -multiple * multiplier.value});
        rows_[multiplier.row].push_back(column);
      }
    }
  }
  for (int k = 0; k < before; ++k) place_[entries[k].row] = -1;
  entries[top] = entries.back();
  entries.pop_back();
  entries_ += sizeOf(entries) - before;
  largest_[column] = -1;
  columnLists_.insert(column, sizeOf(entries));
}

void Kernel::eliminateDense(Triangles& result) {
  denseRows_.clear();
  denseColumns_.clear();
  for (int i = 0; i < size_; ++i) {
    if (!columnDone_[i]) denseColumns_.push_back(i);
    if (rowDone_[i]) continue;
    place_[i] = sizeOf(denseRows_);
    denseRows_.push_back(rowOf_[i]);
  }
  // Short columns first: they fill the others least.
  std::sort(denseColumns_.begin(), denseColumns_.end(),
            [&](int a, int b) { return std::pair(columns_[a].size(), a) < std::pair(columns_[b].size(), b); });
  const int order = sizeOf(denseRows_);
  const auto columnAt = [&](int j) { return dense_.data() + static_cast<std::size_t>(j) * order; };
  dense_.assign(static_cast<std::size_t>(order) * order, 0);
  for (int j = 0; j < order; ++j) {
    for (const Entry& entry : columns_[denseColumns_[j]]) columnAt(j)[place_[entry.row]] = entry.value;
  }

  for (int j = 0, rank = 0; j < order; ++j) {
    double* column = columnAt(j);
    int top = rank;
    for (int i = rank + 1; i < order; ++i) top = std::abs(column[i]) > std::abs(column[top]) ? i : top;
    const double pivot = column[top];
    if (!(std::abs(pivot) >= tolerance::kSingular)) continue;
    std::swap(denseRows_[rank], denseRows_[top]);
    for (int other = j; other < order; ++other) std::swap(columnAt(other)[rank], columnAt(other)[top]);

    for (const Entry& entry : finished_[denseColumns_[j]]) result.upper.push(entry.row, entry.value);
    for (int i = 0; i < rank; ++i) {
      if (std::abs(column[i]) > tolerance::kZero) result.upper.push(denseRows_[i], column[i]);
    }
    const double inverse = 1 / pivot;
    for (int i = rank + 1; i < order; ++i) {
      column[i] *= inverse;
      if (std::abs(column[i]) > tolerance::kZero) result.lower.push(denseRows_[i], column[i]);
    }
    result.endPivot(denseRows_[rank], slotOf_[denseColumns_[j]], pivot);
    lanes().eliminateBelow(column + rank, order - rank, order - j - 1, order);
    ++rank;
  }
}

}  // namespace lshaped
