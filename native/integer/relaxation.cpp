#include "integer/relaxation.hpp"

namespace lshaped {
namespace {

// A piece keeps this many cuts, and one more for each of its rows.
constexpr int kKeptCuts = 100;

Program programOfJob(const IntegerPiece& piece, const PieceJob& job) {
  Program program = piece.program;
  for (double& cost : program.cost) cost *= job.costWeight;
  for (int k = 0; k < piece.copies; ++k) {
    program.cost[k] -= job.prices[k];
    program.columnLower[k] = job.box.lower[k];
    program.columnUpper[k] = job.box.upper[k];
  }
  return program;
}

// Moves the cuts that are wanted to another list, and keeps the order of both.
template <class Wanted>
std::vector<IntegerCut> extractCuts(std::vector<IntegerCut>& cuts, Wanted wanted) {
  std::vector<IntegerCut> taken, left;
  for (int k = 0; k < sizeOf(cuts); ++k) (wanted(k) ? taken : left).push_back(std::move(cuts[k]));
  cuts = std::move(left);
  return taken;
}

}  // namespace

Relaxation::Relaxation(IntegerPiece& piece, const PieceJob& job)
    : solver(programOfJob(piece, job)), piece_(piece), job_(job), ownRows_(piece.program.rows.lines()) {
  for (const double cost : solver.program().cost) largestCost_ = std::max(largestCost_, std::abs(cost));
  const int tight = std::exchange(piece.tightCuts, 0);
  addCuts(extractCuts(piece.cuts, [&](int k) { return k < tight && piece.cuts[k].validity.holds(job.box); }));
  if (piece.basis.empty()) return;
  piece.basis.resize(piece.program.cost.size() + ownRows_ + cuts_.size(), Position::kLower);
  solver.setPositions(piece.basis);
}

Status Relaxation::solve(const Limits& limits, double cutoff) {
  Solution solution = solver.solve(limits, {cutoff});
  pivots += solution.pivots;
  if (solution.status == Status::kInfeasible) {
    bound = kInfinity;
    const double excess = prove(solution.ray, 0);
    return excess > tolerance::kCancellation * sizeOfProof_ ? Status::kInfeasible : Status::kFailed;
  }
  if (solution.status == Status::kUnbounded) values = std::move(solution.ray);
  if (solution.values.empty() || solution.status == Status::kUnbounded) return solution.status;
  values = std::move(solution.values);
  bound = prove(solution.duals, 1);
  if (bound >= cutoff) return Status::kInfeasible;
  if (solution.status == Status::kStopped) return solve(limits);
  return bound > -kInfinity ? Status::kOptimal : Status::kFailed;
}

// The least that the Lagrangian takes within the bounds. A reduced cost that points at a missing bound spoils the
// proof, unless it is what rounding leaves of zero.
double Relaxation::prove(const std::vector<double>& multipliers, double costWeight) {
  const Program& program = solver.program();
  const SparseMatrix& rows = program.rows;
  reducedCosts = program.cost;
  sizes_.resize(reducedCosts.size());
  for (int j = 0; j < sizeOf(sizes_); ++j) sizes_[j] = std::abs(reducedCosts[j] *= costWeight);
  double sum = 0, largestTerm = costWeight * largestCost_;
  sizeOfProof_ = 0;
  for (int i = 0; i < rows.lines(); ++i) {
    const double multiplier = multipliers[i], side = multiplier > 0 ? program.rowLower[i] : program.rowUpper[i];
    if (multiplier == 0 || std::isinf(side)) continue;
    sum += multiplier * side;
    sizeOfProof_ += std::abs(multiplier * side);
    for (int k = rows.start[i]; k < rows.start[i + 1]; ++k) {
      const double term = multiplier * rows.value[k];
      reducedCosts[rows.index[k]] -= term;
      sizes_[rows.index[k]] += std::abs(term);
      if (costWeight == 0) largestTerm = std::max(largestTerm, std::abs(term));
    }
  }
  for (int j = 0; j < sizeOf(sizes_); ++j) {
    double& reducedCost = reducedCosts[j];
    const double end = reducedCost > 0 ? program.columnLower[j] : program.columnUpper[j];
    const double noise = std::isinf(end) ? tolerance::kRayNoise * sizes_[j] + tolerance::kSpeck * largestTerm
                                         : tolerance::kSpeck * sizes_[j];
    if (std::abs(reducedCost) <= noise) {
      if (costWeight != 0) sum += reducedCost * values[j];
      reducedCost = 0;
    } else if (std::isinf(end)) {
      return -kInfinity;
    } else {
      sum += reducedCost * end;
      sizeOfProof_ += std::abs(reducedCost * end);
    }
  }
  return sum;
}

void Relaxation::addCuts(std::vector<IntegerCut> cuts) {
  if (cuts.empty()) return;
  SparseMatrix rows;
  std::vector<double> sides;
  for (IntegerCut& cut : cuts) {
    for (int k = 0; k < sizeOf(cut.index); ++k) rows.push(cut.index[k], cut.value[k]);
    rows.endLine();
    sides.push_back(cut.side);
    cuts_.push_back(std::move(cut));
  }
  solver.addRows(rows, sides, std::vector<double>(sides.size(), kInfinity));
}

std::vector<IntegerCut> Relaxation::recallCuts() {
  return extractCuts(piece_.cuts, [&](int k) {
    const IntegerCut& cut = piece_.cuts[k];
    return cut.validity.holds(job_.box) && cut.violationAt(values) > tolerance::kCutDepth;
  });
}

void Relaxation::retireCuts() {
  const std::vector<Position> positions = solver.positions();
  std::vector<int> rows;
  std::vector<IntegerCut> slack = extractCuts(cuts_, [&](int k) {
    if (positions[values.size() + ownRows_ + k] != Position::kBasic) return false;
    rows.push_back(ownRows_ + k);
    return true;
  });
  if (rows.empty()) return;
  solver.deleteRows(rows);
  piece_.cuts.insert(piece_.cuts.begin(), std::move_iterator(slack.begin()), std::move_iterator(slack.end()));
}

void Relaxation::remember() {
  piece_.cuts.resize(std::min(sizeOf(piece_.cuts), kKeptCuts + ownRows_));
  piece_.cuts.insert(piece_.cuts.begin(), cuts_.begin(), cuts_.end());
  piece_.tightCuts = sizeOf(cuts_);
  piece_.basis = solver.positions();
}

}  // namespace lshaped
