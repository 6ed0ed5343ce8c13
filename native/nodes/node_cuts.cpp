// How cuts join the basis of a node, and leave it.
#include <utility>

#include "nodes/node_simplex.hpp"

namespace lshaped {

// Makes a row of the highest cut of some table, if that is violated, and returns its slot.
int NodeSimplex::addViolatedCut() {
  const FutureCuts& tables = *cuts_.kept;
  point_.count = 0;
  for (int state = 0; state < states_; ++state) {
    const int column = program_->outgoing[state];
    point_.push(state, byState_[state] = valueOf(column) * program_->scaling.column[column]);
  }
  point_.push(states_, 1);
  for (int tried = 0; tried <= thetas_; ++tried, nextTable_ = nextTable_ == thetas_ ? 0 : nextTable_ + 1) {
    const CutTable& table = tables[nextTable_];
    const int theta = own() + nextTable_ - 1;
    if (table.size() == 0 || (nextTable_ > 0 && slotOf_[theta] < 0)) continue;
    const double level = nextTable_ > 0 ? valueOf(theta) : 0;
    double height;
    const CutPlace cut = findViolatedCut(nextTable_, level, height);
    if (cut.cut < 0 || sizeOf(cutRows_) == states_ + 2 * thetas_ + 1) continue;

    const int slot = lines(), logical = variables();
    loadCut(cut);
    const double scale = cutRows_.back().scale, violation = scale * (height - level);
    if (violation <= tolerance::kNodeCutRounding * (1 + largestValue_ + std::abs(lower_[logical]))) {
      cutRows_.pop_back();
      continue;
    }
    packed_.count = 0;
    for (int state = 0; state < states_; ++state) {
      if (const int at = slotOf_[program_->outgoing[state]]; at >= 0)
        packed_.push(at, cutEntries_[slot - rows_][state]);
    }
    if (nextTable_ > 0) packed_.push(slotOf_[theta], scale);
    inverse_.border(packed_);
    seat(logical, slot);
    basicValue_[slot] = lower_[logical] - violation;
    weight_[slot] = 1;
    return slot;
  }
  return -1;
}

// The highest cut at `point_` that passes a level and is no row yet. With none, its place in its table is -1.
CutPlace NodeSimplex::findViolatedCut(int table, double level, double& height) {
  CutPlace highest{table, -1, 0};
  height = level + tolerance::kNodeCut * std::abs(level);
  for (int shelf = 0; shelf < NodeCuts::kShelves; ++shelf) {
    const CutTable* cuts = cuts_.find(table, shelf);
    if (const int cut = cuts ? cuts->findHighest(point_, height, search_, height) : -1; cut >= 0)
      highest = {table, cut, shelf};
  }
  const auto isIt = [&](const CutRow& row) {
    return row.place.table == table && row.place.cut == highest.cut && row.place.shelf == highest.shelf;
  };
  if (highest.cut >= 0 && std::none_of(cutRows_.begin(), cutRows_.end(), isIt)) return highest;
  if (table != 1 || !source_ || !std::exchange(source_, nullptr)->addCutAt(byState_.data(), level))
    return {table, -1, 0};
  return findViolatedCut(table, level, height);
}

// Makes a cut the last line. The inverse does not know of it yet.
void NodeSimplex::loadCut(CutPlace place) {
  const CutTable& table = *cuts_.find(place.table, place.shelf);
  const int logical = variables();
  double* entries = cutEntries_[sizeOf(cutRows_)];
  // A cut that is all but flat must not give its theta a huge entry.
  double largest =
      tolerance::kNodeFlatSlope * std::min(1.0, std::max(table.steepest(), (*cuts_.kept)[place.table].steepest()));
  for (int state = 0; state < states_; ++state) {
    entries[state] = -table.entry(place.cut, state) * program_->scaling.column[program_->outgoing[state]];
    largest = std::max(largest, std::abs(entries[state]));
  }
  const double scale = largest > 0 ? 1 / largest : 1;
  for (int state = 0; state < states_; ++state) entries[state] *= scale;
  value_[logical] = lower_[logical] = scale * table.entry(place.cut, states_);
  position_[logical] = Position::kLower;
  cutRows_.push_back({place, scale});
}

// Forgets a cut whose logical variable is basic. The last cut and the last slot close the gaps.
void NodeSimplex::dropCut(int cut) {
  const int logical = firstCut() + cut, lastLogical = variables() - 1;
  const int slot = slotOf_[logical], lastSlot = lines() - 1;
  inverse_.remove(rows_ + cut, slot);
  for (auto* bySlot : {&basicValue_, &basicLower_, &basicUpper_, &weight_}) (*bySlot)[slot] = (*bySlot)[lastSlot];
  basic_[slot] = basic_[lastSlot];
  slotOf_[basic_[slot]] = slot;
  if (logical != lastLogical) {
    for (auto* byVariable : {&lower_, &value_, &reducedCost_, &direction_})
      (*byVariable)[logical] = (*byVariable)[lastLogical];
    position_[logical] = position_[lastLogical];
    slotOf_[logical] = slotOf_[lastLogical];
    if (slotOf_[logical] >= 0) basic_[slotOf_[logical]] = logical;
    cutRows_[cut] = cutRows_.back();
    std::copy_n(cutEntries_[sizeOf(cutRows_) - 1], states_, cutEntries_[cut]);
  }
  cutRows_.pop_back();
}

}  // namespace lshaped
