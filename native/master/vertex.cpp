#include "master/vertex.hpp"

#include <utility>

#include "sparse/lanes.hpp"

namespace lshaped {

Vertex::Vertex(const MasterShape& master)
    : shape(master),
      x(master.firstRow),
      slots(master.columns),
      multiplier(master.columns),
      inverse_(static_cast<std::size_t>(master.columns) * master.columns),
      slotOf_(master.columns),
      normal_(master.firstRow) {}

// Every column starts in a slot of its own. Each tight row then takes the slot of a column that should be basic.
bool Vertex::load(const std::vector<Position>& positions) {
  const auto slotFor = [&](int c) {
    const bool upper = shape.upper(c) < kInfinity && shape.groupOf[c] < 0 && shape.lower(c) == -kInfinity;
    return upper || (positions[c] == Position::kUpper && shape.groupOf[c] < 0) ? Slot{c, -1, shape.upper(c)}
                                                                               : Slot{c, 1, shape.lower(c)};
  };
  const int columns = shape.columns;
  tight.assign(shape.constraints(), false);
  key.assign(shape.groups, -1);
  watched.clear();
  scratch_.resize(columns);
  for (int j = 0; j < columns; ++j) slots[slotOf_[j] = j] = slotFor(j), tight[j] = true;
  for (int c = columns; c < shape.constraints(); ++c) {
    if (positions[c] == Position::kBasic) continue;
    if (const int g = shape.groupOf[c]; g >= 0 && key[g] < 0) {
      tight[key[g] = c] = true;
      continue;
    }
    express(c, scratch_.data());
    int best = -1;
    double largest = tolerance::kFreshPivot * sizeOfNormal(c);
    for (int j = 0; j < columns; ++j) {
      const double entry = std::abs(scratch_[j]) * shape.size[j];
      if (slotOf_[j] >= 0 && positions[j] == Position::kBasic && entry > largest) best = j, largest = entry;
    }
    if (best < 0 || std::isinf(slotFor(c).side)) return false;
    exchange(best, slotFor(c), scratch_);
  }
  return std::find(key.begin(), key.end(), -1) == key.end();
}

void Vertex::store(std::vector<Position>& positions) const {
  std::fill(positions.begin(), positions.end(), Position::kBasic);
  for (const Slot& slot : slots) positions[slot.constraint] = slot.sign > 0 ? Position::kLower : Position::kUpper;
  for (const int c : key) positions[c] = Position::kLower;
}

double Vertex::largestValue() const {
  double largest = 0;
  for (int j = 0; j < shape.columns; ++j) largest = std::max(largest, std::abs(x[j]) / shape.size[j]);
  return largest;
}

void Vertex::refineValues() {
  const int columns = shape.columns;
  for (const Slot& slot : slots) {
    if (slot.constraint < columns) x[slot.constraint] = slot.side;
  }
  scratch_.resize(columns);
  for (int k = 0; k < columns; ++k) {
    const int c = slots[k].constraint, g = shape.groupOf[c];
    scratch_[k] = slots[k].side - shape.activity(c, x.data()) - (g < 0 ? 0 : theta(g));
  }
  for (int j = 0; j < columns; ++j) {
    if (slotOf_[j] < 0) x[j] += dotProduct(lineOf(j), scratch_.data(), columns);
  }
}

void Vertex::findDuals(std::vector<double>& duals) const {
  duals.assign(shape.constraints(), 0);
  for (int g = 0; g < shape.groups; ++g) duals[key[g]] = shape.program.cost[shape.columns + g];
  for (int k = 0; k < shape.columns; ++k) {
    const int c = slots[k].constraint, g = shape.groupOf[c];
    duals[c] = multiplier[k];
    if (g >= 0) duals[key[g]] -= multiplier[k];
  }
}

void Vertex::refineMultipliers() {
  findDuals(scratch_);
  normal_ = shape.program.cost;
  for (const Slot& slot : slots) shape.subtract(slot.constraint, scratch_[slot.constraint], normal_.data());
  for (const int c : key) shape.subtract(c, scratch_[c], normal_.data());
  expressNormal(scratch_.data());
  for (int k = 0; k < shape.columns; ++k) multiplier[k] += scratch_[k];
}

void Vertex::express(int c, double* shares) {
  std::fill_n(normal_.begin(), shape.columns, 0.0);
  shape.subtract(c, -1, normal_.data());
  if (shape.groupOf[c] >= 0) shape.subtract(key[shape.groupOf[c]], 1, normal_.data());
  expressNormal(shares);
}

void Vertex::expressNormal(double* shares) {
  const auto subtractMultiple = lanes().subtractMultiple;
  std::fill_n(shares, shape.columns, 0.0);
  for (int j = 0; j < shape.columns; ++j) {
    if (slotOf_[j] >= 0) {
      shares[slotOf_[j]] += normal_[j];
    } else if (normal_[j] != 0) {
      subtractMultiple(shares, -normal_[j], lineOf(j), shape.columns);
    }
  }
}

void Vertex::move(int slot, double step) {
  for (Watched& one : watched) one.violation -= one.slot.sign * step * one.shares[slot];
  for (int j = 0; j < shape.columns; ++j)
    x[j] += slotOf_[j] < 0 ? step * lineOf(j)[slot] : slotOf_[j] == slot ? step : 0;
}

void Vertex::exchange(int slot, Slot entering, const std::vector<double>& shares) {
  const auto subtractMultiple = lanes().subtractMultiple;
  const int columns = shape.columns, leaving = slots[slot].constraint;
  if (leaving < columns) {
    std::fill_n(lineOf(leaving), columns, 0.0);
    lineOf(leaving)[slot] = 1;
    slotOf_[leaving] = -1;
  }
  if (entering.constraint < columns) {
    slotOf_[entering.constraint] = slot;
    x[entering.constraint] = entering.side;
  }
  const double inversePivot = 1 / shares[slot];
  const auto eliminate = [&](double* line) {
    if (line[slot] == 0) return;
    const double rate = line[slot] * inversePivot;
    subtractMultiple(line, rate, shares.data(), columns);
    line[slot] = rate;
  };
  for (int j = 0; j < columns; ++j) {
    if (slotOf_[j] < 0) eliminate(lineOf(j));
  }
  for (const Watched& one : watched) eliminate(one.shares);
  tight[leaving] = false;
  tight[entering.constraint] = true;
  slots[slot] = entering;
}

// The slot's normal is negated, and is taken from that of each other cut of the theta.
void Vertex::swapWithKey(int slot, int c, std::vector<double>& shares) {
  const int g = shape.groupOf[slots[slot].constraint];
  members_.clear();
  for (int k = 0; k < shape.columns; ++k) {
    if (shape.groupOf[slots[k].constraint] == g) members_.push_back(k);
  }
  const auto rewrite = [&](double* bySlot, double start) {
    for (const int k : members_) start -= bySlot[k];
    bySlot[slot] = start;
  };
  for (int j = 0; j < shape.columns; ++j) {
    if (slotOf_[j] < 0) rewrite(lineOf(j), 0);
  }
  for (const Watched& one : watched) rewrite(one.shares, shape.groupOf[one.slot.constraint] == g);
  rewrite(shares.data(), shape.groupOf[c] == g);
  rewrite(multiplier.data(), shape.program.cost[shape.columns + g]);
  std::swap(slots[slot].constraint, key[g]);
  slots[slot].side = shape.lower(slots[slot].constraint);
}

void Vertex::replaceKey(int c) {
  tight[std::exchange(key[shape.groupOf[c]], c)] = false;
  tight[c] = true;
}

}  // namespace lshaped
