#include "nodes/dual_pool.hpp"

#include <utility>

namespace lshaped {
namespace {

// Sums of a few numbers of this size stay inside single precision.
constexpr double kLargestSingle = 1e30;
// Twice the relative error of rounding to single precision, and the least number that has no more than that.
constexpr double kSingleRounding = 1.2e-7, kLeastSingle = 1.2e-38;

float toSingle(double number) { return static_cast<float>(std::clamp(number, -kLargestSingle, kLargestSingle)); }

float roundDown(double number) {
  if (!(number > -kLargestSingle)) return -std::numeric_limits<float>::infinity();
  return number == 0 ? 0 : toSingle(number - kSingleRounding * std::abs(number) - kLeastSingle);
}

int lineOfEntry(const SparseMatrix& matrix, int entry) {
  return static_cast<int>(std::upper_bound(matrix.start.begin(), matrix.start.end(), entry) - matrix.start.begin()) - 1;
}

template <class Number, class Given>
void store(std::vector<Number>& lines, int line, const std::vector<Given>& given) {
  lines.resize(std::max(lines.size(), (line + 1) * given.size()));
  std::copy(given.begin(), given.end(), lines.begin() + line * given.size());
}

}  // namespace

DualPool::DualPool(const NodeProgram& program, const GraphNode& node)
    : program_(program), outcomes_(node.outcomes), width_(wholeTiles(node.outcomes)), bounds_(program.incoming) {
  const int count = sizeOf(node.places);
  numbers_.reset(count, outcomes_);
  std::vector<int> listed(program.columns, -1);
  const auto columnOf = [&](int j) -> Column& {
    if (listed[j] < 0) {
      listed[j] = sizeOf(columns_);
      columns_.emplace_back().column = j;
    }
    return columns_[listed[j]];
  };
  for (int line = 0; line < count; ++line) {
    const int place = node.places[line];
    const double origin = place >= program.firstTechnology() ? node.values[line] : 0;
    for (int k = 0; k < outcomes_; ++k) numbers_[line][k] = node.values[k * count + line] - origin;
    if (const int entry = place - program.firstTechnology(); entry >= 0) {
      technology_.push_back({line, lineOfEntry(program.technology, entry), program.technology.index[entry]});
    } else if (const int inMatrix = place - program.firstEntry(); inMatrix >= 0) {
      columnOf(program.byRow.index[inMatrix]).entries.push_back({line, lineOfEntry(program.byRow, inMatrix), -1});
      randomPrices_ = true;
    } else if (place < program.firstLower()) {
      columnOf(place).cost = line;
      randomPrices_ = true;
    } else {
      const bool isUpper = place >= program.firstUpper();
      const int variable = place - (isUpper ? program.firstUpper() : program.firstLower());
      if (variable >= program.columns)
        sides_.push_back({line, variable - program.columns, isUpper});
      else
        (isUpper ? columnOf(variable).upper : columnOf(variable).lower) = line;
    }
  }
}

// The bound is each multiplier times the side or the bound that it points at. `parts` gets, for each outcome, those
// terms that are random.
void DualPool::describe(const NodeSimplex& simplex, int outcome, const double* answer, Work& work, Loan& loan) const {
  work.parts.resize(width_);
  work.weights.reserve(sizeOf(sides_));
  work.weights.count = 0;
  for (const auto& [line, row, isUpper] : sides_) {
    if (const double dual = simplex.dualOf(row); isUpper == (dual < 0)) work.weights.push(line, dual);
  }
  double* parts = work.parts.data();
  work.weights.combine(numbers_, parts);
  for (const Column& column : columns_) addColumn(column, simplex, outcome, parts);
  loan.offsets.assign(width_, 0);
  for (int k = 0; k < outcomes_; ++k) loan.offsets[k] = roundDown(parts[k] - parts[outcome]);

  loan.terms.assign(answer + kAnswerSlope, answer + kAnswerSlope + program_.incoming);
  loan.terms.push_back(answer[kAnswerIntercept]);
  loan.duals.clear();
  for (const auto& [line, row, state] : technology_)
    loan.terms[state] += loan.duals.emplace_back(simplex.dualOf(row)) * numbers_[line][outcome];
}

void DualPool::addColumn(const Column& column, const NodeSimplex& simplex, int outcome, double* parts) const {
  const int j = column.column;
  const auto boundFor = [&](double reduced, int k) {
    const int line = reduced > 0 ? column.lower : column.upper;
    return line >= 0 ? numbers_[line][k]
                     : program_.numbers[j + (reduced > 0 ? program_.firstLower() : program_.firstUpper())];
  };
  double own = simplex.reducedCostOf(j);
  // The proof has found one that points at a missing bound to be rounding.
  if (std::isinf(boundFor(own, outcome))) own = 0;
  for (int k = 0; k < outcomes_; ++k) {
    double reduced = own;
    if (column.cost >= 0) reduced += numbers_[column.cost][k] - numbers_[column.cost][outcome];
    for (const Entry& entry : column.entries)
      reduced -= simplex.dualOf(entry.row) * (numbers_[entry.line][k] - numbers_[entry.line][outcome]);
    if (reduced != 0) parts[k] += reduced * boundFor(reduced, k);
  }
}

void DualPool::admit(const Loan& loan, int capacity, std::int64_t now) {
  const int place = newest_ = recency.admit(capacity, now);
  bounds_.put(place, loan.terms.data());
  store(duals_, place, loan.duals);
  store(offsets_, place, loan.offsets);
  roughDuals_.resize(duals_.size());
  std::transform(loan.duals.begin(), loan.duals.end(), roughDuals_.begin() + place * loan.duals.size(), toSingle);
}

// Any choice gives a valid cut, so single precision serves. The heights count from the newest dual's, to keep their
// digits.
void DualPool::choose(const double* state, Work& work, int* chosen, double* heights) const {
  const int count = size(), depth = sizeOf(technology_);
  work.weights.reserve(program_.incoming + 1);
  work.weights.count = 0;
  for (int j = 0; j < program_.incoming; ++j) work.weights.push(j, state[j]);
  work.weights.push(program_.incoming, 1);
  bounds_.measure(work.weights, work.heights);
  const double origin = count > 0 ? work.heights[newest_] : 0;
  work.bases.resize(count);
  for (int dual = 0; dual < count; ++dual) work.bases[dual] = toSingle(work.heights[dual] - origin);
  work.moves.resize(depth * width_);
  for (int e = 0; e < depth; ++e) {
    const double *changes = numbers_[technology_[e].line], weight = -state[technology_[e].state];
    for (int k = 0; k < width_; ++k) work.moves[e * width_ + k] = toSingle(weight * changes[k]);
  }
  work.best.resize(width_);
  lanes().findHighestLines(
      {work.bases.data(), offsets_.data(), roughDuals_.data(), work.moves.data(), count, depth, width_},
      work.best.data(), chosen);
  for (int k = 0; k < outcomes_; ++k) heights[k] = origin + work.best[k];
}

bool DualPool::sum(const int* chosen, const double* weights, Work& work, double* terms, double* sizes) const {
  const int states = program_.incoming, depth = sizeOf(technology_);
  work.used.clear();
  for (int k = 0; k < outcomes_; ++k) {
    if (weights[k] > 0 && chosen[k] < 0) return false;
  }
  // Between calls every share is zero.
  if (sizeOf(work.shares) < size()) work.shares.resize(size());
  double offset = 0;
  for (int k = 0; k < outcomes_; ++k) {
    const int dual = chosen[k];
    if (!(weights[k] > 0)) continue;
    if (work.shares[dual] == 0) work.used.push_back(dual);
    work.shares[dual] += weights[k];
    offset += weights[k] * offsets_[dual * width_ + k];
  }
  terms[states] += offset;
  for (int e = 0; e < depth; ++e) {
    const double* changes = numbers_[technology_[e].line];
    double slope = 0;
    for (int k = 0; k < outcomes_; ++k)
      slope -= weights[k] > 0 ? weights[k] * duals_[chosen[k] * depth + e] * changes[k] : 0;
    terms[technology_[e].state] += slope;
    sizes[technology_[e].state] += std::abs(slope);
  }
  for (const int dual : work.used) {
    const double share = std::exchange(work.shares[dual], 0);
    for (int j = 0; j <= states; ++j) {
      const double term = share * bounds_.entry(dual, j);
      terms[j] += term;
      sizes[j] += std::abs(term);
    }
  }
  return true;
}

}  // namespace lshaped
