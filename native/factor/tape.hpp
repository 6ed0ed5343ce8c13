#pragma once

#include <cstddef>

#include "factor/triangles.hpp"
#include "sparse/work_vector.hpp"

namespace lshaped {

// The factors of a small basis as two lists of steps, "this entry loses a multiple of that one", and a scale for each
// row. A solve plays the lists in place, and a transposed solve plays them in reverse. So there is no index to build,
// and the whole is a few kilobytes that a scenario can keep. The methods and the updates are those of Factor, but each
// slot is the row of its pivot.
class Tape {
 public:
  void record(const Triangles& triangles);

  std::size_t bytes() const;
  void save(std::byte* to) const;
  void restore(const std::byte* from);

  void solve(WorkVector& v, bool entering);
  void solveBoth(WorkVector& entering, WorkVector& other);
  void solveTransposed(WorkVector& v, bool leaving);
  bool update(int slot, double pivot);

  int updates() const { return counts_.updates; }
  bool isWornOut() const;

 private:
  // Step k takes `multiple[k]` times the entry `rows[2 k + 1]` from the entry `rows[2 k]`. The arrays have room to
  // spare.
  struct Steps {
    std::vector<std::uint16_t> rows;
    std::vector<double> multiple;

    void makeRoom(int count);
    void set(int k, int to, int from, double value);
  };
  struct alignas(16) Pair {
    double first, second;
  };
  struct Counts {
    int rows, lower, upper, updates;
    int fresh;  // the steps before any update
  };

  void makeRoom(int lower, int upper);
  void dropFromUpper();

  Counts counts_{};
  // L and then the updates' rows, in the order of a solve; and U with their spikes, in the reverse of it.
  Steps lower_, upper_;
  std::vector<double> inversePivot_;
  WorkVector spike_, leavingRow_;
  std::vector<Pair> pairs_;
  std::vector<int> lines_;
  // Where the last leaving row stands in `upper_.rows`.
  std::vector<int> mentions_;
  int mentionCount_ = 0;
};

}  // namespace lshaped
