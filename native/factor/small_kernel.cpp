#include "factor/small_kernel.hpp"

#include "tolerances.hpp"

namespace lshaped {
namespace {

constexpr std::int16_t kClosed = std::numeric_limits<std::int16_t>::max();

std::int16_t keyOf(int column, Word openEntries) {
  return static_cast<std::int16_t>(64 * countBits(openEntries) + column);
}

}  // namespace

void SmallKernel::reset(const std::vector<int>& rows) {
  size_ = sizeOf(rows);
  added_ = 0;
  std::copy(rows.begin(), rows.end(), rowOf_);
  std::fill_n(rowPattern_, size_, 0);
  openRows_ = openColumns_ = ~Word{0} >> (kLargest - size_);
  finished_.clear();
}

void SmallKernel::addColumn(int slot) {
  if (added_ > 0) finished_.endLine();
  std::fill_n(values_[added_], size_, 0.0);
  columnPattern_[added_] = 0;
  slotOf_[added_++] = slot;
}

void SmallKernel::eliminate(double threshold, Triangles& result) {
  finished_.endLine();
  for (int j = 0; j < kLargest; ++j) key_[j] = j < size_ ? keyOf(j, columnPattern_[j]) : kClosed;
  for (int step = 0; step < size_; ++step) {
    std::int16_t least = kClosed;
    for (const std::int16_t key : key_) least = std::min(least, key);
    const int column = least % 64;
    key_[column] = kClosed;
    openColumns_ ^= Word{1} << column;
    if (const int row = choosePivotRow(column, threshold); row >= 0) pivotOn(row, column, result);
  }
}

// Returns -1 if the column depends on those before it.
int SmallKernel::choosePivotRow(int column, double threshold) const {
  const double* values = values_[column];
  const Word rows = columnPattern_[column] & openRows_;
  double largest = 0;
  for (Word bits = rows; bits; bits &= bits - 1) largest = std::max(largest, std::abs(values[lowestBit(bits)]));
  if (!(largest >= tolerance::kSingular)) return -1;
  int least = kClosed;
  for (Word bits = rows; bits; bits &= bits - 1) {
    const int row = lowestBit(bits);
    const int unstable = std::abs(values[row]) < threshold * largest;
    least = std::min(least, keyOf(row, rowPattern_[row] & openColumns_) + 8192 * unstable);
  }
  return least % 64;
}

void SmallKernel::pivotOn(int row, int column, Triangles& result) {
  const double* values = values_[column];
  for (int k = finished_.start[column]; k < finished_.start[column + 1]; ++k)
    result.upper.push(finished_.index[k], finished_.value[k]);
  for (Word bits = columnPattern_[column] & ~openRows_; bits; bits &= bits - 1) {
    const int i = lowestBit(bits);
    if (std::abs(values[i]) > tolerance::kZero) result.upper.push(rowOf_[i], values[i]);
  }

  openRows_ ^= Word{1} << row;
  const Word others = rowPattern_[row] & openColumns_;
  const double inverse = 1 / values[row];
  int below[kLargest], count = 0;
  double multiplier[kLargest];
  Word filled = 0;
  for (Word bits = columnPattern_[column] & openRows_; bits; bits &= bits - 1) {
    const int i = lowestBit(bits);
    if (std::abs(values[i]) <= tolerance::kZero) continue;
    result.lower.push(rowOf_[i], multiplier[count] = values[i] * inverse);
    below[count++] = i;
    filled |= Word{1} << i;
    rowPattern_[i] |= others;
  }
  result.endPivot(rowOf_[row], slotOf_[column], values[row]);

  for (Word bits = others; bits; bits &= bits - 1) {
    const int j = lowestBit(bits);
    double* other = values_[j];
    const double top = other[row];
    for (int k = 0; k < count; ++k) other[below[k]] -= top * multiplier[k];
    columnPattern_[j] |= filled;
    key_[j] = keyOf(j, columnPattern_[j] & openRows_);
  }
}

}  // namespace lshaped
