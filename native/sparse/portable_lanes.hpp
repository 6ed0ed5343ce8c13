// The portable form of the loops of lanes.hpp. The other forms fall back on it, or are compiled from it.
#pragma once

#include "sparse/lanes.hpp"

namespace lshaped::portable {

inline void eliminateBelow(double* column, int height, int count, int stride) {
  const double* __restrict multipliers = column;
  for (int j = 1; j <= count; ++j) {
    double* __restrict other = column + static_cast<std::size_t>(j) * stride;
    const double top = other[0];
    if (top == 0) continue;
    for (int i = 1; i < height; ++i) other[i] -= top * multipliers[i];
  }
}

inline void subtractMultiple(double* __restrict from, double multiple, const double* __restrict values, int size) {
  for (int k = 0; k < size; ++k) from[k] -= multiple * values[k];
}

inline int findProductsFrom(int k, const double* a, const double* b, double sign, double threshold, int size,
                            int* found) {
  int count = 0;
  for (; k < size; ++k) {
    found[count] = k;
    count += sign * a[k] * b[k] > threshold;
  }
  return count;
}

inline int findProductsAbove(const double* a, const double* b, double sign, double threshold, int size, int* found) {
  return findProductsFrom(0, a, b, sign, threshold, size, found);
}

inline int findNonzerosFrom(int k, double* values, double tiny, int size, int* found) {
  int count = 0;
  for (; k < size; ++k) {
    const bool kept = !(std::abs(values[k]) <= tiny);
    values[k] = kept ? values[k] : 0;
    found[count] = k;
    count += kept;
  }
  return count;
}

inline int findNonzeros(double* values, double tiny, int size, int* found) {
  return findNonzerosFrom(0, values, tiny, size, found);
}

inline int findDifferencesFrom(int k, const std::uint8_t* a, const std::uint8_t* b, int size, int* found) {
  int count = 0;
  for (; k < size; ++k) {
    found[count] = k;
    count += a[k] != b[k];
  }
  return count;
}

inline int findDifferences(const std::uint8_t* a, const std::uint8_t* b, int size, int* found) {
  return findDifferencesFrom(0, a, b, size, found);
}

inline int findEqualFrom(int k, const std::uint16_t* values, int wanted, int size, int* found) {
  int count = 0;
  for (; k < size; ++k) {
    if (values[k] == wanted) found[count++] = k;
  }
  return count;
}

inline int findEqual(const std::uint16_t* values, int wanted, int size, int* found) {
  return findEqualFrom(0, values, wanted, size, found);
}

inline Mask satisfyRow(const Polyhedron& polyhedron, int row, const double* bundle, int stride) {
  const SparseMatrix& rows = polyhedron.rows;
  double sum[kBundle] = {};
  for (int k = rows.start[row]; k < rows.start[row + 1]; ++k) {
    for (int i = 0; i < kBundle; ++i) sum[i] += rows.value[k] * bundle[rows.index[k] * stride + i];
  }
  Mask satisfied = 0;
  for (int i = 0; i < kBundle; ++i) {
    const Mask above = sum[i] >= polyhedron.lower[row], below = sum[i] <= polyhedron.upper[row];
    satisfied |= (above & below) << i;
  }
  return satisfied;
}

// Neighbouring points tend to fail the same row, so each bundle starts at the row that ended the last.
template <Mask (*kSatisfy)(const Polyhedron&, int, const double*, int)>
inline void findInside(const Polyhedron& polyhedron, const double* points, int stride, int bundles,
                       const Mask* candidates, Mask* inside) {
  const int rows = polyhedron.rows.lines();
  for (int b = 0, row = 0; b < bundles; ++b) {
    const double* bundle = points + b * kBundle;
    Mask alive = candidates[b];
    for (int tested = 0; alive && tested < rows; ++tested) {
      alive &= kSatisfy(polyhedron, row, bundle, stride);
      if (alive && ++row == rows) row = 0;
    }
    inside[b] = alive;
  }
}

// For each mask of four lanes, a 1 or a 0 for each of its bits.
struct BitTable {
  alignas(32) double bits[16][4] = {};

