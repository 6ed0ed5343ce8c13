#include "sweep/dual_sum.hpp"

#include "tolerances.hpp"

namespace lshaped {

void DualSum::clear(const Recourse& recourse) {
  intercept = 0;
  slope.assign(recourse.firstStageColumns, 0);
  duals.assign(recourse.rows(), 0);
}

void DualSum::addTarget(const Recourse& recourse, int target, double dual, double amount) {
  const Target& where = recourse.targets[target];
  const double term = dual * recourse.scaling.row[where.row] * amount;
  if (where.kind == TargetKind::kRhs) {
    intercept += term;
  } else {
    slope[where.column] -= term;
  }
}

void DualSum::finish(const Recourse& recourse, std::vector<double>& scratch) {
  const SparseMatrix& technology = recourse.technology;
  std::vector<double>& size = scratch;
  size.assign(slope.size(), 0);
  for (int i = 0; i < technology.lines(); ++i) {
    if (duals[i] == 0) continue;
    for (int k = technology.start[i]; k < technology.start[i + 1]; ++k) {
      const double term = duals[i] * technology.value[k];
      slope[technology.index[k]] -= term;
      size[technology.index[k]] += std::abs(term);
    }
  }
  for (int j = 0; j < sizeOf(slope); ++j) {
    if (std::abs(slope[j]) < tolerance::kCancellation * size[j]) slope[j] = 0;
  }
}

}  // namespace lshaped
