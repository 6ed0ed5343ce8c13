#include "sparse/portable_lanes.hpp"

#ifdef LSHAPED_X86
#include <immintrin.h>
#define LSHAPED_AVX2 __attribute__((target("avx2"), flatten))

namespace lshaped {
namespace {

LSHAPED_AVX2 void eliminateBelowAvx2(double* column, int height, int count, int stride) {
  portable::eliminateBelow(column, height, count, stride);
}

LSHAPED_AVX2 void subtractMultipleAvx2(double* from, double multiple, const double* values, int size) {
  portable::subtractMultiple(from, multiple, values, size);
}

// Writes the places of the chosen lanes, the first of which is `first`, and returns their number.
LSHAPED_AVX2 inline int listLanes(__m256d chosen, int first, int* found) {
  static constexpr portable::PackTable kPack;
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
  return count + portable::findProductsFrom(k, a, b, sign, threshold, size, found + count);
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
  return count + portable::findNonzerosFrom(k, values, tiny, size, found + count);
}

LSHAPED_AVX2 int findDifferencesAvx2(const std::uint8_t* a, const std::uint8_t* b, int size, int* found) {
  const auto load = [](const std::uint8_t* at) { return reinterpret_cast<const __m256i*>(at); };
  int count = 0, k = 0;
  for (; k + 64 <= size; k += 64) {
    Word same = 0;
    for (const int half : {0, 32}) {
      const __m256i equal =
          _mm256_cmpeq_epi8(_mm256_loadu_si256(load(a + k + half)), _mm256_loadu_si256(load(b + k + half)));
      same |= Word{static_cast<std::uint32_t>(_mm256_movemask_epi8(equal))} << half;
    }
    for (Word bits = ~same; bits; bits &= bits - 1) found[count++] = k + lowestBit(bits);
  }
  return count + portable::findDifferencesFrom(k, a, b, size, found + count);
}

LSHAPED_AVX2 int findEqualAvx2(const std::uint16_t* values, int wanted, int size, int* found) {
  const __m256i target = _mm256_set1_epi16(static_cast<short>(wanted));
  int count = 0, k = 0;
  for (; k + 64 <= size; k += 64) {
    Word equal = 0;
    for (const int half : {0, 32}) {
      const __m256i* at = reinterpret_cast<const __m256i*>(values + k + half);
      const __m256i packed = _mm256_packs_epi16(_mm256_cmpeq_epi16(_mm256_loadu_si256(at), target),
                                                _mm256_cmpeq_epi16(_mm256_loadu_si256(at + 1), target));
      // Packing interleaves the quarters of its two vectors.
      equal |= Word{static_cast<std::uint32_t>(_mm256_movemask_epi8(_mm256_permute4x64_epi64(packed, 0xd8)))} << half;
    }
    for (; equal; equal &= equal - 1) found[count++] = k + lowestBit(equal);
  }
  return count + portable::findEqualFrom(k, values, wanted, size, found + count);
}

LSHAPED_AVX2 inline Mask satisfyRowAvx2(const Polyhedron& polyhedron, int row, const double* bundle, int stride) {
  const SparseMatrix& rows = polyhedron.rows;
  __m256d sum[kBundle / 4] = {};
  for (int k = rows.start[row]; k < rows.start[row + 1]; ++k) {
    for (int i = 0; i < kBundle / 4; ++i)
      sum[i] += rows.value[k] * _mm256_loadu_pd(bundle + rows.index[k] * stride + 4 * i);
  }
  const __m256d lower = _mm256_set1_pd(polyhedron.lower[row]), upper = _mm256_set1_pd(polyhedron.upper[row]);
  Mask satisfied = 0;
  for (int i = 0; i < kBundle / 4; ++i) {
    const __m256d both =
        _mm256_and_pd(_mm256_cmp_pd(sum[i], lower, _CMP_GE_OQ), _mm256_cmp_pd(sum[i], upper, _CMP_LE_OQ));
    satisfied |= static_cast<Mask>(_mm256_movemask_pd(both)) << 4 * i;
  }
  return satisfied;
}

LSHAPED_AVX2 void findInsideAvx2(const Polyhedron& polyhedron, const double* points, int stride, int bundles,
                                 const Mask* candidates, Mask* inside) {
  portable::findInside<satisfyRowAvx2>(polyhedron, points, stride, bundles, candidates, inside);
}

LSHAPED_AVX2 double sumChosenAvx2(const double* a, const double* b, const Mask* chosen, int bundles) {
  static constexpr portable::BitTable kTable;
  __m256d low = _mm256_setzero_pd(), high = low;
  for (int bundle = 0; bundle < bundles; ++bundle) {
    Mask mask = chosen[bundle];
    if (!mask) continue;
    for (int k = bundle * kBundle, end = k + kBundle; k < end; k += 8, mask >>= 8) {
      const __m256d front = _mm256_load_pd(kTable.bits[mask & 15]) * _mm256_loadu_pd(a + k);
      const __m256d back = _mm256_load_pd(kTable.bits[mask >> 4 & 15]) * _mm256_loadu_pd(a + k + 4);
      low += b ? front * _mm256_loadu_pd(b + k) : front;
      high += b ? back * _mm256_loadu_pd(b + k + 4) : back;
    }
  }
  const __m256d sum = low + high;
  return (sum[0] + sum[2]) + (sum[1] + sum[3]);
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

LSHAPED_AVX2 void combineFloatsAvx2(const float* lines, const int* listed, const float* weights, int count,
                                    float* sum) {
  __m256 tile[kFloatTile / 8] = {};
  for (int k = 0; k < count; ++k) {
    const __m256 weight = _mm256_set1_ps(weights[k]);
    for (int c = 0; c < kFloatTile / 8; ++c)
      tile[c] += weight * _mm256_loadu_ps(lines + listed[k] * kFloatTile + 8 * c);
  }
  for (int c = 0; c < kFloatTile / 8; ++c) _mm256_storeu_ps(sum + 8 * c, tile[c]);
}

template <int kCount>
LSHAPED_AVX2 inline void findHighestAt(int j, const MovedLines& lines, float* highest, int* chosen) {
  const auto [bases, offsets, weights, moves, count, depth, width] = lines;
  __m256 best[kCount], line[kCount];
  for (int c = 0; c < kCount; ++c) {
    best[c] = _mm256_set1_ps(-std::numeric_limits<float>::infinity());
    line[c] = _mm256_castsi256_ps(_mm256_set1_epi32(-1));
  }
  for (int i = 0; i < count; ++i) {
    __m256 entry[kCount];
    for (int c = 0; c < kCount; ++c) entry[c] = bases[i] + _mm256_loadu_ps(offsets + i * width + j + 8 * c);
    for (int k = 0; k < depth; ++k) {
      for (int c = 0; c < kCount; ++c)
        entry[c] += weights[i * depth + k] * _mm256_loadu_ps(moves + k * width + j + 8 * c);
    }
    const __m256 here = _mm256_castsi256_ps(_mm256_set1_epi32(i));
    for (int c = 0; c < kCount; ++c) {
      line[c] = _mm256_blendv_ps(line[c], here, _mm256_cmp_ps(entry[c], best[c], _CMP_GT_OQ));
      best[c] = _mm256_max_ps(entry[c], best[c]);
    }
  }
  for (int c = 0; c < kCount; ++c) {
    _mm256_storeu_ps(highest + j + 8 * c, best[c]);
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(chosen + j + 8 * c), _mm256_castps_si256(line[c]));
  }
}

LSHAPED_AVX2 void findHighestLinesAvx2(const MovedLines& lines, float* highest, int* chosen) {
  int j = 0;
  for (; j + 32 <= lines.width; j += 32) findHighestAt<4>(j, lines, highest, chosen);
  if (j + 24 == lines.width) findHighestAt<3>(j, lines, highest, chosen);
  if (j + 16 == lines.width) findHighestAt<2>(j, lines, highest, chosen);
  if (j + 8 == lines.width) findHighestAt<1>(j, lines, highest, chosen);
}

}  // namespace

void useAvx2(Lanes& form) {
  form.eliminateBelow = eliminateBelowAvx2;
  form.subtractMultiple = subtractMultipleAvx2;
  form.findProductsAbove = findProductsAboveAvx2;
  form.findNonzeros = findNonzerosAvx2;
  form.findDifferences = findDifferencesAvx2;
  form.findEqual = findEqualAvx2;
  form.findInside = findInsideAvx2;
  form.sumChosen = sumChosenAvx2;
  form.multiplyTile = multiplyTileAvx2;
  form.combineLines = combineLinesAvx2;
  form.subtractFromLines = subtractFromLinesAvx2;
  form.combineFloats = combineFloatsAvx2;
  form.findHighestLines = findHighestLinesAvx2;
}

}  // namespace lshaped
#endif
