#pragma once

#include <utility>

#include "sparse/lanes.hpp"

namespace lshaped {

// A dense array with a list of the places that may be nonzero, so that work follows the nonzeros.
struct WorkVector {
  std::vector<double> value;
  std::vector<int> index;
  int count = 0;
  // The share of nonzeros in recent results, which tells a solve whether tracking them will pay.
  double density = 0;

  void resize(int size) {
    value.assign(size, 0);
    index.assign(size + 4, 0);
    count = 0;
  }
  void clear() {
    for (int k = 0; k < count; ++k) value[index[k]] = 0;
    count = 0;
  }
  // Hands each listed entry to `take`, and clears it.
  template <class Take>
  void drain(Take take) {
    for (int k = 0, end = count; k < end; ++k) take(index[k], std::exchange(value[index[k]], 0));
    count = 0;
  }
  void copyFrom(const WorkVector& other) {
    clear();
    for (int k = 0, end = count = other.count; k < end; ++k)
      value[index[k] = other.index[k]] = other.value[other.index[k]];
  }
  // The place must not be listed yet.
  void set(int at, double entry) {
    index[count++] = at;
    value[at] = entry;
  }
  // A sum that cancels is left just off zero, so that it is not listed twice.
  void add(int at, double term) {
    const double sum = value[at] + term;
    index[count] = at;
    count += value[at] == 0;
    value[at] = sum + std::copysign(1e-100, sum);
  }
  // Rebuilds the list after `value` was written directly.
  void findNonzeros(double tiny = 0) { count = lanes().findNonzeros(value.data(), tiny, sizeOf(value), index.data()); }
  double squaredNorm() const {
    double sum = 0;
    for (int k = 0; k < count; ++k) sum += value[index[k]] * value[index[k]];
    return sum;
  }
};

}  // namespace lshaped
