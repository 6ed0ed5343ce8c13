#include "master/vertex.hpp"

#include <utility>

#include "sparse/lanes.hpp"

namespace lshaped {

Vertex::Vertex(const MasterShape& master)
    : shape(master),
      x(master.firstRow),
      slots(master.columns),
      multiplier(master.columns),
      width_((master.columns + kTileColumns - 1) / kTileColumns * kTileColumns),
      lines_(static_cast<std::size_t>(kMostWatched) * width_),
      slotOf_(master.columns),
      normal_(master.firstRow),
      normals_(kTileRows * master.columns),
      pivotLine_(width_) {
  lines_.reserve(static_cast<std::size_t>(kMostWatched + master.columns + 1) * width_);
}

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
  free_.clear();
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
  for (int k = 0; k < sizeOf(free_); ++k) x[free_[k]] += dotProduct(lineOfFree(k), scratch_.data(), columns);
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

void Vertex::loadNormal(int c) {
  std::fill_n(normal_.begin(), shape.columns, 0.0);
  shape.subtract(c, -1, normal_.data());
  if (shape.groupOf[c] >= 0) shape.subtract(key[shape.groupOf[c]], 1, normal_.data());
}

void Vertex::express(int c, double* shares) {
  loadNormal(c);
  expressNormal(shares);
}

void Vertex::expressNormal(double* shares) {
  members_.resize(free_.size());
  rates_.resize(free_.size());
  int count = 0;
  for (int k = 0; k < sizeOf(free_); ++k) {
    members_[count] = kMostWatched + k;
    rates_[count] = normal_[free_[k]];
    count += rates_[count] != 0;
  }
  lanes().combineLines(lines_.data(), width_, members_.data(), rates_.data(), count, pivotLine_.data());
  for (int k = 0; k < shape.columns; ++k) {
    const int c = slots[k].constraint;
    shares[k] = pivotLine_[k] + (c < shape.columns ? normal_[c] : 0);
  }
}

// Dense normals are taken several at a time, which reads the inverse once for all of them.
void Vertex::expressWatched() {
  const int columns = shape.columns, count = sizeOf(watched), depth = sizeOf(free_);
  int entries = 0;
  for (int w = 0; w < count; ++w) {
    watched[w].shares = line(w);
    entries += shape.length(watched[w].slot.constraint);
  }
  const int tiled = 4 * entries > count * columns && depth > 0 ? count - count % kTileRows : 0;
  bound_.clear();
  for (int j = 0; j < columns; ++j) {
    if (slotOf_[j] >= 0) bound_.push_back(j);
  }
  for (int first = 0; first < tiled; first += kTileRows) {
    const double* rows[kTileRows];
    for (int i = 0; i < kTileRows; ++i) {
      loadNormal(watched[first + i].slot.constraint);
      double* packed = &normals_[i * columns];
      rows[i] = packed;
      for (const int j : free_) *packed++ = normal_[j];
      for (const int j : bound_) *packed++ = normal_[j];
    }
    lanes().multiplyTile(rows, lineOfFree(0), depth, width_, line(first));
    for (int i = 0; i < kTileRows; ++i) {
      for (int k = depth; k < columns; ++k) line(first + i)[slotOf_[bound_[k - depth]]] += rows[i][k];
    }
  }
  for (int w = tiled; w < count; ++w) express(watched[w].slot.constraint, line(w));
}

void Vertex::move(int slot, double step) {
  for (Watched& one : watched) one.violation -= one.slot.sign * step * one.shares[slot];
  for (int k = 0; k < sizeOf(free_); ++k) x[free_[k]] += step * lineOfFree(k)[slot];
  if (const int c = slots[slot].constraint; c < shape.columns) x[c] += step;
}

void Vertex::exchange(int slot, Slot entering, const std::vector<double>& shares) {
  const int columns = shape.columns, leaving = slots[slot].constraint;
  if (entering.constraint < columns) {
    const auto place = std::find(free_.begin(), free_.end(), entering.constraint);
    if (place + 1 != free_.end())
      std::copy_n(lineOfFree(sizeOf(free_) - 1), width_, lineOfFree(static_cast<int>(place - free_.begin())));
    *place = free_.back();
    free_.pop_back();
    slotOf_[entering.constraint] = slot;
    x[entering.constraint] = entering.side;
  }
  if (leaving < columns) {
    free_.push_back(leaving);
    lines_.resize((kMostWatched + free_.size()) * width_);
    double* unit = lineOfFree(sizeOf(free_) - 1);
    std::fill_n(unit, width_, 0.0);
    unit[slot] = 1;
    slotOf_[leaving] = -1;
  }
  const double inversePivot = 1 / shares[slot];
  members_.resize(watched.size() + free_.size());
  rates_.resize(members_.size());
  int count = 0;
  const auto list = [&](int k) {
    members_[count] = k;
    rates_[count] = line(k)[slot] * inversePivot;
    count += rates_[count] != 0;
  };
  for (int k = 0; k < sizeOf(free_); ++k) list(kMostWatched + k);
  for (const Watched& one : watched) list(static_cast<int>((one.shares - lines_.data()) / width_));
  std::copy_n(shares.begin(), columns, pivotLine_.begin());
  lanes().subtractFromLines(lines_.data(), width_, members_.data(), rates_.data(), count, pivotLine_.data());
  for (int k = 0; k < count; ++k) line(members_[k])[slot] = rates_[k];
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
  for (int k = 0; k < sizeOf(free_); ++k) rewrite(lineOfFree(k), 0);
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
