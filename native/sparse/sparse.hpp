// Sparse matrices, and the bit sets that find nonzeros in order.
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
    double even = 0, odd = 0;
    int k = start[line];
    const int end = start[line + 1];
    for (; k + 1 < end; k += 2) {
      even += value[k] * dense[index[k]];
      odd += value[k + 1] * dense[index[k + 1]];
    }
    return k < end ? even + value[k] * dense[index[k]] + odd : even + odd;
  }

  // dense -= multiple * line
  void subtract(int line, double multiple, double* dense) const {
    for (int k = start[line], end = start[line + 1]; k < end; ++k) dense[index[k]] -= multiple * value[k];
  }

  // Writes the line of each entry, with no loop over a line, whose end would be mispredicted.
  void listLines(std::vector<int>& lineOf) const {
    lineOf.assign(entries() + 1, 0);
    for (int line = 0, count = lines(); line < count; ++line) lineOf[start[line]] = line;
    lineOf.pop_back();
    int latest = 0;
    for (int& line : lineOf) line = latest = std::max(latest, line);
  }

  // Becomes the transpose of `source`, whose indices are below `width` and whose lines `lineOf` lists.
  void transposeOf(const SparseMatrix& source, const std::vector<int>& lineOf, int width) {
    const int count = source.entries();
    start.assign(width + 2, 0);
    index.resize(count);
    value.resize(count);
    for (int k = 0; k < count; ++k) ++start[source.index[k] + 2];
    int total = 0;
    for (int& next : start) next = total += next;
    for (int k = 0; k < count; ++k) {
      const int to = start[source.index[k] + 1]++;
      index[to] = lineOf[k];
      value[to] = source.value[k];
    }
    start.pop_back();
  }
};

// Lines that grow an entry at a time, in any order. Each is a list that runs from its last entry to its first.
struct LinkedLines {
  struct Entry {
    int previous, index;
    double value;
  };
  std::vector<int> last;
  std::vector<Entry> entries;

  void reset(int lines) {
    last.assign(lines, -1);
    entries.clear();
  }
  void push(int line, int at, double value) {
    entries.push_back({last[line], at, value});
    last[line] = sizeOf(entries) - 1;
  }
};

// From this many rows on, a pivot that touches few of them must not pay for the rest, even at a bit each. Below it, the
// bookkeeping costs more than it saves.
constexpr int kManyRows = 1000;

using Word = std::uint64_t;

inline int wordsFor(int bits) { return (bits + 63) >> 6; }
inline void setBit(Word* words, int bit) { words[bit >> 6] |= Word{1} << (bit & 63); }

// By sums of neighbouring fields. The instruction for it is not in every processor that the addon is built for.
inline int countBits(Word word) {
  word -= word >> 1 & 0x5555555555555555;
  word = (word & 0x3333333333333333) + (word >> 2 & 0x3333333333333333);
  return static_cast<int>(((word + (word >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101 >> 56);
}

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
