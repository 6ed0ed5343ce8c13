// Solves whose work follows the nonzeros of the result.
#include "factor/factor.hpp"

namespace lshaped {
namespace {

void scatter(const SparseMatrix& matrix, int line, double multiple, double* work, Word* nonzero) {
  const int* index = matrix.index.data();
  const double* value = matrix.value.data();
  for (int k = matrix.start[line], end = matrix.start[line + 1]; k < end; ++k) {
    work[index[k]] -= multiple * value[k];
    setBit(nonzero, index[k]);
  }
}

// Visits and clears the set bits from the last to the first, including those that a visit sets below itself.
template <class Visit>
void drainDownwards(Word* bits, int words, Visit visit) {
  for (int word = words - 1; word >= 0; --word) {
    while (bits[word]) {
      const int bit = highestBit(bits[word]);
      bits[word] ^= Word{1} << bit;
      visit(64 * word + bit);
    }
  }
}

// Visits the bits that are set and pass the filter in ascending order, including those that a visit sets above itself.
template <class Filter, class Visit>
void scanUpwards(const Word* bits, int words, Filter filter, Visit visit) {
  for (int word = 0; word < words; ++word) {
    Word ahead = filter(word);
    while (const Word pending = bits[word] & ahead) {
      const int bit = lowestBit(pending);
      ahead &= ~Word{1} << bit;
      visit(64 * word + bit);
    }
  }
}

}  // namespace

void Factor::keepTracked(WorkVector& kept) const {
  kept.clear();
  for (int word = 0, words = wordsFor(positions()); word < words; ++word) {
    for (Word bits = nonzero_[word]; bits; bits &= bits - 1) {
      const int position = 64 * word + lowestBit(bits);
      if (matters(work_[position])) kept.set(position, work_[position]);
    }
  }
}

void Factor::forwardTracked(WorkVector& v, bool entering) {
  double* work = work_.data();
  Word* nonzero = nonzero_.data();
  v.drain([&](int row, double value) {
    work[positionOfRow_[row]] = value;
    setBit(nonzero, positionOfRow_[row]);
  });
  scanUpwards(
      nonzero, wordsFor(size_), [&](int word) { return hasLowerColumn_[word]; },
      [&](int k) {
        if (matters(work[k])) scatter(triangles_.lower, k, work[k], work, nonzero);
      });
  for (int t = 0; t < updates(); ++t) {
    const double moved = work[retired_[t]] - rowEtas_.dot(t, work);
    work[retired_[t]] = 0;
    work[size_ + t] = moved;
    nonzero[(size_ + t) >> 6] |= Word{moved != 0} << ((size_ + t) & 63);
  }
  if (entering) keepTracked(spike_);

  drainDownwards(nonzero, wordsFor(positions()), [&](int k) {
    const double z = work[k], x = z * inversePivot_[k];
    work[k] = 0;
    if (!matters(x)) return;
    v.set(triangles_.slot[k], x);
    scatter(triangles_.upper, k, z, work, nonzero);
  });
}

void Factor::backwardTracked(WorkVector& v, bool leaving) {
  double* work = work_.data();
  Word* nonzero = nonzero_.data();
  v.drain([&](int slot, double value) {
    work[positionOfSlot_[slot]] = value * inversePivot_[positionOfSlot_[slot]];
    setBit(nonzero, positionOfSlot_[slot]);
  });
  const int wholeWords = size_ >> 6;
  scanUpwards(
      nonzero, wordsFor(size_), [&](int word) { return word < wholeWords ? ~Word{0} : (Word{1} << (size_ & 63)) - 1; },
      [&](int k) {
        if (matters(work[k])) scatter(upperByRow_, k, work[k], work, nonzero);
      });
  // The spikes are stored by column only.
  for (int k = size_; k < positions(); ++k) {
    if (inversePivot_[k] == 0) continue;
    work[k] -= triangles_.upper.dot(k, work);
    nonzero[k >> 6] |= Word{work[k] != 0} << (k & 63);
  }
  if (leaving) keepTracked(leavingRow_);

  drainDownwards(nonzero, wordsFor(positions()), [&](int k) {
    const double y = work[k];
    work[k] = 0;
    if (!matters(y)) return;
    if (k >= size_) {
      work[retired_[k - size_]] = y;
      setBit(nonzero, retired_[k - size_]);
      scatter(rowEtas_, k - size_, y, work, nonzero);
    } else {
      v.set(triangles_.row[k], y);
      scatter(lowerByRow_, k, y, work, nonzero);
    }
  });
}

}  // namespace lshaped