  constexpr BitTable() {
    for (int mask = 0; mask < 16; ++mask) {
      for (int lane = 0; lane < 4; ++lane) bits[mask][lane] = mask >> lane & 1;
    }
  }
};

inline double sumChosen(const double* a, const double* b, const Mask* chosen, int bundles) {
  static constexpr BitTable kTable;
  double low[4] = {}, high[4] = {};
  for (int k = 0; k < bundles * kBundle; k += 8) {
    const Mask mask = chosen[k / kBundle] >> k % kBundle;
    const double *front = kTable.bits[mask & 15], *back = kTable.bits[mask >> 4 & 15];
    for (int i = 0; i < 4; ++i) low[i] += front[i] * a[k + i] * (b ? b[k + i] : 1);
    for (int i = 0; i < 4; ++i) high[i] += back[i] * a[k + 4 + i] * (b ? b[k + 4 + i] : 1);
  }
  return ((low[0] + high[0]) + (low[2] + high[2])) + ((low[1] + high[1]) + (low[3] + high[3]));
}

inline void multiplyTile(const double* const* rows, const double* matrix, int depth, int width, double* product) {
  for (int i = 0; i < kTileRows; i += 2) {
    for (int j = 0; j < width; j += kTileColumns) {
      double upper[kTileColumns] = {}, lower[kTileColumns] = {};
      for (int k = 0; k < depth; ++k) {
        for (int c = 0; c < kTileColumns; ++c) upper[c] += rows[i][k] * matrix[k * width + j + c];
        for (int c = 0; c < kTileColumns; ++c) lower[c] += rows[i + 1][k] * matrix[k * width + j + c];
      }
      std::copy_n(upper, kTileColumns, product + i * width + j);
      std::copy_n(lower, kTileColumns, product + (i + 1) * width + j);
    }
  }
}

inline void combineLines(const double* lines, int width, const int* listed, const double* weights, int count,
                         double* sum) {
  for (int j = 0; j < width; j += kTileColumns) {
    double tile[kTileColumns] = {};
    for (int k = 0; k < count; ++k) {
      for (int c = 0; c < kTileColumns; ++c) tile[c] += weights[k] * lines[listed[k] * width + j + c];
    }
    std::copy_n(tile, kTileColumns, sum + j);
  }
}

inline void subtractFromLines(double* lines, int width, const int* listed, const double* weights, int count,
                              const double* vector) {
  for (int k = 0; k < count; ++k) subtractMultiple(lines + listed[k] * width, weights[k], vector, width);
}

inline void combineFloats(const float* lines, const int* listed, const float* weights, int count, float* sum) {
  float tile[kFloatTile] = {};
  for (int k = 0; k < count; ++k) {
    for (int c = 0; c < kFloatTile; ++c) tile[c] += weights[k] * lines[listed[k] * kFloatTile + c];
  }
  std::copy_n(tile, kFloatTile, sum);
}

inline void findHighestLines(const MovedLines& lines, float* highest, int* chosen) {
  const auto [bases, offsets, weights, moves, count, depth, width] = lines;
  std::fill_n(highest, width, -std::numeric_limits<float>::infinity());
  std::fill_n(chosen, width, -1);
  for (int i = 0; i < count; ++i) {
    for (int j = 0; j < width; ++j) {
      float entry = bases[i] + offsets[i * width + j];
      for (int k = 0; k < depth; ++k) entry += weights[i * depth + k] * moves[k * width + j];
      chosen[j] = entry > highest[j] ? i : chosen[j];
      highest[j] = entry > highest[j] ? entry : highest[j];
    }
  }
}

// For each mask of four lanes: the lanes that are set, packed to the front, and their number.
struct PackTable {
  alignas(16) int lanes[16][4] = {};
  int count[16] = {};

  constexpr PackTable() {
    for (int mask = 0; mask < 16; ++mask) {
      for (int lane = 0; lane < 4; ++lane) {
        if (mask >> lane & 1) lanes[mask][count[mask]++] = lane;
      }
    }
  }
};

}  // namespace lshaped::portable
