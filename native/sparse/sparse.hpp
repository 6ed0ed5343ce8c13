// Sparse matrices and vectors, and the bit sets that find their nonzeros in order.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <vector>

#ifdef _MSC_VER
#include <intrin.h>
#endif

namespace lshaped {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

template <class Container>
int sizeOf(const Container& container) {
  return static_cast<int>(container.size());
}

// Four running sums, so that each addition need not wait for the last.
inline double dotProduct(const double* a, const double* b, int size) {
  double sum[4] = {};
  int k = 0;
  for (; k + 4 <= size; k += 4) {
    for (int lane = 0; lane < 4; ++lane) sum[lane] += a[k + lane] * b[k + lane];
  }
  for (; k < size; ++k) sum[0] += a[k] * b[k];
  return (sum[0] + sum[2]) + (sum[1] + sum[3]);
}

// A matrix compressed by lines, which are its rows or its columns as the owner says.
struct SparseMatrix {
  std::vector<int> start{0};
  std::vector<int> index;
  std::vector<double> value;

  int lines() const { return sizeOf(start) - 1; }
  int entries() const { return start.back(); }
  int length(int line) const { return start[line + 1] - start[line]; }

  void clear() {
    start.assign(1, 0);
    index.clear();
    value.clear();
  }
  void push(int at, double entry) {
    index.push_back(at);
    value.push_back(entry);
  }
  void endLine() { start.push_back(sizeOf(index)); }

  // Where the entry is stored, or -1. The indices of the line must ascend.
  int find(int line, int at) const {
    const auto end = index.begin() + start[line + 1];
    const auto found = std::lower_bound(index.begin() + start[line], end, at);
    return found != end && *found == at ? static_cast<int>(found - index.begin()) : -1;
  }

  double dot(int line, const double* dense) const {
    double sum = 0;
    for (int k = start[line], end = start[line + 1]; k < end; ++k) sum += value[k] * dense[index[k]];
    return sum;
  }

  // dense -= multiple * line
  void subtract(int line, double multiple, double* dense) const {
    for (int k = start[line], end = start[line + 1]; k < end; ++k) dense[index[k]] -= multiple * value[k];
  }

  // Becomes the transpose of `source`, whose indices are below `width`. Reuses its own storage.
  void transposeOf(const SparseMatrix& source, int width) {
    const int count = source.entries();
    start.assign(width + 2, 0);
    index.resize(count);
    value.resize(count);
    for (int k = 0; k < count; ++k) ++start[source.index[k] + 2];
    for (int i = 0; i < width; ++i) start[i + 2] += start[i + 1];
    for (int line = 0, k = 0; k < count; ++line) {
      for (const int end = source.start[line + 1]; k < end; ++k) {
        const int to = start[source.index[k] + 1]++;
        index[to] = line;
        value[to] = source.value[k];
      }
    }
    start.pop_back();
  }
};

// A dense array with a list of the places that may be nonzero, so that work follows the nonzeros.
struct WorkVector {
  std::vector<double> value;
  std::vector<int> index;
  int count = 0;
  // The share of nonzeros in recent results, which tells a solve whether tracking them will pay.
  double density = 0;

  void resize(int size) {
    value.assign(size, 0);
    index.assign(size + 1, 0);
    count = 0;
  }
  void clear() {
    for (int k = 0; k < count; ++k) value[index[k]] = 0;
    count = 0;
  }
  // The place must not be listed yet.
  void set(int at, double entry) {
    index[count++] = at;
    value[at] = entry;
  }
  // Rebuilds the list after `value` was written directly.
  void findNonzeros() {
    int found = 0;
    for (int i = 0, size = sizeOf(value); i < size; ++i) {
      index[found] = i;
      found += value[i] != 0;
    }
    count = found;
  }
  double squaredNorm() const {
    double sum = 0;
    for (int k = 0; k < count; ++k) sum += value[index[k]] * value[index[k]];
    return sum;
  }
};

using Word = std::uint64_t;

inline int wordsFor(int bits) { return (bits + 63) >> 6; }
inline void setBit(Word* words, int bit) { words[bit >> 6] |= Word{1} << (bit & 63); }

#ifdef _MSC_VER
inline int lowestBit(Word word) {
  unsigned long bit;
  _BitScanForward64(&bit, word);
  return static_cast<int>(bit);
}
inline int highestBit(Word word) {
  unsigned long bit;
  _BitScanReverse64(&bit, word);
  return static_cast<int>(bit);
}
#else
inline int lowestBit(Word word) { return __builtin_ctzll(word); }
inline int highestBit(Word word) { return 63 ^ __builtin_clzll(word); }
#endif

}  // namespace lshaped
