#include "sweep/bunch.hpp"

namespace lshaped {
namespace {

// With more targets than this, two scenarios next to never share a basis, and the table would outgrow the cache.
constexpr int kMaxDimension = 200;
// The measured cost, in simplex solves, of the solve for one target and of testing one scenario.
constexpr double kTargetEffort = 0.08;
constexpr double kScenarioEffort = 0.001;

}  // namespace

Bunch::Bunch(const Recourse& recourse) : recourse_(recourse) { response_.resize(recourse.program.rows); }

void Bunch::start(int from, int to) {
  from_ = from;
  to_ = to;
  pending_.assign((to - from + kBundle - 1) / kBundle, 0xff);
  pending_.back() >>= sizeOf(pending_) * kBundle - (to - from);
  covered_.resize(pending_.size());
  tabulated_ = false;
  varying_.clear();
  for (const RandomFactor& factor : recourse_.factors) {
    if (from / factor.stride == (to - 1) / factor.stride) continue;
    for (int t = factor.firstTarget; t < factor.endTarget && dimension() <= kMaxDimension; ++t) varying_.push_back(t);
  }
}

double Bunch::effort(int scenario) const {
  const double effort = 0.3 + kTargetEffort * dimension() + kScenarioEffort * (to_ - scenario);
  return dimension() > kMaxDimension || to_ - scenario - 1 <= effort ? kInfinity : effort;
}

void Bunch::tabulate() {
  points_.resize(pending_.size() * kBundle * dimension());
  least_.assign(dimension(), kInfinity);
  greatest_.assign(dimension(), -kInfinity);
  probability_.assign(to_ - from_, 1);
  int next = 0;
  double common = 1;
  for (const RandomFactor& factor : recourse_.factors) {
    if (from_ / factor.stride == (to_ - 1) / factor.stride) {
      common *= factor.probability[factor.outcomeIn(from_)];
    } else {
      tabulateFactor(factor, next);
      next += factor.endTarget - factor.firstTarget;
    }
  }
  for (double& probability : probability_) probability *= common;
  tabulated_ = true;
}

void Bunch::tabulateFactor(const RandomFactor& factor, int firstCoordinate) {
  const SparseMatrix& outcomes = factor.outcomes;
  const int count = to_ - from_, targets = factor.endTarget - factor.firstTarget;
  scratch_.resize(targets);
  int outcome = factor.outcomeIn(from_);
  for (int begin = 0, end = factor.stride - from_ % factor.stride; begin < count; begin = end, end += factor.stride) {
    const int stop = std::min(end, count);
    const double* values = outcomes.value.data() + outcomes.start[outcome];
    if (outcomes.length(outcome) < targets) {
      for (int t = 0; t < targets; ++t) scratch_[t] = recourse_.targets[factor.firstTarget + t].base;
      for (int k = outcomes.start[outcome]; k < outcomes.start[outcome + 1]; ++k) {
        scratch_[outcomes.index[k] - factor.firstTarget] = outcomes.value[k];
      }
      values = scratch_.data();
    }
    for (int t = 0, k = firstCoordinate; t < targets; ++t, ++k) {
      least_[k] = std::min(least_[k], values[t]);
      greatest_[k] = std::max(greatest_[k], values[t]);
      for (int offset = begin; offset < stop; ++offset) coordinate(offset, k) = values[t];
    }
    for (int offset = begin; offset < stop; ++offset) probability_[offset] *= factor.probability[outcome];
    if (++outcome == outcomes.lines()) outcome = 0;
  }
}

// The rate at which each basic variable moves with each varying target.
void Bunch::findResponses(ScenarioSolver& solver, const Point& point) {
  Basis& basis = solver.simplex.basis;
  const BoundRows& boundRows = recourse_.boundRows;
  const int rows = recourse_.program.rows;
  for (auto* bySlot : {&fall_, &rise_, &varyingPart_}) bySlot->assign(recourse_.rows(), 0);
  responses_.clear();
  response_.density = basis.pivotColumn.density;
  for (int k = 0; k < dimension(); ++k) {
    const int target = varying_[k], row = recourse_.targets[target].row;
    if (least_[k] == greatest_[k] || point.multiplier[target] == 0) continue;
    const double now = solver.targetValue(target);
    const auto respond = [&](int slot, double perUnit) {
      const double rate = perUnit * point.multiplier[target];
      const double toLeast = rate * (least_[k] - now), toGreatest = rate * (greatest_[k] - now);
      fall_[slot] += std::min(toLeast, toGreatest);
      rise_[slot] += std::max(toLeast, toGreatest);
      varyingPart_[slot] += rate * now;
      responses_.push_back({slot, k, rate});
    };
    const auto respondInBoundRows = [&](int variable, double perUnit) {
      const int place = boundRows.placeOf[variable];
      if (place < 0) return;
      for (int r = boundRows.columns[place].begin; r < boundRows.columns[place].end; ++r) respond(rows + r, perUnit);
    };

    if (row < rows) {
      response_.set(row, 1);
    } else if (const int variable = boundRows.variableOf[row - rows];
               solver.bounds.holder(variable, basis) == row - rows) {
      respondInBoundRows(variable, 1);
      basis.addColumn(variable, -1, response_);
    } else {
      respond(row, -1);
      continue;
    }
    basis.factor.solve(response_);
    response_.drain([&](int slot, double perUnit) {
      respond(slot, perUnit);
      respondInBoundRows(basis.basic[slot], perUnit);
    });
  }
}

void Bunch::buildPolyhedron(const ScenarioSolver& solver) {
  const Basis& basis = solver.simplex.basis;
  const BoundRows& boundRows = recourse_.boundRows;
  const int rows = recourse_.program.rows;
  const double pointError = recourse_.penalty < kInfinity ? solver.pointError() : 0;
  polyhedron_.lower.clear();
  polyhedron_.upper.clear();
  lineOf_.assign(recourse_.rows(), -1);
  const auto confine = [&](int slot, int variable, double value, double lower, double upper) {
    if (rise_[slot] == fall_[slot]) return;
    // What ScenarioSolver would doubt is left for it to look at.
    const bool penalty = std::abs(basis.program.cost[variable]) >= recourse_.penalty;
    const double margin = penalty ? -pointError : std::min(basis.feasibility, tolerance::kCoarse);
    const double down = lower - margin - value, up = upper + margin - value;
    if (fall_[slot] >= down && rise_[slot] <= up) return;
    lineOf_[slot] = sizeOf(polyhedron_.lower);
    polyhedron_.lower.push_back(varyingPart_[slot] + down);
    polyhedron_.upper.push_back(varyingPart_[slot] + up);
  };
  const auto confineInBoundRows = [&](const BoundRows::Column& column, double value) {
    const int holder = solver.bounds.holder(column.variable, basis);
    for (int r = column.begin; r < column.end; ++r) {
      if (r == holder) {
        confine(rows + r, column.variable, value, column.lower, column.upper);
      } else {
        confine(rows + r, column.variable, value - solver.bounds.rhs[r], boundRows.lower[r], boundRows.upper[r]);
      }
    }
  };
  for (int slot = 0; slot < rows; ++slot) {
    const int variable = basis.basic[slot], place = boundRows.placeOf[variable];
    if (place < 0) {
      confine(slot, variable, basis.basicValue[slot], basis.basicLower[slot], basis.basicUpper[slot]);
    } else {
      const BoundRows::Column& column = boundRows.columns[place];
      confine(slot, variable, basis.basicValue[slot], column.lower, column.upper);
      confineInBoundRows(column, basis.basicValue[slot]);
    }
  }
  for (const BoundRows::Column& column : boundRows.columns) {
    if (basis.position[column.variable] != Position::kBasic) confineInBoundRows(column, basis.value[column.variable]);
  }
  byCoordinate_.clear();
  for (const Response& response : responses_) {
    while (byCoordinate_.lines() < response.coordinate) byCoordinate_.endLine();
    if (lineOf_[response.slot] >= 0) byCoordinate_.push(lineOf_[response.slot], response.rate);
  }
  byCoordinate_.endLine();
  byCoordinate_.listLines(coordinateOf_);
  polyhedron_.rows.transposeOf(byCoordinate_, coordinateOf_, sizeOf(polyhedron_.lower));
}

int Bunch::cover(int scenario, ScenarioSolver& solver, const Point& point) {
  if (!tabulated_) tabulate();
  findResponses(solver, point);
  buildPolyhedron(solver);

  const int first = (scenario - from_) / kBundle, bundles = sizeOf(pending_);
  pending_[first] &= 0xfe << (scenario - from_) % kBundle;
  std::fill_n(covered_.begin(), first, 0);
  lanes().findInside(polyhedron_, points_.data() + static_cast<std::size_t>(first) * dimension() * kBundle, dimension(),
                     bundles - first, &pending_[first], &covered_[first]);
  int count = 0;
  for (int b = first; b < bundles; ++b) {
    pending_[b] ^= covered_[b];
    count += countBits(covered_[b]);
  }
  return count;
}

// Calls visit(offset, point) for each covered scenario in [from, to); coordinate k is point[k * kBundle].
template <class Visit>
void Bunch::forEachCovered(int from, int to, Visit visit) const {
  const int begin = from - from_, end = to - from_;
  for (int b = begin / kBundle; b * kBundle < end; ++b) {
    for (Word bits = covered_[b]; bits; bits &= bits - 1) {
      const int lane = lowestBit(bits), offset = b * kBundle + lane;
      if (offset < begin || offset >= end) continue;
      visit(offset, points_.data() + static_cast<std::size_t>(b) * dimension() * kBundle + lane);
    }
  }
}

void Bunch::addDuals(int from, int to, const ScenarioSolver& solver, DualSum& sum) {
  std::vector<double>& moment = scratch_;
  moment.assign(dimension(), 0);
  double weight = 0;
  forEachCovered(from, to, [&](int offset, const double* point) {
    const double probability = probability_[offset];
    weight += probability;
    for (int k = 0; k < dimension(); ++k) moment[k] += probability * point[k * kBundle];
  });
  if (weight == 0) return;
  solver.addDuals(weight, sum);
  for (int k = 0; k < dimension(); ++k) {
    const int t = varying_[k];
    sum.addTarget(recourse_, t, solver.dual(recourse_.targets[t].row), moment[k] - weight * solver.targetValue(t));
  }
}

void Bunch::writeCosts(const ScenarioSolver& solver, const Point& point, double* costs, int first) const {
  const double solved = solver.cost();
  forEachCovered(from_, to_, [&](int offset, const double* values) {
    double cost = solved;
    for (int k = 0; k < dimension(); ++k) {
      const int t = varying_[k];
      cost +=
          solver.dual(recourse_.targets[t].row) * point.multiplier[t] * (values[k * kBundle] - solver.targetValue(t));
    }
    costs[from_ + offset - first] = cost;
  });
}

}  // namespace lshaped
