// The loops that run in vector lanes. Each has a portable form, an AVX2 form that x86 chooses at run time, and a form
// for WebAssembly. All do the same operations in the same order, so the processor never changes a result.
#pragma once

#include <cstdint>

#include "sparse/sparse.hpp"

namespace lshaped {

// Points are tested in bundles of this many, with a bit for each in a byte.
constexpr int kBundle = 8;

// Dense products are formed in tiles of this size, which fit in the registers.
constexpr int kTileRows = 4, kTileColumns = 8;

// The set of points v with lower[r] <= line r of `rows` times v <= upper[r] for every r.
struct Polyhedron {
  SparseMatrix rows;
  std::vector<double> lower, upper;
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

  // Of the points whose bit is set in `candidates`, sets those in the polyhedron in `inside`. Coordinate k of point i
  // of bundle b is points[(b * dimension + k) * kBundle + i].
  void (*findInside)(const Polyhedron& polyhedron, const double* points, int dimension, int bundles,
                     const std::uint8_t* candidates, std::uint8_t* inside);

  // Multiplies `kTileRows` rows of `depth` entries by a matrix of `width` columns, a multiple of `kTileColumns`. The
  // matrix and the product are stored by rows.
  void (*multiplyTile)(const double* const* rows, const double* matrix, int depth, int width, double* product);

  // For lines of `width` entries, a multiple of `kTileColumns`, and a weight for each of those that are listed: their
  // weighted sum, and the loss from each of its weight times a vector.
  void (*combineLines)(const double* lines, int width, const int* listed, const double* weights, int count,
                       double* sum);
  void (*subtractFromLines)(double* lines, int width, const int* listed, const double* weights, int count,
                            const double* vector);
};

const Lanes& portableLanes();
// The fastest form that this processor runs.
const Lanes& lanes();

}  // namespace lshaped
