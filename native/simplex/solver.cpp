#include "simplex/solver.hpp"

#include "master/method.hpp"

namespace lshaped {
namespace {

// The method for masters needs no scale for a new row, so it is chosen only when the general one does.
constexpr double kUnscaled = 0;

// A logical variable is at its upper bound when its row is at its lower side.
void mirrorRows(std::vector<Position>& positions, int columns) {
  for (int k = columns; k < sizeOf(positions); ++k) {
    if (positions[k] == Position::kLower) {
      positions[k] = Position::kUpper;
    } else if (positions[k] == Position::kUpper) {
      positions[k] = Position::kLower;
    }
  }
}

template <class Value>
void eraseAt(std::vector<Value>& values, const std::vector<int>& places, int offset) {
  int kept = 0, next = 0;
  for (int k = 0; k < sizeOf(values); ++k) {
    if (next < sizeOf(places) && k == places[next] + offset) {
      ++next;
    } else {
      values[kept++] = values[k];
    }
  }
  values.resize(kept);
}

}  // namespace

Solver::Solver(Program program, int thetas)
    : program_(std::move(program)), thetas_(thetas), edits_(program_.rows.lines()) {
  position_.assign(program_.cost.size(), Position::kLower);
  position_.resize(position_.size() + program_.rowLower.size(), Position::kBasic);
  weight_.assign(position_.size(), 1);
  scaling_.row.assign(program_.rowLower.size(), 1);
  scaling_.column.assign(program_.cost.size(), 1);
}

void Solver::setColumnBounds(int column, double lower, double upper) {
  program_.columnLower[column] = lower;
  program_.columnUpper[column] = upper;
  boundsChanged_ = true;
}

void Solver::setRowBounds(int row, double lower, double upper) {
  program_.rowLower[row] = lower;
  program_.rowUpper[row] = upper;
  boundsChanged_ = true;
}

void Solver::setCost(int column, double cost) {
  program_.cost[column] = cost;
  costsChanged_ = true;
}

void Solver::setEntry(int place, double value) {
  program_.rows.value[place] = value;
  matrixChanged_ = true;
  ++edits_;
}

void Solver::addRows(const SparseMatrix& rows, const std::vector<double>& lower, const std::vector<double>& upper) {
  SparseMatrix& matrix = program_.rows;
  const int offset = matrix.entries();
  matrix.index.insert(matrix.index.end(), rows.index.begin(), rows.index.end());
  matrix.value.insert(matrix.value.end(), rows.value.begin(), rows.value.end());
  for (int i = 0; i < rows.lines(); ++i) {
    matrix.start.push_back(offset + rows.start[i + 1]);
    program_.rowLower.push_back(lower[i]);
    program_.rowUpper.push_back(upper[i]);
    scaling_.row.push_back(kUnscaled);
    position_.push_back(Position::kBasic);
    weight_.push_back(1);
  }
  matrixChanged_ = true;
  edits_ += rows.lines();
}

void Solver::deleteRows(const std::vector<int>& rows) {
  SparseMatrix& matrix = program_.rows;
  int keptRows = 0, keptEntries = 0, next = 0;
  for (int i = 0, begin = 0, lines = matrix.lines(); i < lines; ++i) {
    const int end = matrix.start[i + 1];
    if (next < sizeOf(rows) && rows[next] == i) {
      ++next;
    } else {
      for (int k = begin; k < end; ++k, ++keptEntries) {
        matrix.index[keptEntries] = matrix.index[k];
        matrix.value[keptEntries] = matrix.value[k];
      }
      matrix.start[++keptRows] = keptEntries;
    }
    begin = end;
  }
  matrix.start.resize(keptRows + 1);
  matrix.index.resize(keptEntries);
  matrix.value.resize(keptEntries);
  for (auto* byRow : {&program_.rowLower, &program_.rowUpper, &scaling_.row}) eraseAt(*byRow, rows, 0);
  eraseAt(position_, rows, sizeOf(program_.cost));
  eraseAt(weight_, rows, sizeOf(program_.cost));
  matrixChanged_ = true;
}

std::vector<Position> Solver::positions() const {
  std::vector<Position> result = position_;
  mirrorRows(result, sizeOf(program_.cost));
  return result;
}

void Solver::setPositions(const std::vector<Position>& positions) {
  position_ = positions;
  mirrorRows(position_, sizeOf(program_.cost));
  std::fill(weight_.begin(), weight_.end(), 1.0f);
  basisChanged_ = warm_ = true;
}

void Solver::prepare() {
  if (matrixChanged_) {
    if (edits_ > 2 * editsWhenScaled_) {
      scaling_ = chooseScaling(program_);
      editsWhenScaled_ = edits_;
    }
    for (int i = 0; i < sizeOf(scaling_.row); ++i) {
      if (scaling_.row[i] == kUnscaled) scaling_.row[i] = chooseRowScale(program_.rows, i, scaling_.column);
    }
    simplex_.program.load(program_, scaling_);
    simplex_.basis.reset();
  } else if (boundsChanged_ || costsChanged_) {
    simplex_.program.loadVectors(program_, scaling_);
    if (boundsChanged_) simplex_.boundsChanged();
    if (costsChanged_) simplex_.costsChanged();
  }
  if (matrixChanged_ || basisChanged_) {
    simplex_.basis.position = position_;
    simplex_.basis.adoptPositions(weight_);
  }
  matrixChanged_ = boundsChanged_ = costsChanged_ = basisChanged_ = false;
}

void Solver::rememberBasis() {
  const Basis& basis = simplex_.basis;
  position_ = basis.position;
  for (int slot = 0; slot < sizeOf(basis.basic); ++slot) {
    weight_[basis.basic[slot]] = static_cast<float>(std::min(basis.weight[slot], 1e30));
  }
}

Solution Solver::solve(const Limits& limits, EarlyStop early) {
  Solution quick;
  if (warm_ && thetas_ > 0) {
    std::vector<Position> last = positions();
    quick = solveAsMaster(program_, thetas_, last, reach_, limits, early);
    if (quick.pivots > 0 || quick.status != Status::kFailed) setPositions(last);
  }
  early.pivots -= static_cast<double>(quick.pivots);
  Solution solution = quick.status == Status::kFailed ? solveInGeneral(limits, early) : quick;
  if (quick.status == Status::kFailed) solution.pivots += quick.pivots;
  warm_ = true;
  if (solution.status == Status::kOptimal) {
    reach_ = 1;
    for (const double value : solution.values) reach_ = std::max(reach_, std::abs(value));
  }
  return solution;
}

Solution Solver::solveInGeneral(const Limits& limits, EarlyStop early) {
  prepare();
  early.cutoff *= scaling_.cost;
  Solution solution;
  const std::int64_t before = simplex_.basis.counters.pivots;
  solution.status = simplex_.solve(limits, early);
  solution.pivots = simplex_.basis.counters.pivots - before;
  rememberBasis();
  if (solution.status == Status::kInfeasible) {
    simplex_.dualRay(solution.ray);
    for (int i = 0; i < sizeOf(solution.ray); ++i) solution.ray[i] *= scaling_.row[i];
  } else if (solution.status == Status::kUnbounded) {
    simplex_.primalRay(solution.ray);
    for (int j = 0; j < sizeOf(solution.ray); ++j) solution.ray[j] *= scaling_.column[j];
  }
  const bool stoppedEarly = solution.status == Status::kStopped && !limits.reached();
  if (solution.status == Status::kOptimal || solution.status == Status::kUnbounded || stoppedEarly)
    readSolution(solution);
  return solution;
}

bool Solver::tableauRow(int column, std::vector<double>& weights) {
  Basis& basis = simplex_.basis;
  if (basis.position[column] != Position::kBasic || basis.factorsStale) return false;
  const auto slot = std::find(basis.basic.begin(), basis.basic.end(), column) - basis.basic.begin();
  basis.computeInverseRow(static_cast<int>(slot));
  weights = basis.inverseRow.value;
  for (int i = 0; i < sizeOf(weights); ++i) weights[i] *= scaling_.row[i] * scaling_.column[column];
  return true;
}

void Solver::readSolution(Solution& solution) const {
  const Basis& basis = simplex_.basis;
  const int columns = sizeOf(program_.cost), rows = sizeOf(program_.rowLower);
  solution.values = basis.value;
  // Specks of rounding would show in a plan, and send the caller's checks the long way round.
  const auto onBound = [](double value, double bound) {
    return std::abs(value - bound) <= tolerance::kSpeck ? bound : value;
  };
  for (int slot = 0; slot < rows; ++slot) {
    const int v = basis.basic[slot];
    solution.values[v] = onBound(onBound(basis.basicValue[slot], basis.program.lower[v]), basis.program.upper[v]);
  }
  solution.values.resize(columns);
  solution.reducedCosts.resize(columns);
  for (int j = 0; j < columns; ++j) {
    solution.values[j] *= scaling_.column[j];
    solution.objective += program_.cost[j] * solution.values[j];
    solution.reducedCosts[j] = basis.reducedCost[j] / (scaling_.column[j] * scaling_.cost);
  }
  solution.duals.resize(rows);
  for (int i = 0; i < rows; ++i)
    solution.duals[i] = 0 - onBound(basis.reducedCost[columns + i], 0) * scaling_.row[i] / scaling_.cost;
}

}  // namespace lshaped
