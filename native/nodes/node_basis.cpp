// The basis of a node: how it is loaded and inverted, and the values and duals that it gives.
#include "nodes/node_simplex.hpp"

namespace lshaped {

void NodeSimplex::enter(const NodeProgram& program, const GraphNode& node, const NodeBasis& basis, const NodeCuts& cuts,
                        bool follows) {
  follows = follows && &program == program_;
  if (follows) {
    for (const int place : node_->places) write(place, program.numbers[place]);
  }
  node_ = &node;
  cuts_ = cuts;
  if (!follows || thetas_ != sizeOf(*cuts.kept) - 1) {
    thetas_ = sizeOf(*cuts.kept) - 1;
    adopt(program);
  }
  std::copy(basis.position.begin(), basis.position.end(), position_.begin());
  cutRows_.clear();
  for (const CutPlace place : basis.cuts) {
    if (const CutTable* table = cuts.find(place.table, place.shelf); table && place.cut < table->size()) loadCut(place);
  }
  inverseStale_ = true;
  nextTable_ = 0;
}

void NodeSimplex::readBasis(NodeBasis& basis) const {
  basis.position.assign(position_.begin(), position_.begin() + own());
  basis.cuts.clear();
  for (const CutRow& row : cutRows_) basis.cuts.push_back(row.place);
  basis.cuts.resize(std::min(sizeOf(basis.cuts), states_ + thetas_));
}

// Takes a program's numbers, and the basis of its logical variables.
void NodeSimplex::adopt(const NodeProgram& program) {
  program_ = &program;
  columns_ = program.columns;
  rows_ = program.rows;
  states_ = sizeOf(program.outgoing);
  // Binding cuts are independent, so no more than the states and thetas. A start adds one for each theta.
  const int mostCuts = states_ + 2 * thetas_ + 1;
  const int mostLines = rows_ + mostCuts + 2 * kTileColumns, mostVariables = columns_ + thetas_ + mostLines;
  for (auto* byVariable : {&cost_, &lower_, &upper_, &value_, &reducedCost_, &direction_, &pivotRow_})
    byVariable->resize(mostVariables);
  for (auto* bySlot : {&basicValue_, &basicLower_, &basicUpper_, &weight_, &column_, &products_})
    bySlot->resize(mostLines);
  for (auto* byLine : {&shift_, &activity_, &multipliers_, &sides_}) byLine->resize(mostLines);
  for (Weights* weights : {&inverseRow_, &packed_, &point_}) weights->reserve(mostLines);
  slotOf_.resize(mostVariables);
  found_.resize(mostVariables);
  candidates_.resize(mostVariables);
  basic_.resize(mostLines);
  byState_.resize(wholeTiles(std::max(states_, program.incoming)));
  if (cutEntries_.count() < mostCuts || cutEntries_.width() != wholeTiles(states_))
    cutEntries_.reset(mostCuts, states_);

  const double* numbers = program.numbers.data();
  std::fill(std::copy_n(numbers, columns_, cost_.begin()), cost_.end(), 0);
  std::copy_n(numbers + program.firstLower(), own(), lower_.begin());
  std::copy_n(numbers + program.firstUpper(), own(), upper_.begin());
  std::fill_n(cost_.begin() + own(), thetas_, 1);
  std::fill_n(lower_.begin() + own(), thetas_, -kInfinity);
  std::fill(upper_.begin() + own(), upper_.end(), kInfinity);
  byRow_ = program.byRow.value;
  byColumn_ = program.byColumn.value;
  technology_ = program.technology.value;
  position_.assign(columns_, Position::kLower);
  position_.resize(mostVariables, Position::kBasic);
}

void NodeSimplex::write(int place, double number) {
  const NodeProgram& program = *program_;
  if (place >= program.firstTechnology()) {
    technology_[place - program.firstTechnology()] = number;
  } else if (place >= program.firstEntry()) {
    const int entry = place - program.firstEntry();
    inverseStale_ |= byRow_[entry] != number;
    byRow_[entry] = byColumn_[program.placeByColumn[entry]] = number;
  } else if (place >= program.firstLower()) {
    const bool isUpper = place >= program.firstUpper();
    const int variable = place - (isUpper ? program.firstUpper() : program.firstLower());
    (isUpper ? upper_ : lower_)[variable] = number;
    columnsStale_ |= variable < columns_;
  } else {
    dualsStale_ |= cost_[place] != number;
    cost_[place] = number;
  }
}

void NodeSimplex::seat(int variable, int slot) {
  basic_[slot] = variable;
  slotOf_[variable] = slot;
  basicLower_[slot] = lower_[variable];
  basicUpper_[slot] = upper_[variable];
  position_[variable] = Position::kBasic;
  direction_[variable] = reducedCost_[variable] = 0;
}

// Pivots the basic columns into the basis of the logical variables. One that depends on the others stays out.
void NodeSimplex::invert() {
  const FutureCuts& cuts = *cuts_.kept;
  // A theta is free, so it is basic and one of its cuts binds. Until it has any, it stays at 0. A pivot on
  // rounding error may have dropped its last row.
  for (int table = 1; table <= thetas_; ++table) {
    const auto isIts = [&](const CutRow& row) { return row.place.table == table; };
    if (cuts[table].size() > 0 && sizeOf(cutRows_) <= states_ + 2 * thetas_ &&
        std::none_of(cutRows_.begin(), cutRows_.end(), isIts))
      loadCut({table, cuts[table].size() - 1, 0});
  }
  const int size = lines();
  inverse_.reset(size);
  std::fill_n(slotOf_.begin(), variables(), -1);
  // Until the end, `sides_` marks the slots that are still to be taken.
  for (int line = 0; line < size; ++line) {
    basic_[line] = logicalOf(line);
    sides_[line] = line >= rows_ || position_[basic_[line]] != Position::kBasic;
  }
  const auto bringIn = [&](int variable, double least) {
    solveColumn(variable);
    int chosen = -1;
    const int count = lanes().findNonzeros(column_.data(), 0, size, found_.data());
    for (int k = 0; k < count; ++k) {
      const double entry = sides_[found_[k]] * std::abs(column_[found_[k]]);
      chosen = entry > least ? found_[k] : chosen;
      least = std::max(least, entry);
    }
    if (chosen < 0) return false;
    inverse_.readRow(chosen, multipliers_.data());
    inverseRow_.pack(multipliers_.data(), size, 0);
    inverse_.exchange(chosen, inverseRow_, column_.data());
    basic_[chosen] = variable;
    sides_[chosen] = 0;
    return true;
  };
  for (int theta = own(); theta < firstCut(); ++theta) {
    value_[theta] = direction_[theta] = 0;
    bringIn(theta, 0);
  }
  for (const int j : program_->shortestFirst) {
    if (position_[j] == Position::kBasic && !bringIn(j, tolerance::kFreshPivot)) position_[j] = Position::kLower;
  }
  for (int logical = firstCut(); logical < variables(); ++logical) {
    position_[logical] = Position::kLower;
    value_[logical] = lower_[logical];
    direction_[logical] = 1;
  }
  for (int slot = 0; slot < size; ++slot) {
    seat(basic_[slot], slot);
    basicValue_[slot] = 0;
  }
  for (int cut = sizeOf(cutRows_) - 1; cut >= 0; --cut) {
    if (slotOf_[firstCut() + cut] >= 0) dropCut(cut);
  }
  inverse_.squaredRowNorms(weight_.data());
  ++counters.factorisations;
  updates_ = 0;
  inverseStale_ = false;
  dualsStale_ = true;
}

void NodeSimplex::computeDuals() {
  const int size = lines();
  for (int slot = 0; slot < size; ++slot) column_[slot] = cost_[basic_[slot]];
  dualScale_ = 0;
  for (int j = 0; j < columns_; ++j) dualScale_ = std::max(dualScale_, std::abs(cost_[j]));
  dualScale_ = std::min(dualScale_, 1.0);
  for (int line = 0; line < size; ++line) {
    multipliers_[line] = slotOf_[logicalOf(line)] < 0 ? inverse_.timesLine(line, column_.data()) : 0;
    dualScale_ = std::max(dualScale_, std::abs(multipliers_[line]));
  }
  inverseRow_.pack(multipliers_.data(), size, 0);
  combineRows(inverseRow_, pivotRow_.data());
  for (int v = 0, count = variables(); v < count; ++v) reducedCost_[v] = cost_[v] - pivotRow_[v];
  dualsStale_ = false;
  columnsStale_ = true;
}

// Puts a nonbasic variable on the bound that its reduced cost points at or, if that is zero, on one that it has.
void NodeSimplex::place(int variable) {
  const double lower = lower_[variable], upper = upper_[variable], reduced = reducedCost_[variable];
  Position& position = position_[variable];
  if (std::abs(reduced) > tolerance::kNodeDualSlack * optimality()) {
    position = reduced > 0 ? Position::kLower : Position::kUpper;
  } else if (position == Position::kFree || isFar(variable)) {
    position = lower > -kInfinity ? Position::kLower : upper < kInfinity ? Position::kUpper : Position::kFree;
  }
  if (position == Position::kFree) {
    value_[variable] = direction_[variable] = 0;
    free_.push_back(variable);
    return;
  }
  const double inward = position == Position::kLower ? 1 : -1, bound = inward > 0 ? lower : upper;
  direction_[variable] = lower == upper ? 0 : inward;
  value_[variable] = bound;
  if (!std::isinf(bound)) return;
  const double other = inward > 0 ? upper : lower;
  value_[variable] = (std::isinf(other) ? 0 : other) - inward * reach_;
  anyFar_ = true;
}

// Places the variables from `first` on. Returns false if two bounds cross.
bool NodeSimplex::placeFrom(int first) {
  while (!free_.empty() && free_.back() >= first) free_.pop_back();
  bool crossed = false;
  for (int v = first, end = own(); v < end; ++v) {
    crossed |= lower_[v] > upper_[v];
    if (const int slot = slotOf_[v]; slot >= 0) {
      basicLower_[slot] = lower_[v];
      basicUpper_[slot] = upper_[v];
    } else {
      place(v);
    }
  }
  // A cut whose dual is negative should not bind. From far inside, it soon leaves the basis.
  for (int v = firstCut(); first == 0 && v < variables(); ++v) {
    if (slotOf_[v] < 0) place(v);
  }
  return !crossed;
}

void NodeSimplex::measureRows() {
  for (int slot = 0, size = lines(); slot < size; ++slot) value_[basic_[slot]] = basicValue_[slot];
  const SparseMatrix& rows = program_->byRow;
  for (int i = 0; i < rows_; ++i) {
    double sum = 0;
    for (int k = rows.start[i], end = rows.start[i + 1]; k < end; ++k) sum += byRow_[k] * value_[rows.index[k]];
    activity_[i] = sum;
  }
  for (int state = 0; state < states_; ++state) byState_[state] = value_[program_->outgoing[state]];
  for (int cut = 0; cut < sizeOf(cutRows_); ++cut) {
    const auto [place, scale] = cutRows_[cut];
    activity_[rows_ + cut] = dotProduct(cutEntries_[cut], byState_.data(), states_) +
                             (place.table > 0 ? scale * value_[own() + place.table - 1] : 0);
  }
}

// Moves the basic values by what the rows miss. That serves a new outcome, and also removes the last one's rounding.
void NodeSimplex::correctValues() {
  const int size = lines();
  double largest = 0;
  for (int i = 0; i < rows_; ++i) {
    sides_[i] = valueOf(columns_ + i) - shift_[i] - activity_[i];
    largest = std::max(largest, std::abs(shift_[i]));
  }
  for (int line = rows_; line < size; ++line) sides_[line] = valueOf(logicalOf(line)) - activity_[line];
  packed_.pack(sides_.data(), size, 0);
  inverse_.solve(packed_, column_.data());
  for (int slot = 0, end = own(); slot < size; ++slot) {
    basicValue_[slot] += column_[slot];
    largest = std::max(largest, basic_[slot] < end ? std::abs(basicValue_[slot]) : 0);
  }
  largestValue_ = largest;
}

}  // namespace lshaped
