// Solves that apply every entry of the factors, with no branch on a value.
#include "factor/factor.hpp"

namespace lshaped {
namespace {

// Lines at least this long on average amortise a loop each, which then skips zeros and loads less.
constexpr int kLongLine = 16;

inline void subtractMultiple(double& from, double factor, double value) { from -= factor * value; }
inline bool isZero(double value) { return value == 0; }

template <class Pair>
inline void subtractMultiple(Pair& from, double factor, Pair value) {
  from = {from.first - factor * value.first, from.second - factor * value.second};
}
template <class Pair>
inline bool isZero(Pair value) {
  return value.first == 0 && value.second == 0;
}

// For each line in turn, forwards or backwards: work -= work[line] * that line.
template <bool kForwards, class Value>
void stream(const SparseMatrix& matrix, std::vector<int>& lines, Value* work) {
  const int* index = matrix.index.data();
  const double* value = matrix.value.data();
  const int entries = matrix.entries(), count = matrix.lines();
  if (entries > kLongLine * count) {
    for (int step = 0; step < count; ++step) {
      const int line = kForwards ? step : count - 1 - step;
      const Value multiple = work[line];
      if (isZero(multiple)) continue;
      for (int e = matrix.start[line], end = matrix.start[line + 1]; e < end; ++e)
        subtractMultiple(work[index[e]], value[e], multiple);
    }
    return;
  }
  if (sizeOf(lines) != entries) matrix.listLines(lines);
  const int* line = lines.data();
#if defined(__clang__)
#pragma clang loop unroll_count(4)
#elif defined(__GNUC__) && __GNUC__ >= 8
#pragma GCC unroll 4
#endif
  for (int step = 0; step < entries; ++step) {
    const int e = kForwards ? step : entries - 1 - step;
    subtractMultiple(work[index[e]], value[e], work[line[e]]);
  }
}

// Copies the first `size` entries of a work array into a vector that is longer.
template <class Read>
void keep(WorkVector& kept, int size, Read read) {
  // The list ascends, and only its end can lie past `size`.
  while (kept.count > 0 && kept.index[kept.count - 1] >= size) kept.value[kept.index[--kept.count]] = 0;
  for (int k = 0; k < size; ++k) kept.value[k] = read(k);
  kept.count = lanes().findNonzeros(kept.value.data(), tolerance::kZero, size, kept.index.data());
}

}  // namespace

template <class Value>
void Factor::streamLowerAndEtas(Value* work) {
  countStream();
  stream<true>(triangles_.lower, lowerLines_, work);
  for (int t = 0; t < updates(); ++t) {
    Value moved = work[retired_[t]];
    for (int e = rowEtas_.start[t], end = rowEtas_.start[t + 1]; e < end; ++e) {
      subtractMultiple(moved, rowEtas_.value[e], work[rowEtas_.index[e]]);
    }
    work[retired_[t]] = Value{};
    work[size_ + t] = moved;
  }
}

template <class Read>
void Factor::collectBySlot(WorkVector& result, Read read) const {
  for (int slot = 0, size = size_; slot < size; ++slot) {
    const int k = positionOfSlot_[slot];
    result.value[slot] = read(k) * inversePivot_[k];
  }
  result.findNonzeros(tolerance::kZero);
}

void Factor::forwardStreamed(WorkVector& v, bool entering) {
  double* work = work_.data();
  for (int k = 0; k < v.count; ++k) work[positionOfRow_[v.index[k]]] = v.value[v.index[k]];
  streamLowerAndEtas(work);
  if (entering) keep(spike_, positions(), [&](int k) { return work[k]; });
  stream<false>(triangles_.upper, upperLines_, work);
  collectBySlot(v, [&](int k) { return work[k]; });
  std::fill_n(work, positions(), 0.0);
}

void Factor::forwardStreamed(WorkVector& entering, WorkVector& other) {
  Pair* work = pairs_.data();
  for (int k = 0; k < entering.count; ++k)
    work[positionOfRow_[entering.index[k]]].first = entering.value[entering.index[k]];
  other.drain([&](int row, double value) { work[positionOfRow_[row]].second = value; });
  streamLowerAndEtas(work);
  keep(spike_, positions(), [&](int k) { return work[k].first; });
  stream<false>(triangles_.upper, upperLines_, work);
  collectBySlot(entering, [&](int k) { return work[k].first; });
  for (int e = 0, count = other.count = entering.count; e < count; ++e) {
    const int slot = other.index[e] = entering.index[e], k = positionOfSlot_[slot];
    other.value[slot] = work[k].second * inversePivot_[k];
  }
  std::fill_n(work, positions(), Pair{});
}

void Factor::backwardStreamed(WorkVector& v, bool leaving) {
  double* work = work_.data();
  for (int e = 0; e < v.count; ++e) {
    const int k = positionOfSlot_[v.index[e]];
    work[k] = v.value[v.index[e]] * inversePivot_[k];
  }
  countStream();
  stream<true>(upperByRow_, upperByRowLines_, work);
  for (int k = size_; k < positions(); ++k) {
    if (inversePivot_[k] != 0) work[k] -= triangles_.upper.dot(k, work);
  }
  if (leaving) keep(leavingRow_, positions(), [&](int k) { return work[k]; });
  for (int t = updates() - 1; t >= 0; --t) {
    const double y = work[retired_[t]] = work[size_ + t];
    if (y != 0) rowEtas_.subtract(t, y, work);
  }
  stream<false>(lowerByRow_, lowerByRowLines_, work);
  for (int row = 0, size = size_; row < size; ++row) v.value[row] = work[positionOfRow_[row]];
  v.findNonzeros(tolerance::kZero);
  std::fill_n(work, positions(), 0.0);
}

}  // namespace lshaped
