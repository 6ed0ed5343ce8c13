// Solves whose work follows the nonzeros of the result.
#include "factor/factor.hpp"

namespace lshaped {
namespace {

template <class Bits>
void scatter(const SparseMatrix& matrix, int line, double multiple, double* work, const Bits& nonzero) {
  const int* index = matrix.index.data();
  const double* value = matrix.value.data();
  for (int k = matrix.start[line], end = matrix.start[line + 1]; k < end; ++k) {
    work[index[k]] -= multiple * value[k];
    nonzero.set(index[k]);
  }
}

// Returns the number of entries.
template <class Bits>
int scatter(const LinkedLines& lines, int line, double multiple, double* work, const Bits& nonzero) {
  int visited = 0;
  for (int k = lines.last[line]; k >= 0; k = lines.entries[k].previous, ++visited) {
    const LinkedLines::Entry& entry = lines.entries[k];
    if (entry.value == 0) continue;
    work[entry.index] -= multiple * entry.value;
    nonzero.set(entry.index);
  }
  return visited;
}

constexpr auto kEveryBit = [](int) { return ~Word{0}; };

}  // namespace

template <class Bits>
void Factor::keepTracked(WorkVector& kept, const Bits& nonzero) const {
  kept.clear();
  nonzero.scanUpwards(kEveryBit, [&](int position) {
    if (matters(work_[position])) kept.set(position, work_[position]);
  });
}

template <bool kLinked>
void Factor::forwardTracked(WorkVector& v, bool entering) {
  double* work = work_.data();
  const BitSet<kLinked> nonzero(nonzero_.data(), summary_.data(), positions());
  v.drain([&](int row, double value) {
    work[positionOfRow_[row]] = value;
    nonzero.set(positionOfRow_[row]);
  });
  nonzero.scanUpwards([&](int word) { return actsForwards_[word]; },
                      [&](int k) {
                        if (!matters(work[k])) return;
                        if (!kLinked || k < size_) scatter(triangles_.lower, k, work[k], work, nonzero);
                        if constexpr (kLinked) {
                          updateWork_ += kLinkCost * scatter(etasByPosition_, k, work[k], work, nonzero);
                          if (inversePivot_[k] == 0) work[k] = 0;
                        }
                      });
  for (int t = 0; !kLinked && t < updates(); ++t) {
    const double moved = work[retired_[t]] - rowEtas_.dot(t, work);
    work[retired_[t]] = 0;
    work[size_ + t] = moved;
    nonzero_[(size_ + t) >> 6] |= Word{moved != 0} << ((size_ + t) & 63);
  }
  if (entering) keepTracked(spike_, nonzero);

  nonzero.drainDownwards([&](int k) {
    const double z = work[k], x = z * inversePivot_[k];
    work[k] = 0;
    if (!matters(x)) return;
    v.set(triangles_.slot[k], x);
    scatter(triangles_.upper, k, z, work, nonzero);
    if (kLinked && k >= size_) updateWork_ += triangles_.upper.length(k);
  });
}

template <bool kLinked>
void Factor::backwardTracked(WorkVector& v, bool leaving) {
  double* work = work_.data();
  const BitSet<kLinked> nonzero(nonzero_.data(), summary_.data(), positions());
  v.drain([&](int slot, double value) {
    work[positionOfSlot_[slot]] = value * inversePivot_[positionOfSlot_[slot]];
    nonzero.set(positionOfSlot_[slot]);
  });
  nonzero.scanUpwards(kEveryBit, [&](int k) {
    if (!matters(work[k])) return;
    if (k < size_) scatter(upperByRow_, k, work[k], work, nonzero);
    if constexpr (kLinked) updateWork_ += kLinkCost * scatter(spikesByPosition_, k, work[k], work, nonzero);
  });
  for (int k = size_; !kLinked && k < positions(); ++k) {
    if (inversePivot_[k] == 0) continue;
    work[k] -= triangles_.upper.dot(k, work);
    nonzero_[k >> 6] |= Word{work[k] != 0} << (k & 63);
  }
  if (leaving) keepTracked(leavingRow_, nonzero);

  nonzero.drainDownwards([&](int k) {
    const double y = work[k];
    work[k] = 0;
    if (!matters(y)) return;
    if (k >= size_) {
      work[retired_[k - size_]] = y;
      nonzero.set(retired_[k - size_]);
      scatter(rowEtas_, k - size_, y, work, nonzero);
      if constexpr (kLinked) updateWork_ += kLinkCost + rowEtas_.length(k - size_);
    } else {
      v.set(triangles_.row[k], y);
      scatter(lowerByRow_, k, y, work, nonzero);
    }
  });
}

void Factor::forwardTracked(WorkVector& v, bool entering) {
  linked_ ? forwardTracked<true>(v, entering) : forwardTracked<false>(v, entering);
}

void Factor::backwardTracked(WorkVector& v, bool leaving) {
  linked_ ? backwardTracked<true>(v, leaving) : backwardTracked<false>(v, leaving);
}

}  // namespace lshaped
