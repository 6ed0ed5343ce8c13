#include "sparse/portable_lanes.hpp"

#ifdef __wasm_simd128__
#include <wasm_simd128.h>

namespace lshaped {
namespace {

// Four lanes are two vectors. The compiler finds the lanes of the other loops by itself.
inline unsigned maskOf(v128_t front, v128_t back) {
  return wasm_i32x4_bitmask(wasm_i32x4_shuffle(front, back, 0, 2, 4, 6));
}

inline int listLanes(unsigned mask, int first, int* found) {
  static constexpr portable::PackTable kPack;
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
  return count + portable::findProductsFrom(k, a, b, sign, threshold, size, found + count);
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
  return count + portable::findNonzerosFrom(k, values, tiny, size, found + count);
}

inline Mask satisfyRowWasm(const Polyhedron& polyhedron, int row, const double* bundle, int stride) {
  const SparseMatrix& rows = polyhedron.rows;
  v128_t sum[kBundle / 2] = {};
  for (int k = rows.start[row]; k < rows.start[row + 1]; ++k) {
    const v128_t weight = wasm_f64x2_splat(rows.value[k]);
    for (int i = 0; i < kBundle / 2; ++i) {
      sum[i] = wasm_f64x2_add(sum[i], wasm_f64x2_mul(weight, wasm_v128_load(bundle + rows.index[k] * stride + 2 * i)));
    }
  }
  const v128_t lower = wasm_f64x2_splat(polyhedron.lower[row]), upper = wasm_f64x2_splat(polyhedron.upper[row]);
  for (v128_t& pair : sum) pair = wasm_v128_and(wasm_f64x2_ge(pair, lower), wasm_f64x2_le(pair, upper));
  Mask satisfied = 0;
  for (int i = 0; i < kBundle / 4; ++i) satisfied |= maskOf(sum[2 * i], sum[2 * i + 1]) << 4 * i;
  return satisfied;
}

// Each works on the `kCount` vectors from place j on, which stay in registers.
template <int kCount>
inline void combineAt(int j, const double* lines, int width, const int* listed, const double* weights, int count,
                      double* sum) {
  v128_t tile[kCount] = {};
  for (int k = 0; k < count; ++k) {
    const v128_t weight = wasm_v128_load64_splat(weights + k);
    const v128_t* line = reinterpret_cast<const v128_t*>(lines + listed[k] * width + j);
    for (int c = 0; c < kCount; ++c)
      tile[c] = wasm_f64x2_add(tile[c], wasm_f64x2_mul(weight, wasm_v128_load(line + c)));
  }
  for (int c = 0; c < kCount; ++c) wasm_v128_store(sum + j + 2 * c, tile[c]);
}

void combineLinesWasm(const double* lines, int width, const int* listed, const double* weights, int count,
                      double* sum) {
  int j = 0;
  for (; j + 16 <= width; j += 16) combineAt<8>(j, lines, width, listed, weights, count, sum);
  if (j < width) combineAt<4>(j, lines, width, listed, weights, count, sum);
}

template <int kCount>
inline void findHighestAt(int j, const MovedLines& lines, float* highest, int* chosen) {
  const auto [bases, offsets, weights, moves, count, depth, width] = lines;
  v128_t best[kCount], line[kCount];
  for (int c = 0; c < kCount; ++c) {
    best[c] = wasm_f32x4_splat(-std::numeric_limits<float>::infinity());
    line[c] = wasm_i32x4_splat(-1);
  }
  for (int i = 0; i < count; ++i) {
    v128_t entry[kCount];
    const v128_t base = wasm_v128_load32_splat(bases + i), here = wasm_i32x4_splat(i);
    for (int c = 0; c < kCount; ++c) entry[c] = wasm_f32x4_add(base, wasm_v128_load(offsets + i * width + j + 4 * c));
    for (int k = 0; k < depth; ++k) {
      const v128_t weight = wasm_v128_load32_splat(weights + i * depth + k);
      for (int c = 0; c < kCount; ++c)
        entry[c] = wasm_f32x4_add(entry[c], wasm_f32x4_mul(weight, wasm_v128_load(moves + k * width + j + 4 * c)));
    }
    // The lines ascend, so the greatest that was ever a new best is the last.
    for (int c = 0; c < kCount; ++c) {
      line[c] = wasm_i32x4_max(line[c], wasm_v128_or(here, wasm_v128_not(wasm_f32x4_gt(entry[c], best[c]))));
      best[c] = wasm_f32x4_pmax(best[c], entry[c]);
    }
  }
  for (int c = 0; c < kCount; ++c) {
    wasm_v128_store(highest + j + 4 * c, best[c]);
    wasm_v128_store(chosen + j + 4 * c, line[c]);
  }
}

void findHighestLinesWasm(const MovedLines& lines, float* highest, int* chosen) {
  int j = 0;
  for (; j + 16 <= lines.width; j += 16) findHighestAt<4>(j, lines, highest, chosen);
  if (j < lines.width) findHighestAt<2>(j, lines, highest, chosen);
}

}  // namespace

void useWasmVectors(Lanes& form) {
  form.findProductsAbove = findProductsAboveWasm;
  form.findNonzeros = findNonzerosWasm;
  form.findInside = portable::findInside<satisfyRowWasm>;
  form.combineLines = combineLinesWasm;
  form.findHighestLines = findHighestLinesWasm;
}

}  // namespace lshaped
#endif
