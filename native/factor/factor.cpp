#include "factor/factor.hpp"

#include "tolerances.hpp"

namespace lshaped {
namespace {

constexpr int kMaxUpdates = 128;
// A factorisation costs about as much as visiting each of its entries and rows this many times in solves.
constexpr int kFactorisationCost = 30;
// Results denser than this are computed without marking their nonzeros.
constexpr double kTrackedDensity = 0.3;

template <bool kTrack>
void scatter(const SparseMatrix& matrix, int line, double multiple, double* work, Word* nonzero) {
  const int* index = matrix.index.data();
  const double* value = matrix.value.data();
  for (int k = matrix.start[line], end = matrix.start[line + 1]; k < end; ++k) {
    const int at = index[k];
    work[at] -= multiple * value[k];
    if (kTrack) setBit(nonzero, at);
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

bool matters(double value) { return std::abs(value) > tolerance::kZero; }

void recordDensity(WorkVector& v, int size) { v.density = 0.75 * v.density + 0.25 * v.count / (size + 1); }

}  // namespace

bool Factor::factorise(const SparseMatrix& columns, const std::vector<int>& basic, double threshold) {
  size_ = sizeOf(basic);
  elimination_.run(columns, basic, threshold, triangles_);
  if (triangles_.size() < size_) {
    listDeficiency();
    return false;
  }
  positionOfRow_.resize(size_);
  positionOfSlot_.resize(size_);
  inversePivot_.resize(size_);
  hasLowerColumn_.assign(wordsFor(size_), 0);
  for (int k = 0; k < size_; ++k) {
    positionOfRow_[triangles_.row[k]] = positionOfSlot_[triangles_.slot[k]] = k;
    if (triangles_.lower.length(k)) setBit(hasLowerColumn_.data(), k);
  }
  for (int k = 0; k < size_; ++k) inversePivot_[k] = 1 / triangles_.pivot[k];
  for (int& row : triangles_.lower.index) row = positionOfRow_[row];
  for (int& row : triangles_.upper.index) row = positionOfRow_[row];
  lowerByRow_.transposeOf(triangles_.lower, size_);
  upperByRow_.transposeOf(triangles_.upper, size_);
  rowEtas_.clear();
  retired_.clear();
  updateWork_ = 0;
  work_.resize(size_ + kMaxUpdates);
  nonzero_.resize(wordsFor(size_ + kMaxUpdates));
  return true;
}

void Factor::listDeficiency() {
  const auto listMissing = [&](const std::vector<int>& present, std::vector<int>& missing) {
    std::vector<char> seen(size_, 0);
    for (const int item : present) seen[item] = 1;
    missing.clear();
    for (int item = 0; item < size_; ++item) {
      if (!seen[item]) missing.push_back(item);
    }
  };
  listMissing(triangles_.slot, dependentSlots_);
  listMissing(triangles_.row, uncoveredRows_);
}

// Moves the vector into the work array. Returns whether to track nonzeros; if not, marks every position.
bool Factor::load(WorkVector& v, const std::vector<int>& positionOf) {
  const bool track = v.density < kTrackedDensity && v.count < kTrackedDensity * size_;
  for (int k = 0; k < v.count; ++k) {
    const int at = v.index[k];
    work_[positionOf[at]] = v.value[at];
    v.value[at] = 0;
    if (track) setBit(nonzero_.data(), positionOf[at]);
  }
  if (!track) {
    std::fill_n(nonzero_.begin(), size_ >> 6, ~Word{0});
    nonzero_[size_ >> 6] = (Word{1} << (size_ & 63)) - 1;
  }
  return track;
}

void Factor::keepNonzeros(std::vector<Entry>& kept) const {
  kept.clear();
  for (int word = 0, words = wordsFor(size_ + updates()); word < words; ++word) {
    for (Word bits = nonzero_[word]; bits; bits &= bits - 1) {
      const int position = 64 * word + lowestBit(bits);
      if (matters(work_[position])) kept.push_back({position, work_[position]});
    }
  }
}

void Factor::solve(WorkVector& v, bool entering) {
  load(v, positionOfRow_) ? forward<true>(v, entering) : forward<false>(v, entering);
  recordDensity(v, size_);
}

void Factor::solveTransposed(WorkVector& v, bool leaving) {
  load(v, positionOfSlot_) ? backward<true>(v, leaving) : backward<false>(v, leaving);
  recordDensity(v, size_);
}

template <bool kTrack>
void Factor::forward(WorkVector& result, bool entering) {
  double* work = work_.data();
  Word* nonzero = nonzero_.data();
  scanUpwards(
      nonzero, wordsFor(size_), [&](int word) { return hasLowerColumn_[word]; },
      [&](int k) {
        if (matters(work[k])) scatter<kTrack>(triangles_.lower, k, work[k], work, nonzero);
      });
  for (int t = 0; t < updates(); ++t) {
    const double moved = work[retired_[t]] - rowEtas_.dot(t, work);
    work[retired_[t]] = 0;
    work[size_ + t] = moved;
    if (!kTrack || moved != 0) setBit(nonzero, size_ + t);
  }
  if (entering) keepNonzeros(spike_);

  int count = 0;
  drainDownwards(nonzero, wordsFor(size_ + updates()), [&](int k) {
    const double x = work[k] * inversePivot_[k];
    work[k] = 0;
    if (!matters(x)) return;
    result.value[result.index[count++] = triangles_.slot[k]] = x;
    scatter<kTrack>(triangles_.upper, k, x, work, nonzero);
  });
  result.count = count;
}

template <bool kTrack>
void Factor::backward(WorkVector& result, bool leaving) {
  double* work = work_.data();
  Word* nonzero = nonzero_.data();
  const int wholeWords = size_ >> 6;
  scanUpwards(
      nonzero, wordsFor(size_), [&](int word) { return word < wholeWords ? ~Word{0} : (Word{1} << (size_ & 63)) - 1; },
      [&](int k) {
        const double y = work[k] * inversePivot_[k];
        work[k] = matters(y) ? y : 0;
        if (matters(y)) scatter<kTrack>(upperByRow_, k, y, work, nonzero);
      });
  // The spikes are stored by column only.
  for (int k = size_; k < size_ + updates(); ++k) {
    if (inversePivot_[k] != 0) work[k] = (work[k] - triangles_.upper.dot(k, work)) * inversePivot_[k];
    if (!kTrack || work[k] != 0) setBit(nonzero, k);
  }
  if (leaving) keepNonzeros(leavingRow_);

  int count = 0;
  drainDownwards(nonzero, wordsFor(size_ + updates()), [&](int k) {
    const double y = work[k];
    work[k] = 0;
    if (!matters(y)) return;
    if (k >= size_) {
      work[retired_[k - size_]] = y;
      setBit(nonzero, retired_[k - size_]);
      scatter<kTrack>(rowEtas_, k - size_, y, work, nonzero);
    } else {
      result.value[result.index[count++] = triangles_.row[k]] = y;
      scatter<kTrack>(lowerByRow_, k, y, work, nonzero);
    }
  });
  result.count = count;
}

// With z the row of inverse(U) at the leaving position p, the combination z / z_p of U's rows is zero outside column p.
// That is R_t, and applied to the spike it gives the new pivot, which in exact arithmetic is u_pp times `pivot`.
bool Factor::update(int slot, double pivot) {
  if (updates() == kMaxUpdates) return false;
  const int leaving = positionOfSlot_[slot];
  const double oldPivot = 1 / inversePivot_[leaving];
  for (const Entry& entry : spike_) {
    work_[entry.position] = entry.value;
    if (entry.position != leaving) triangles_.upper.push(entry.position, entry.value);
  }
  double newPivot = work_[leaving];
  for (const Entry& entry : leavingRow_) {
    if (entry.position == leaving) continue;
    rowEtas_.push(entry.position, -entry.value * oldPivot);
    newPivot += entry.value * oldPivot * work_[entry.position];
  }
  for (const Entry& entry : spike_) work_[entry.position] = 0;
  triangles_.upper.endLine();
  rowEtas_.endLine();

  positionOfSlot_[slot] = size_ + updates();
  triangles_.slot.push_back(slot);
  inversePivot_[leaving] = 0;
  inversePivot_.push_back(1 / newPivot);
  retired_.push_back(leaving);
  updateWork_ += 3 * (rowEtas_.entries() + 2 * updates()) + 2 * (triangles_.upper.entries() - upperByRow_.entries());
  return std::abs(newPivot - oldPivot * pivot) < tolerance::kPivotAgreement * std::abs(newPivot);
}

bool Factor::isWornOut() const {
  const std::int64_t entries = std::int64_t{4} * size_ + lowerByRow_.entries() + upperByRow_.entries();
  return updates() == kMaxUpdates || updateWork_ > 2 * kFactorisationCost * entries;
}

}  // namespace lshaped
