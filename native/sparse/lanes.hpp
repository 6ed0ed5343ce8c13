// The loops that run in vector lanes. Each has a portable form, and may have others for AVX2 and AVX-512, which x86
// chooses at run time, and for WebAssembly. All do the same operations in the same order, so the processor never
// changes a result.
#pragma once

#include <cstdint>

#include "sparse/sparse.hpp"

namespace lshaped {

// Points are tested in bundles of this many, with a bit for each in a mask.
constexpr int kBundle = 32;
using Mask = std::uint32_t;

// Dense products are formed in tiles of this size, which fit in the registers.
constexpr int kTileRows = 4, kTileColumns = 8;
// Lines in single precision have this many entries.
constexpr int kFloatTile = 32;

// The set of points v with lower[r] <= line r of `rows` times v <= upper[r] for every r.
struct Polyhedron {
  SparseMatrix rows;
  std::vector<double> lower, upper;
};

// `count` lines of `width` entries, a multiple of `kTileColumns`. Line i is `bases[i]`, plus line i of `offsets`, plus
// the `depth` lines of `moves` times its own `depth` weights.
struct MovedLines {
  const float *bases, *offsets, *weights, *moves;
  int count, depth, width;
};

struct Lanes {
  // One step of dense elimination. `column` holds the pivot and then `height - 1` multipliers; each of the `count`
  // columns that follow at intervals of `stride` loses its top entry times the multipliers.
  void (*eliminateBelow)(double* column, int height, int count, int stride);

  // from -= multiple * values
  void (*subtractMultiple)(double* from, double multiple, const double* values, int size);

  // Lists each k with sign * a[k] * b[k] > threshold, and returns their number. `found` has room for size + 4.
  int (*findProductsAbove)(const double* a, const double* b, double sign, double threshold, int size, int* found);

  // Zeroes the values of size at most `tiny`, lists the rest and returns their number. `found` has room for size + 4.
  int (*findNonzeros)(double* values, double tiny, int size, int* found);

  // Lists each k with a[k] != b[k], and returns their number. `found` has room for size + 4.
  int (*findDifferences)(const std::uint8_t* a, const std::uint8_t* b, int size, int* found);

  // The same for values[k] == wanted. `found` has room for them all.
  int (*findEqual)(const std::uint16_t* values, int wanted, int size, int* found);

  // Of the points whose bit is set in `candidates`, sets those in the polyhedron in `inside`. Coordinate k of point i
  // is points[k * stride + i].
  void (*findInside)(const Polyhedron& polyhedron, const double* points, int stride, int bundles,
                     const Mask* candidates, Mask* inside);

  // The sum of a[i] * b[i] over the points whose bit is set in `chosen`. A null `b` stands for ones.
  double (*sumChosen)(const double* a, const double* b, const Mask* chosen, int bundles);

  // Multiplies `kTileRows` rows of `depth` entries by a matrix of `width` columns, a multiple of `kTileColumns`. The
  // matrix and the product are stored by rows.
  void (*multiplyTile)(const double* const* rows, const double* matrix, int depth, int width, double* product);

  // For lines of `width` entries, a multiple of `kTileColumns`, and a weight for each of those that are listed: their
  // weighted sum, and the loss from each of its weight times a vector.
  void (*combineLines)(const double* lines, int width, const int* listed, const double* weights, int count,
                       double* sum);
  void (*subtractFromLines)(double* lines, int width, const int* listed, const double* weights, int count,
                            const double* vector);
  // The weighted sum again, for lines of `kFloatTile` entries.
  void (*combineFloats)(const float* lines, const int* listed, const float* weights, int count, float* sum);

  // For each place: the greatest entry of any line there, and the first line that has it. With none above minus
  // infinity, the line is -1.
  void (*findHighestLines)(const MovedLines& lines, float* highest, int* chosen);
};

// The forms that this processor runs, from the portable one to the fastest.
std::vector<Lanes> formsOfLanes();

inline const Lanes& lanes() {
  static const Lanes kFastest = formsOfLanes().back();
  return kFastest;
}

// Each replaces the loops that it has a form for.
#if defined(__x86_64__) && defined(__GNUC__)
#define LSHAPED_X86
void useAvx2(Lanes& form);
void useAvx512(Lanes& form);
#elif defined(__wasm_simd128__)
void useWasmVectors(Lanes& form);
#endif

}  // namespace lshaped
