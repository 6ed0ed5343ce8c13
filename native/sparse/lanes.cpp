#include "sparse/lanes.hpp"

#if defined(__x86_64__) && defined(__GNUC__)
#include <immintrin.h>
#define LSHAPED_AVX2 __attribute__((target("avx2"), flatten))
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

inline unsigned satisfyRow(const Polyhedron& polyhedron, int row, const double* bundle) {
  const SparseMatrix& rows = polyhedron.rows;
  double sum[kBundle] = {};
  for (int k = rows.start[row]; k < rows.start[row + 1]; ++k) {
    for (int i = 0; i < kBundle; ++i) sum[i] += rows.value[k] * bundle[rows.index[k] * kBundle + i];
  }
  unsigned satisfied = 0;
  for (int i = 0; i < kBundle; ++i) {
    satisfied |= static_cast<unsigned>((sum[i] >= polyhedron.lower[row]) & (sum[i] <= polyhedron.upper[row])) << i;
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

#ifdef LSHAPED_AVX2
LSHAPED_AVX2 void eliminateBelowAvx2(double* column, int height, int count, int stride) {
  eliminateBelow(column, height, count, stride);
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
#endif

}  // namespace

const Lanes& portableLanes() {
  static constexpr Lanes kPortable{eliminateBelow, findInside<satisfyRow>};
  return kPortable;
}

const Lanes& lanes() {
#ifdef LSHAPED_AVX2
  static constexpr Lanes kAvx2{eliminateBelowAvx2, findInsideAvx2};
  if (__builtin_cpu_supports("avx2")) return kAvx2;
#endif
  return portableLanes();
}

}  // namespace lshaped
