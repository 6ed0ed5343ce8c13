#include "factor/tape.hpp"

#include "tolerances.hpp"

namespace lshaped {
namespace {

// A tape is recorded afresh after this many updates, or when it has grown by this factor and a step for each row.
constexpr int kMostTapeUpdates = 64, kGrowth = 2;

inline void lose(double& entry, double multiple, double other) { entry -= multiple * other; }
template <class Pair>
inline void lose(Pair& entry, double multiple, Pair other) {
  entry = {entry.first - multiple * other.first, entry.second - multiple * other.second};
}

template <bool kForwards, bool kTransposed, class Steps, class Value>
void play(const Steps& steps, std::ptrdiff_t begin, std::ptrdiff_t end, Value* work) {
  const std::uint16_t* rows = steps.rows.data();
  const double* multiple = steps.multiple.data();
#if defined(__clang__)
#pragma clang loop unroll_count(4)
#elif defined(__GNUC__) && __GNUC__ >= 8
#pragma GCC unroll 4
#endif
  for (std::ptrdiff_t step = 0; step < end - begin; ++step) {
    const std::ptrdiff_t k = kForwards ? begin + step : end - 1 - step;
    lose(work[rows[2 * k + kTransposed]], multiple[k], work[rows[2 * k + !kTransposed]]);
  }
}

}  // namespace

void Tape::Steps::makeRoom(int count) {
  if (sizeOf(multiple) > count) return;
  multiple.resize(2 * count + 1);
  rows.resize(2 * multiple.size());
}

inline void Tape::Steps::set(int k, int to, int from, double value) {
  rows[2 * k] = static_cast<std::uint16_t>(to);
  rows[2 * k + 1] = static_cast<std::uint16_t>(from);
  multiple[k] = value;
}

void Tape::makeRoom(int lower, int upper) {
  lower_.makeRoom(lower);
  upper_.makeRoom(upper);
  if (sizeOf(inversePivot_) == counts_.rows) return;
  inversePivot_.resize(counts_.rows);
  pairs_.resize(counts_.rows);
  for (WorkVector* kept : {&spike_, &leavingRow_}) kept->resize(counts_.rows);
}

void Tape::record(const Triangles& triangles) {
  const SparseMatrix &lower = triangles.lower, &upper = triangles.upper;
  counts_ = {triangles.size(), lower.entries(), upper.entries(), 0, lower.entries() + upper.entries()};
  makeRoom(counts_.lower, counts_.upper);
  for (int k = 0; k < counts_.rows; ++k) inversePivot_[triangles.row[k]] = 1 / triangles.pivot[k];
  lower.listLines(lines_);
  for (int e = 0; e < counts_.lower; ++e) lower_.set(e, lower.index[e], triangles.row[lines_[e]], lower.value[e]);
  upper.listLines(lines_);
  for (int e = 0; e < counts_.upper; ++e) {
    const int from = triangles.row[lines_[e]];
    upper_.set(e, upper.index[e], from, upper.value[e] * inversePivot_[from]);
  }
}

std::size_t Tape::bytes() const {
  return sizeof(Counts) + counts_.rows * sizeof(double) +
         (counts_.lower + counts_.upper) * (sizeof(double) + 2 * sizeof(std::uint16_t));
}

void Tape::save(std::byte* to) const {
  const auto write = [&](const auto* items, int count) {
    to = std::copy_n(reinterpret_cast<const std::byte*>(items), count * sizeof(*items), to);
  };
  write(&counts_, 1);
  write(inversePivot_.data(), counts_.rows);
  write(lower_.rows.data(), 2 * counts_.lower);
  write(lower_.multiple.data(), counts_.lower);
  write(upper_.rows.data(), 2 * counts_.upper);
  write(upper_.multiple.data(), counts_.upper);
}

void Tape::restore(const std::byte* from) {
  const auto read = [&](auto* items, int count) {
    std::copy_n(from, count * sizeof(*items), reinterpret_cast<std::byte*>(items));
    from += count * sizeof(*items);
  };
  read(&counts_, 1);
  makeRoom(counts_.lower, counts_.upper);
  read(inversePivot_.data(), counts_.rows);
  read(lower_.rows.data(), 2 * counts_.lower);
  read(lower_.multiple.data(), counts_.lower);
  read(upper_.rows.data(), 2 * counts_.upper);
  read(upper_.multiple.data(), counts_.upper);
}

void Tape::solve(WorkVector& v, bool entering) {
  double* work = v.value.data();
  play<true, false>(lower_, 0, counts_.lower, work);
  if (entering) {
    spike_.value = v.value;
    spike_.findNonzeros(tolerance::kZero);
  }
  play<false, false>(upper_, 0, counts_.upper, work);
  for (int i = 0, rows = counts_.rows; i < rows; ++i) work[i] *= inversePivot_[i];
  v.findNonzeros(tolerance::kZero);
}

void Tape::solveBoth(WorkVector& entering, WorkVector& other) {
  const int rows = counts_.rows;
  Pair* work = pairs_.data();
  for (int i = 0; i < rows; ++i) work[i] = {entering.value[i], other.value[i]};
  play<true, false>(lower_, 0, counts_.lower, work);
  for (int i = 0; i < rows; ++i) spike_.value[i] = work[i].first;
  spike_.findNonzeros(tolerance::kZero);
  play<false, false>(upper_, 0, counts_.upper, work);
  for (int i = 0; i < rows; ++i) entering.value[i] = work[i].first * inversePivot_[i];
  entering.findNonzeros(tolerance::kZero);
  other.clear();
  for (int k = 0; k < entering.count; ++k) {
    const int i = entering.index[k];
    other.set(i, work[i].second * inversePivot_[i]);
  }
}

void Tape::solveTransposed(WorkVector& v, bool leaving) {
  double* work = v.value.data();
  for (int k = 0; k < v.count; ++k) work[v.index[k]] *= inversePivot_[v.index[k]];
  int first = 0;
  if (leaving) {
    if (mentions_.size() < upper_.rows.size()) mentions_.resize(upper_.rows.size());
    mentionCount_ = lanes().findEqual(upper_.rows.data(), v.index[0], 2 * counts_.upper, mentions_.data());
    first = mentionCount_ > 0 ? mentions_[0] / 2 : counts_.upper;
  }
  play<true, true>(upper_, first, counts_.upper, work);
  if (leaving) {
    leavingRow_.value = v.value;
    leavingRow_.findNonzeros(tolerance::kZero);
  }
  play<false, true>(lower_, 0, counts_.lower, work);
  v.findNonzeros(tolerance::kZero);
}

// Removes the leaving row and its column from U.
void Tape::dropFromUpper() {
  int kept = mentionCount_ > 0 ? mentions_[0] / 2 : counts_.upper;
  for (int m = 0; m < mentionCount_; ++m) {
    const int from = mentions_[m] / 2 + 1, to = m + 1 < mentionCount_ ? mentions_[m + 1] / 2 : counts_.upper;
    if (from == to) continue;
    std::copy(&upper_.rows[2 * from], &upper_.rows[2 * to], &upper_.rows[2 * kept]);
    std::copy(&upper_.multiple[from], &upper_.multiple[to], &upper_.multiple[kept]);
    kept += to - from;
  }
  counts_.upper = kept;
}

bool Tape::update(int slot, double pivot) {
  makeRoom(counts_.lower + leavingRow_.count, counts_.upper + spike_.count);
  const double oldPivot = 1 / inversePivot_[slot];
  double newPivot = spike_.value[slot];
  int count = counts_.lower;
  leavingRow_.value[slot] = 0;
  for (int k = 0; k < leavingRow_.count; ++k) {
    const int i = leavingRow_.index[k];
    const double multiple = -oldPivot * leavingRow_.value[i];
    lower_.set(count, slot, i, multiple);
    count += i != slot;
    newPivot -= multiple * spike_.value[i];
  }
  counts_.lower = count;

  dropFromUpper();
  count = counts_.upper;
  const double inverse = inversePivot_[slot] = 1 / newPivot;
  for (int k = 0; k < spike_.count; ++k) {
    const int i = spike_.index[k];
    upper_.set(count, i, slot, spike_.value[i] * inverse);
    count += i != slot;
  }
  counts_.upper = count;
  ++counts_.updates;
  return std::abs(newPivot - oldPivot * pivot) < tolerance::kPivotAgreement * std::abs(newPivot);
}

bool Tape::isWornOut() const {
  return counts_.updates >= kMostTapeUpdates || counts_.lower + counts_.upper > kGrowth * counts_.fresh + counts_.rows;
}

}  // namespace lshaped
