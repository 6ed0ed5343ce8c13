#pragma once

#include "sparse/lanes.hpp"
#include "sweep/recourse.hpp"

namespace lshaped {

// A range of scenarios as points, with a coordinate for each target that varies among them.
class ScenarioTable {
 public:
  // With more targets than this, two scenarios next to never share a basis, and the table would outgrow the cache.
  static constexpr int kMaxDimension = 200;

  explicit ScenarioTable(const Recourse& recourse) : recourse_(recourse) {}

  // Lists the targets, or enough of them to pass the limit.
  void start(int from, int to);
  // Writes all the rest, unless it has since the start.
  void fill();

  int dimension() const { return sizeOf(targets); }
  // These have a finite entry for each place of the last bundle too.
  const double* coordinates(int k) const { return values_.data() + static_cast<std::size_t>(k + 1) * stride_; }
  const double* probabilities() const { return values_.data(); }
  int stride() const { return stride_; }

  // By coordinate.
  std::vector<int> targets;
  std::vector<double> least, greatest;

 private:
  bool varies(const RandomFactor& factor) const { return from_ / factor.stride != (to_ - 1) / factor.stride; }
  void fillFactor(const RandomFactor& factor, int firstCoordinate);

  const Recourse& recourse_;
  int from_ = 0, to_ = 0, stride_ = 0;
  bool filled_ = false;
  std::vector<double> values_, outcome_, chances_;
};

}  // namespace lshaped
