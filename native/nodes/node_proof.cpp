// The checks of a node's answer. They use the data, the values and the multipliers, and nothing of the inverse.
#include <utility>

#include "nodes/node_simplex.hpp"

namespace lshaped {

bool NodeSimplex::proveOptimum(double* answer) {
  if (!meetsRows()) return false;
  for (int line = 0, size = lines(); line < size; ++line) {
    const int logical = logicalOf(line);
    multipliers_[line] = slotOf_[logical] < 0 ? reducedCost_[logical] : 0;
  }
  double terms;
  if (!boundByDuals(1, answer, terms)) return false;
  const double cost = dotProduct(cost_.data(), value_.data(), columns_);
  double objective = cost;
  for (int theta = own(); theta < firstCut(); ++theta) objective += value_[theta];
  // Where the objective is all but zero, the gap is that of the reduced costs which the method counts as zero.
  const double overshoot = tolerance::kNodeDualSlack * tolerance::kNodeOptimality * std::min(dualScale_, 1.0);
  const double allowed = tolerance::kNodeGap * std::abs(objective) + tolerance::kCancellation * terms +
                         (tolerance::kZero * dualScale_ + overshoot) * largestValue_;
  if (!(std::abs(objective - answer[kAnswerValue]) <= allowed)) return false;
  answer[kAnswerCost] = cost;
  double* outgoing = answer + kAnswerSlope + program_->incoming;
  for (const int column : program_->outgoing) *outgoing++ = value_[column] * program_->scaling.column[column] + 0.0;
  return true;
}

// The multipliers are a row of the inverse. A narrow miss is not proved here, since the caller may forgive it.
bool NodeSimplex::proveInfeasibility(double* answer) {
  double terms;
  const double dualScale = dualScale_;
  const bool bounded = boundByDuals(0, answer, terms);
  const double size = std::exchange(dualScale_, dualScale);
  return bounded && answer[kAnswerValue] > tolerance::kNodeClearMiss * (terms + size);
}

// Moves the values inside their bounds, and measures the rows there.
bool NodeSimplex::meetsRows() {
  const int size = lines();
  const double speck = tolerance::kSpeck + tolerance::kRoundoff * largestValue_;
  for (int slot = 0; slot < size; ++slot) {
    double& value = basicValue_[slot];
    value = value < basicLower_[slot] + speck ? basicLower_[slot] : value;
    value = value > basicUpper_[slot] - speck ? basicUpper_[slot] : value;
  }
  measureRows();
  const double noise = std::min(tolerance::kResidual * feasibility(), tolerance::kCoarse);
  for (int line = 0; line < size; ++line) {
    const int logical = logicalOf(line);
    const double shift = line < rows_ ? shift_[line] : 0, activity = activity_[line] + shift;
    const double miss = std::max(lower_[logical] - activity, activity - upper_[logical]);
    if (miss <= noise) continue;
    double terms = std::abs(shift) + std::abs(activity);
    if (line < rows_) {
      const SparseMatrix& rows = program_->byRow;
      for (int k = rows.start[line]; k < rows.start[line + 1]; ++k)
        terms += std::abs(byRow_[k] * value_[rows.index[k]]);
    } else {
      for (int state = 0; state < states_; ++state)
        terms += std::abs(cutEntries_[line - rows_][state] * byState_[state]);
    }
    if (!(miss <= tolerance::kFeasibility * terms)) return false;
  }
  return true;
}

// By weak duality, any multipliers bound `costWeight` times the cost at every incoming state: each reduced cost times
// the bound that it points at, less `multipliers' T x`. That is the cut. Fails if one points at a missing bound by more
// than its rounding. `terms` is the size of what was summed.
bool NodeSimplex::boundByDuals(double costWeight, double* answer, double& terms) {
  const int size = lines();
  double largest = 0, intercept = 0, sizes = 0;
  for (int line = 0; line < size; ++line) largest = std::max(largest, std::abs(multipliers_[line]));
  // Duals that pivots have brought to zero keep the rounding of what they were.
  const double faint = tolerance::kNodeOptimality * std::max(largest, costWeight * dualScale_);
  dualScale_ = std::max(largest, costWeight * std::min(dualScale_, 1.0));
  inverseRow_.count = 0;
  for (int line = 0; line < size; ++line) {
    double& dual = multipliers_[line];
    const double side = (dual > 0 ? lower_ : upper_)[logicalOf(line)];
    if (std::isinf(side) || std::abs(dual) <= faint) dual = 0;
    if (dual == 0) continue;
    inverseRow_.push(line, dual);
    intercept += dual * side;
    sizes += std::abs(dual * side);
  }
  combineRows(inverseRow_, pivotRow_.data());

  const auto isRounding = [&](int v, double reduced) {
    if (std::abs(reduced) <= tolerance::kNodeDualSlack * optimality()) return true;
    double sum = costWeight * std::abs(cost_[v]);
    packColumn(v);
    for (int k = 0; k < packed_.count; ++k) sum += std::abs(packed_.value[k] * multipliers_[packed_.index[k]]);
    return std::abs(reduced) <= tolerance::kRayNoise * sum;
  };
  for (int j = 0; j < columns_; ++j) {
    const double reduced = costWeight * cost_[j] - pivotRow_[j];
    double bound = reduced > 0 ? lower_[j] : upper_[j];
    if (std::isinf(bound)) {
      if (reduced != 0 && !isRounding(j, reduced)) return false;
      bound = costWeight * value_[j];
    }
    intercept += reduced * bound;
    sizes += std::abs(reduced * bound);
  }
  for (int theta = own(); theta < firstCut(); ++theta) {
    const double reduced = (*cuts_.kept)[theta - own() + 1].size() == 0 ? 0 : costWeight - pivotRow_[theta];
    if (!(std::abs(reduced) <= costWeight * tolerance::kRayNoise)) return false;
    intercept += reduced * value_[theta];
  }

  const SparseMatrix& technology = program_->technology;
  double* slope = answer + kAnswerSlope;
  std::fill_n(slope, program_->incoming, 0);
  std::fill_n(byState_.begin(), program_->incoming, 0);
  for (int k = 0; k < inverseRow_.count && inverseRow_.index[k] < rows_; ++k) {
    for (int i = inverseRow_.index[k], e = technology.start[i]; e < technology.start[i + 1]; ++e) {
      const double term = inverseRow_.value[k] * technology_[e];
      slope[technology.index[e]] -= term;
      byState_[technology.index[e]] += std::abs(term);
    }
  }
  double value = intercept;
  for (int state = 0; state < program_->incoming; ++state) {
    if (std::abs(slope[state]) < tolerance::kCancellation * byState_[state]) slope[state] = 0;
    value += slope[state] * state_[state];
    sizes += byState_[state] * std::abs(state_[state]);
  }
  answer[kAnswerIntercept] = intercept;
  answer[kAnswerValue] = value;
  terms = sizes;
  return true;
}

void NodeSimplex::writeDetails(double* to) const {
  for (int j = 0; j < columns_; ++j) *to++ = value_[j] * program_->scaling.column[j] + 0.0;
  for (int i = 0; i < rows_; ++i) *to++ = multipliers_[i] * program_->scaling.row[i];
}

}  // namespace lshaped
