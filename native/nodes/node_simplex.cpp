#include "nodes/node_simplex.hpp"

#include <utility>

namespace lshaped {
namespace {

// A round ends in an answer, or in something to mend: a far bound, a perturbation, or an inverse that has drifted.
constexpr int kNodeRounds = 8;
// The inverse is made afresh after this many pivots.
constexpr int kNodeUpdates = 400;
// A far bound lies this many times beyond the node's own numbers. It moves out as far again, once, if it holds the
// optimum.
constexpr double kReach = 1e3;

}  // namespace

void NodeSimplex::solve(int outcome, const double* state, bool detailed, double* answer, CutSource* source) {
  const int width = sizeOf(node_->places);
  const double* numbers = node_->values.data() + static_cast<std::size_t>(outcome) * width;
  for (int k = 0; k < width; ++k) write(node_->places[k], numbers[k]);
  const SparseMatrix& technology = program_->technology;
  state_ = state;
  source_ = source;
  double largest = 1;
  for (int i = 0; i < rows_; ++i) {
    double sum = 0;
    for (int k = technology.start[i], end = technology.start[i + 1]; k < end; ++k)
      sum += technology_[k] * state[technology.index[k]];
    shift_[i] = sum;
    const double side = std::min(std::abs(lower_[columns_ + i]), std::abs(upper_[columns_ + i]));
    largest = std::max({largest, std::abs(sum), side < kInfinity ? side : 0});
  }
  reach_ = kReach * largest;
  inverseStale_ |= updates_ > kNodeUpdates;

  const AnswerStatus status = optimise(answer);
  answer[kAnswerStatus] = status;
  if (status == kAnswerOptimal && detailed) writeDetails(answer + kAnswerSlope + program_->incoming + states_);
  columnsStale_ |= status != kAnswerOptimal;
  inverseStale_ |= status == kAnswerUnsolved;
}

AnswerStatus NodeSimplex::optimise(double* answer) {
  bool extended = false;
  for (int round = 0; round < kNodeRounds; ++round) {
    if (inverseStale_) invert();
    if (dualsStale_) computeDuals();
    anyFar_ = false;
    if (!placeFrom(columnsStale_ ? 0 : columns_)) return kAnswerUnsolved;
    if (columnsStale_) measureRows();
    correctValues();
    const Status status = iterate();
    columnsStale_ = true;

    if (status == Status::kInfeasible && proveInfeasibility(answer)) return kAnswerInfeasible;
    if (status != Status::kFailed && anyFar_) {
      bool holds = status == Status::kInfeasible;
      for (int v = 0; v < variables(); ++v)
        holds |= slotOf_[v] < 0 && direction_[v] != 0 && isFar(v) &&
                 std::abs(reducedCost_[v]) > tolerance::kNodeDualSlack * optimality();
      if (!holds) continue;
      if (std::exchange(extended, true)) return kAnswerUnsolved;
      reach_ *= kReach;
    } else if (status == Status::kOptimal && dualsStale_) {
      continue;
    } else if (status == Status::kOptimal && proveOptimum(answer)) {
      columnsStale_ = false;
      return kAnswerOptimal;
    } else {
      inverseStale_ = true;
    }
  }
  return kAnswerUnsolved;
}

Status NodeSimplex::iterate() {
  const int patience = 50 + 2 * (lines() + states_);
  for (int count = 1; count < 20 * patience; ++count) {
    int slot = chooseRow();
    if (slot < 0) slot = addViolatedCut();
    if (slot < 0) return Status::kOptimal;
    const double excess = basicValue_[slot] - basicUpper_[slot], sign = excess > 0 ? 1 : -1;
    inverse_.readRow(slot, multipliers_.data());
    inverseRow_.pack(multipliers_.data(), lines(), tolerance::kZero);
    combineRows(inverseRow_, pivotRow_.data());
    const int entering = chooseColumn(sign, sign > 0 ? excess : basicLower_[slot] - basicValue_[slot]);
    if (entering < 0) {
      for (int line = 0; line < lines(); ++line) multipliers_[line] *= sign;
      return Status::kInfeasible;
    }
    if (!pivot(slot, entering, sign)) return Status::kFailed;
    if (count == patience) perturb();
  }
  return Status::kFailed;
}

// By the steepest edge.
int NodeSimplex::chooseRow() const {
  const double tolerance = feasibility();
  int chosen = -1;
  double best = 0;
  for (int slot = 0, size = lines(); slot < size; ++slot) {
    const double violation = std::max(basicLower_[slot] - basicValue_[slot], basicValue_[slot] - basicUpper_[slot]);
    if (violation <= tolerance || violation * violation <= best * weight_[slot]) continue;
    best = violation * violation / weight_[slot];
    chosen = slot;
  }
  return chosen;
}

// The ratio test of Harris, which passes over variables that can flip to their other bound while the row stays
// violated.
int NodeSimplex::chooseColumn(double sign, double violation) {
  for (const int v : free_) {
    if (position_[v] == Position::kFree) direction_[v] = sign * pivotRow_[v] > 0 ? 1 : -1;
  }
  double largest = 0;
  for (int k = 0; k < inverseRow_.count; ++k) largest = std::max(largest, std::abs(inverseRow_.value[k]));
  int count = lanes().findProductsAbove(pivotRow_.data(), direction_.data(), sign, tolerance::kNodePivot * largest,
                                        variables(), found_.data());
  const double slack = optimality();
  // No step passes a variable whose flip alone would meet the row.
  double limit = kInfinity;
  Candidate* candidates = candidates_.data();
  for (int k = 0; k < count; ++k) {
    const int v = found_[k];
    const double size = std::abs(pivotRow_[v]), reciprocal = 1 / size;
    const double ratio = std::max(0.0, reducedCost_[v] * direction_[v]) * reciprocal;
    const double drop = size * (upper_[v] - lower_[v]);
    candidates[k] = {v, reciprocal, ratio, drop};
    limit = std::min(limit, drop >= violation ? ratio + slack * reciprocal : kInfinity);
  }
  int kept = 0;
  for (int k = 0; k < count; ++k) {
    candidates[kept] = candidates[k];
    kept += candidates[k].ratio <= limit;
  }

  flips_.clear();
  for (count = kept; count > 0; count = kept) {
    double step = kInfinity;
    for (int k = 0; k < count; ++k) step = std::min(step, candidates[k].ratio + slack * candidates[k].reciprocal);
    const int flipped = sizeOf(flips_);
    int entering = -1;
    double best = kInfinity;
    kept = 0;
    for (int k = 0; k < count; ++k) {
      const Candidate candidate = candidates[k];
      if (candidate.ratio > step) {
        candidates[kept++] = candidate;
        continue;
      }
      flips_.push_back(candidate.variable);
      violation -= candidate.drop;
      if (candidate.reciprocal >= best) continue;
      best = candidate.reciprocal;
      entering = candidate.variable;
    }
    if (violation > feasibility()) continue;
    flips_.resize(flipped);
    return entering;
  }
  return -1;
}

// Returns false, having changed nothing, if the inverse has drifted.
bool NodeSimplex::pivot(int slot, int entering, double sign) {
  const int size = lines(), leaving = basic_[slot];
  solveColumn(entering);
  const double entry = column_[slot];
  if (!(std::abs(entry - pivotRow_[entering]) <= tolerance::kPivotAgreement * std::abs(entry))) return false;

  if (!flips_.empty()) {
    std::fill_n(sides_.begin(), size, 0);
    for (const int v : flips_) {
      const double to = direction_[v] > 0 ? upper_[v] : lower_[v];
      packColumn(v);
      for (int k = 0; k < packed_.count; ++k) sides_[packed_.index[k]] += packed_.value[k] * (to - value_[v]);
      position_[v] = direction_[v] > 0 ? Position::kUpper : Position::kLower;
      direction_[v] = -direction_[v];
      value_[v] = to;
    }
    packed_.pack(sides_.data(), size, 0);
    inverse_.solve(packed_, products_.data());
    lanes().subtractMultiple(basicValue_.data(), 1, products_.data(), size);
  }

  const double dualStep = reducedCost_[entering] * direction_[entering] > 0 ? reducedCost_[entering] / entry : 0;
  lanes().subtractMultiple(reducedCost_.data(), dualStep, pivotRow_.data(), variables());
  const double bound = sign > 0 ? basicUpper_[slot] : basicLower_[slot], step = (basicValue_[slot] - bound) / entry;
  lanes().subtractMultiple(basicValue_.data(), step, column_.data(), size);

  inverse_.solve(inverseRow_, products_.data());
  const double norm = products_[slot], reciprocal = 1 / entry;
  double* weight = weight_.data();
  const double *column = column_.data(), *products = products_.data();
  for (int other = 0; other < size; ++other) {
    const double share = column[other] * reciprocal;
    weight[other] = std::max(weight[other] + share * (share * norm - 2 * products[other]), tolerance::kNodeWeight);
  }
  weight[slot] = std::max(norm * reciprocal * reciprocal, tolerance::kNodeWeight);
  inverse_.exchange(slot, inverseRow_, column_.data());

  basicValue_[slot] = value_[entering] + step;
  seat(entering, slot);
  slotOf_[leaving] = -1;
  position_[leaving] = sign > 0 ? Position::kUpper : Position::kLower;
  direction_[leaving] = lower_[leaving] == upper_[leaving] ? 0 : -sign;
  value_[leaving] = bound;
  reducedCost_[leaving] = -dualStep;
  if (entering >= firstCut()) dropCut(entering - firstCut());
  ++counters.pivots;
  ++updates_;
  return true;
}

// Breaks the ties that may be making it cycle. The next round goes back to the true costs.
void NodeSimplex::perturb() {
  for (int v = 0; v < variables(); ++v) {
    if (position_[v] != Position::kFree)
      reducedCost_[v] += direction_[v] * jitter(v) * tolerance::kPerturbation * (dualScale_ > 0 ? dualScale_ : 1);
  }
  dualsStale_ = true;
}

// The lines times their multipliers, which must ascend, for every variable.
void NodeSimplex::combineRows(const Weights& multipliers, double* sum) {
  const int* lineOf = multipliers.index.data();
  const double* weight = multipliers.value.data();
  int ofRows = multipliers.count;
  while (ofRows > 0 && lineOf[ofRows - 1] >= rows_) --ofRows;
  if (const DenseLines& dense = program_->denseRows; dense.count() > 0) {
    lanes().combineLines(dense[0], dense.width(), lineOf, weight, ofRows, sum);
    std::fill(sum + columns_, sum + variables(), 0);
  } else {
    std::fill_n(sum, variables(), 0);
    const int *start = program_->byRow.start.data(), *index = program_->byRow.index.data();
    for (int k = 0; k < ofRows; ++k) {
      for (int e = start[lineOf[k]], end = start[lineOf[k] + 1]; e < end; ++e) sum[index[e]] += weight[k] * byRow_[e];
    }
  }
  for (int k = 0; k < ofRows; ++k) sum[columns_ + lineOf[k]] = -weight[k];
  if (ofRows == multipliers.count) return;

  for (int k = ofRows; k < multipliers.count; ++k) {
    const int cut = found_[k - ofRows] = lineOf[k] - rows_;
    sum[firstCut() + cut] = -weight[k];
    if (const auto [place, scale] = cutRows_[cut]; place.table > 0) sum[own() + place.table - 1] += weight[k] * scale;
  }
  lanes().combineLines(cutEntries_[0], cutEntries_.width(), found_.data(), weight + ofRows, multipliers.count - ofRows,
                       byState_.data());
  for (int state = 0; state < states_; ++state) sum[program_->outgoing[state]] += byState_[state];
}

void NodeSimplex::packColumn(int variable) {
  packed_.count = 0;
  if (variable < columns_) {
    const SparseMatrix& matrix = program_->byColumn;
    for (int k = matrix.start[variable]; k < matrix.start[variable + 1]; ++k)
      packed_.push(matrix.index[k], byColumn_[k]);
    const int state = program_->stateOf[variable];
    for (int cut = 0; state >= 0 && cut < sizeOf(cutRows_); ++cut) packed_.push(rows_ + cut, cutEntries_[cut][state]);
  } else if (variable < own()) {
    packed_.push(variable - columns_, -1);
  } else if (variable >= firstCut()) {
    packed_.push(rows_ + variable - firstCut(), -1);
  } else {
    for (int cut = 0; cut < sizeOf(cutRows_); ++cut) {
      if (cutRows_[cut].place.table == variable - own() + 1) packed_.push(rows_ + cut, cutRows_[cut].scale);
    }
  }
}

void NodeSimplex::solveColumn(int variable) {
  packColumn(variable);
  inverse_.solve(packed_, column_.data());
}

}  // namespace lshaped
