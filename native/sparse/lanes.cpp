#include "sparse/lanes.hpp"

#if defined(__x86_64__) && defined(__GNUC__)
#include <immintrin.h>
#define LSHAPED_AVX2 __attribute__((target("avx2"), flatten))
#elif defined(__wasm_simd128__)
#include <wasm_simd128.h>
#endif

namespace lshaped {
namespace {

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

int findProductsAbove(const double* a, const double* b, double sign, double threshold, int size, int* found) {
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

int findNonzeros(double* values, double tiny, int size, int* found) {
  return findNonzerosFrom(0, values, tiny, size, found);
}

inline unsigned satisfyRow(const Polyhedron& polyhedron, int row, const double* bundle) {
  const SparseMatrix& rows = polyhedron.rows;
  double sum[kBundle] = {};
  for (int k = rows.start[row]; k < rows.start[row + 1]; ++k) {
    for (int i = 0; i < kBundle; ++i) sum[i] += rows.value[k] * bundle[rows.index[k] * kBundle + i];
  }
  unsigned satisfied = 0;
  for (int i = 0; i < kBundle; ++i) {
    const unsigned above = sum[i] >= polyhedron.lower[row], below = sum[i] <= polyhedron.upper[row];
    satisfied |= (above & below) << i;
  }
  return satisfied;
}

// Neighbouring points tend to fail the same row, so each bundle starts at the row that ended the last.
template <unsigned (*kSatisfy)(const Polyhedron&, int, const double*)>
inline void findInside(const Polyhedron& polyhedron, const double* points, int dimension, int bundles,
                       const std::uint8_t* candidates, std::uint8_t* inside) {
  const int rows = polyhedron.rows.lines();
  for (int b = 0, row = 0; b < bundles; ++b) {
    const double* bundle = points + static_cast<std::size_t>(b) * dimension * kBundle;
    unsigned alive = candidates[b];
    for (int tested = 0; alive && tested < rows; ++tested) {
      alive &= kSatisfy(polyhedron, row, bundle);
      if (alive && ++row == rows) row = 0;
    }
    inside[b] = static_cast<std::uint8_t>(alive);
  }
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

#ifdef LSHAPED_AVX2
LSHAPED_AVX2 void eliminateBelowAvx2(double* column, int height, int count, int stride) {
  eliminateBelow(column, height, count, stride);
}

LSHAPED_AVX2 void subtractMultipleAvx2(double* from, double multiple, const double* values, int size) {
  subtractMultiple(from, multiple, values, size);
}

// Writes the places of the chosen lanes, the first of which is `first`, and returns their number.
LSHAPED_AVX2 inline int listLanes(__m256d chosen, int first, int* found) {
  static constexpr PackTable kPack;
  const int mask = _mm256_movemask_pd(chosen);
  const __m128i packed = _mm_load_si128(reinterpret_cast<const __m128i*>(kPack.lanes[mask]));
  _mm_storeu_si128(reinterpret_cast<__m128i*>(found), _mm_add_epi32(packed, _mm_set1_epi32(first)));
  return kPack.count[mask];
}

LSHAPED_AVX2 int findProductsAboveAvx2(const double* a, const double* b, double sign, double threshold, int size,
                                       int* found) {
  int count = 0, k = 0;
  for (; k + 4 <= size; k += 4) {
    const __m256d product = _mm256_set1_pd(sign) * _mm256_loadu_pd(a + k) * _mm256_loadu_pd(b + k);
    count += listLanes(_mm256_cmp_pd(product, _mm256_set1_pd(threshold), _CMP_GT_OQ), k, found + count);
  }
  return count + findProductsFrom(k, a, b, sign, threshold, size, found + count);
}

LSHAPED_AVX2 int findNonzerosAvx2(double* values, double tiny, int size, int* found) {
  int count = 0, k = 0;
  for (; k + 4 <= size; k += 4) {
    const __m256d value = _mm256_loadu_pd(values + k);
    const __m256d kept =
        _mm256_cmp_pd(_mm256_andnot_pd(_mm256_set1_pd(-0.0), value), _mm256_set1_pd(tiny), _CMP_NLE_UQ);
    _mm256_storeu_pd(values + k, _mm256_and_pd(value, kept));
    count += listLanes(kept, k, found + count);
  }
  return count + findNonzerosFrom(k, values, tiny, size, found + count);
}

LSHAPED_AVX2 inline unsigned satisfyRowAvx2(const Polyhedron& polyhedron, int row, const double* bundle) {
  const SparseMatrix& rows = polyhedron.rows;
  __m256d front = _mm256_setzero_pd(), back = front;
  for (int k = rows.start[row]; k < rows.start[row + 1]; ++k) {
    const __m256d weight = _mm256_set1_pd(rows.value[k]);
    front += weight * _mm256_loadu_pd(bundle + rows.index[k] * kBundle);
    back += weight * _mm256_loadu_pd(bundle + rows.index[k] * kBundle + 4);
  }
  const __m256d lower = _mm256_set1_pd(polyhedron.lower[row]), upper = _mm256_set1_pd(polyhedron.upper[row]);
  front = _mm256_and_pd(_mm256_cmp_pd(front, lower, _CMP_GE_OQ), _mm256_cmp_pd(front, upper, _CMP_LE_OQ));
  back = _mm256_and_pd(_mm256_cmp_pd(back, lower, _CMP_GE_OQ), _mm256_cmp_pd(back, upper, _CMP_LE_OQ));
  return static_cast<unsigned>(_mm256_movemask_pd(front) | _mm256_movemask_pd(back) << 4);
}

LSHAPED_AVX2 void findInsideAvx2(const Polyhedron& polyhedron, const double* points, int dimension, int bundles,
                                 const std::uint8_t* candidates, std::uint8_t* inside) {
  findInside<satisfyRowAvx2>(polyhedron, points, dimension, bundles, candidates, inside);
}

LSHAPED_AVX2 void multiplyTileAvx2(const double* const* rows, const double* matrix, int depth, int width,
                                   double* product) {
  for (int j = 0; j < width; j += kTileColumns) {
    __m256d front[kTileRows] = {}, back[kTileRows] = {};
    for (int k = 0; k < depth; ++k) {
      const double* line = matrix + k * width + j;
      for (int i = 0; i < kTileRows; ++i) {
        const __m256d entry = _mm256_set1_pd(rows[i][k]);
        front[i] += entry * _mm256_loadu_pd(line);
        back[i] += entry * _mm256_loadu_pd(line + 4);
      }
    }
    for (int i = 0; i < kTileRows; ++i) {
      _mm256_storeu_pd(product + i * width + j, front[i]);
      _mm256_storeu_pd(product + i * width + j + 4, back[i]);
    }
  }
}

// The same for the `kCount` vectors of four lanes from column j on, which stay in registers.
template <int kCount>
LSHAPED_AVX2 inline void combineAt(int j, const double* lines, int width, const int* listed, const double* weights,
                                   int count, double* sum) {
  __m256d tile[kCount] = {};
  for (int k = 0; k < count; ++k) {
    const __m256d weight = _mm256_set1_pd(weights[k]);
    for (int c = 0; c < kCount; ++c) tile[c] += weight * _mm256_loadu_pd(lines + listed[k] * width + j + 4 * c);
  }
  for (int c = 0; c < kCount; ++c) _mm256_storeu_pd(sum + j + 4 * c, tile[c]);
}

LSHAPED_AVX2 void combineLinesAvx2(const double* lines, int width, const int* listed, const double* weights, int count,
                                   double* sum) {
  int j = 0;
  for (; j + 24 <= width; j += 24) combineAt<6>(j, lines, width, listed, weights, count, sum);
  for (; j < width; j += 8) combineAt<2>(j, lines, width, listed, weights, count, sum);
}

template <int kCount>
LSHAPED_AVX2 inline void subtractAt(int j, double* lines, int width, const int* listed, const double* weights,
                                    int count, const double* vector) {
  __m256d tile[kCount];
  for (int c = 0; c < kCount; ++c) tile[c] = _mm256_loadu_pd(vector + j + 4 * c);
  for (int k = 0; k < count; ++k) {
    const __m256d weight = _mm256_set1_pd(weights[k]);
    double* line = lines + listed[k] * width + j;
    for (int c = 0; c < kCount; ++c) _mm256_storeu_pd(line + 4 * c, _mm256_loadu_pd(line + 4 * c) - weight * tile[c]);
  }
}

LSHAPED_AVX2 void subtractFromLinesAvx2(double* lines, int width, const int* listed, const double* weights, int count,
                                        const double* vector) {
  int j = 0;
  for (; j + 24 <= width; j += 24) subtractAt<6>(j, lines, width, listed, weights, count, vector);
  for (; j < width; j += 8) subtractAt<2>(j, lines, width, listed, weights, count, vector);
}
#elif defined(__wasm_simd128__)
// The same, with four lanes in two vectors. The compiler finds the lanes of the other loops by itself.
inline unsigned maskOf(v128_t front, v128_t back) {
  return wasm_i32x4_bitmask(wasm_i32x4_shuffle(front, back, 0, 2, 4, 6));
}

inline int listLanes(unsigned mask, int first, int* found) {
  static constexpr PackTable kPack;
  wasm_v128_store(found, wasm_i32x4_add(wasm_v128_load(kPack.lanes[mask]), wasm_i32x4_splat(first)));
  return kPack.count[mask];
}

int findProductsAboveWasm(const double* a, const double* b, double sign, double threshold, int size, int* found) {
  const auto above = [&](int k) {
    const v128_t signedA = wasm_f64x2_mul(wasm_f64x2_splat(sign), wasm_v128_load(a + k));
    return wasm_f64x2_gt(wasm_f64x2_mul(signedA, wasm_v128_load(b + k)), wasm_f64x2_splat(threshold));
  };
  int count = 0, k = 0;
  for (; k + 4 <= size; k += 4) count += listLanes(maskOf(above(k), above(k + 2)), k, found + count);
  return count + findProductsFrom(k, a, b, sign, threshold, size, found + count);
}

int findNonzerosWasm(double* values, double tiny, int size, int* found) {
  const auto zeroTiny = [&](int k) {
    const v128_t value = wasm_v128_load(values + k);
    const v128_t dropped = wasm_f64x2_le(wasm_f64x2_abs(value), wasm_f64x2_splat(tiny));
    wasm_v128_store(values + k, wasm_v128_andnot(value, dropped));
    return dropped;
  };
  int count = 0, k = 0;
  for (; k + 4 <= size; k += 4) count += listLanes(maskOf(zeroTiny(k), zeroTiny(k + 2)) ^ 15, k, found + count);
  return count + findNonzerosFrom(k, values, tiny, size, found + count);
}

inline unsigned satisfyRowWasm(const Polyhedron& polyhedron, int row, const double* bundle) {
  const SparseMatrix& rows = polyhedron.rows;
  v128_t sum[kBundle / 2] = {};
  for (int k = rows.start[row]; k < rows.start[row + 1]; ++k) {
    const v128_t weight = wasm_f64x2_splat(rows.value[k]);
    for (int i = 0; i < kBundle / 2; ++i) {
      sum[i] = wasm_f64x2_add(sum[i], wasm_f64x2_mul(weight, wasm_v128_load(bundle + rows.index[k] * kBundle + 2 * i)));
    }
  }
  const v128_t lower = wasm_f64x2_splat(polyhedron.lower[row]), upper = wasm_f64x2_splat(polyhedron.upper[row]);
  for (v128_t& pair : sum) pair = wasm_v128_and(wasm_f64x2_ge(pair, lower), wasm_f64x2_le(pair, upper));
  return maskOf(sum[0], sum[1]) | maskOf(sum[2], sum[3]) << 4;
}
#endif

}  // namespace

const Lanes& portableLanes() {
  static constexpr Lanes kPortable{eliminateBelow,         subtractMultiple, findProductsAbove, findNonzeros,
                                   findInside<satisfyRow>, multiplyTile,     combineLines,      subtractFromLines};
  return kPortable;
}

const Lanes& lanes() {
#ifdef LSHAPED_AVX2
  static constexpr Lanes kAvx2{eliminateBelowAvx2, subtractMultipleAvx2, findProductsAboveAvx2, findNonzerosAvx2,
                               findInsideAvx2,     multiplyTileAvx2,     combineLinesAvx2,      subtractFromLinesAvx2};
  if (__builtin_cpu_supports("avx2")) return kAvx2;
#elif defined(__wasm_simd128__)
  static constexpr Lanes kWasm{eliminateBelow,   subtractMultiple,           findProductsAboveWasm,
                               findNonzerosWasm, findInside<satisfyRowWasm>, multiplyTile,
                               combineLines,     subtractFromLines};
  return kWasm;
#endif
  return portableLanes();
}

}  // namespace lshaped
