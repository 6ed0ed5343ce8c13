#include "sparse/portable_lanes.hpp"

#ifdef LSHAPED_X86
#include <immintrin.h>
#define LSHAPED_AVX512 __attribute__((target("avx512f,avx512vl,avx512bw,avx512dq,popcnt"), flatten))

namespace lshaped {
namespace {

// The lanes that hold one of the next `left` entries.
LSHAPED_AVX512 inline __mmask8 upTo(int left) { return static_cast<__mmask8>(left < 8 ? (1 << left) - 1 : 0xff); }

// Calls choose(k, lanes) for each eight entries from k on, and lists those that it returns.
template <class Choose>
LSHAPED_AVX512 inline int listChosen(int size, int* found, Choose choose) {
  __m256i places = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7);
  int* next = found;
  int k = 0;
  for (; k + 8 <= size; k += 8, places = _mm256_add_epi32(places, _mm256_set1_epi32(8))) {
    const __mmask8 chosen = choose(k, __mmask8{0xff});
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(next), _mm256_mask_compress_epi32(places, chosen, places));
    next += __builtin_popcountll(chosen);
  }
  const __mmask8 last = upTo(size - k), chosen = choose(k, last);
  _mm256_mask_storeu_epi32(next, last, _mm256_mask_compress_epi32(places, chosen, places));
  return static_cast<int>(next - found) + __builtin_popcountll(chosen);
}

LSHAPED_AVX512 int findProductsAboveAvx512(const double* a, const double* b, double sign, double threshold, int size,
                                           int* found) {
  return listChosen(size, found, [=](int k, __mmask8 lanes) LSHAPED_AVX512 {
    const __m512d product = sign * _mm512_maskz_loadu_pd(lanes, a + k) * _mm512_maskz_loadu_pd(lanes, b + k);
    return _mm512_mask_cmp_pd_mask(lanes, product, _mm512_set1_pd(threshold), _CMP_GT_OQ);
  });
}

LSHAPED_AVX512 int findNonzerosAvx512(double* values, double tiny, int size, int* found) {
  return listChosen(size, found, [=](int k, __mmask8 lanes) LSHAPED_AVX512 {
    const __m512d value = _mm512_maskz_loadu_pd(lanes, values + k);
    const __mmask8 kept = _mm512_mask_cmp_pd_mask(lanes, _mm512_abs_pd(value), _mm512_set1_pd(tiny), _CMP_NLE_UQ);
    _mm512_mask_storeu_pd(values + k, lanes, _mm512_maskz_mov_pd(kept, value));
    return kept;
  });
}

LSHAPED_AVX512 void subtractMultipleAvx512(double* from, double multiple, const double* values, int size) {
  int k = 0;
  for (; k + 8 <= size; k += 8)
    _mm512_storeu_pd(from + k, _mm512_loadu_pd(from + k) - multiple * _mm512_loadu_pd(values + k));
  portable::subtractMultiple(from + k, multiple, values + k, size - k);
}

LSHAPED_AVX512 inline Mask satisfyRowAvx512(const Polyhedron& polyhedron, int row, const double* bundle, int stride) {
  const SparseMatrix& rows = polyhedron.rows;
  __m512d sum[kBundle / 8] = {};
  for (int k = rows.start[row]; k < rows.start[row + 1]; ++k) {
    for (int i = 0; i < kBundle / 8; ++i)
      sum[i] += rows.value[k] * _mm512_loadu_pd(bundle + rows.index[k] * stride + 8 * i);
  }
  Mask satisfied = 0;
  for (int i = 0; i < kBundle / 8; ++i) {
    const __mmask8 above = _mm512_cmp_pd_mask(sum[i], _mm512_set1_pd(polyhedron.lower[row]), _CMP_GE_OQ);
    satisfied |= Mask{_mm512_mask_cmp_pd_mask(above, sum[i], _mm512_set1_pd(polyhedron.upper[row]), _CMP_LE_OQ)}
                 << 8 * i;
  }
  return satisfied;
}

LSHAPED_AVX512 void findInsideAvx512(const Polyhedron& polyhedron, const double* points, int stride, int bundles,
                                     const Mask* candidates, Mask* inside) {
  portable::findInside<satisfyRowAvx512>(polyhedron, points, stride, bundles, candidates, inside);
}

// Calls work(count, j) for stretches of `count` vectors from column j on, which cover the width. The count is a
// constant of at most `kMost`, so that the vectors stay in registers.
template <int kMost, class Work>
LSHAPED_AVX512 inline void inStretches(int j, int width, Work work) {
  for (; j + 8 * kMost <= width; j += 8 * kMost) work(std::integral_constant<int, kMost>{}, j);
  if constexpr (kMost > 1) inStretches<kMost - 1>(j, width, work);
}

LSHAPED_AVX512 void multiplyTileAvx512(const double* const* rows, const double* matrix, int depth, int width,
                                       double* product) {
  inStretches<3>(0, width, [=](auto vectors, int j) LSHAPED_AVX512 {
    __m512d tile[kTileRows][vectors] = {};
    for (int k = 0; k < depth; ++k) {
      for (int i = 0; i < kTileRows; ++i) {
        for (int c = 0; c < vectors; ++c) tile[i][c] += rows[i][k] * _mm512_loadu_pd(matrix + k * width + j + 8 * c);
      }
    }
    for (int i = 0; i < kTileRows; ++i) {
      for (int c = 0; c < vectors; ++c) _mm512_storeu_pd(product + i * width + j + 8 * c, tile[i][c]);
    }
  });
}

LSHAPED_AVX512 void combineLinesAvx512(const double* lines, int width, const int* listed, const double* weights,
                                       int count, double* sum) {
  inStretches<10>(0, width, [=](auto vectors, int j) LSHAPED_AVX512 {
    __m512d tile[vectors] = {};
    for (int k = 0; k < count; ++k) {
      for (int c = 0; c < vectors; ++c) tile[c] += weights[k] * _mm512_loadu_pd(lines + listed[k] * width + j + 8 * c);
    }
    for (int c = 0; c < vectors; ++c) _mm512_storeu_pd(sum + j + 8 * c, tile[c]);
  });
}

LSHAPED_AVX512 void subtractFromLinesAvx512(double* lines, int width, const int* listed, const double* weights,
                                            int count, const double* vector) {
  inStretches<10>(0, width, [=](auto vectors, int j) LSHAPED_AVX512 {
    __m512d tile[vectors];
    for (int c = 0; c < vectors; ++c) tile[c] = _mm512_loadu_pd(vector + j + 8 * c);
    for (int k = 0; k < count; ++k) {
      double* line = lines + listed[k] * width + j;
      const double weight = weights[k];
      for (int c = 0; c < vectors; ++c)
        _mm512_storeu_pd(line + 8 * c, _mm512_loadu_pd(line + 8 * c) - weight * tile[c]);
    }
  });
}

}  // namespace

void useAvx512(Lanes& form) {
  form.subtractMultiple = subtractMultipleAvx512;
  form.findProductsAbove = findProductsAboveAvx512;
  form.findNonzeros = findNonzerosAvx512;
  form.findInside = findInsideAvx512;
  form.multiplyTile = multiplyTileAvx512;
  form.combineLines = combineLinesAvx512;
  form.subtractFromLines = subtractFromLinesAvx512;
}

}  // namespace lshaped
#endif
