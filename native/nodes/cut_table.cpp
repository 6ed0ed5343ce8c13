#include "nodes/cut_table.hpp"

namespace lshaped {

void CutTable::append(const double* terms) {
  // A tree has many tables with few cuts each, so the first block begins narrow.
  if (size_ == lines_.width() && size_ < kBlock) {
    lines_.grow(states_ + 1, std::max(kTileColumns, 2 * size_));
  } else if (const int blocks = size_ / kBlock; blocks * (states_ + 1) == lines_.count()) {
    lines_.grow((blocks + 1 + blocks / 2) * (states_ + 1), kBlock);
  }
  put(size_++, terms);
}

void CutTable::put(int cut, const double* terms) {
  if (cut == size_) return append(terms);
  for (int term = 0; term <= states_; ++term) place(cut, term) = terms[term];
  for (int state = 0; state < states_; ++state) steepest_ = std::max(steepest_, std::abs(terms[state]));
}

void CutTable::clear(int states) {
  if (states != states_) *this = CutTable(states);
  size_ = 0;
  steepest_ = 0;
}

void CutTable::measure(const Weights& state, std::vector<double>& heights) const {
  if (sizeOf(heights) < size_ + kBlock) heights.resize(2 * (size_ + kBlock));
  for (int block = 0; block * kBlock < size_; ++block)
    state.combine(lines_, heights.data() + block * kBlock, block * (states_ + 1));
}

void CutTable::remove(int cut) {
  --size_;
  for (int term = 0; term <= states_; ++term) place(cut, term) = entry(size_, term);
}

int CutTable::findHighest(const Weights& state, double level, Search& search, double& height) const {
  measure(state, search.heights);
  search.ones.resize(search.heights.size(), 1);
  search.found.resize(search.heights.size());
  const double* heights = search.heights.data();
  const int count = lanes().findProductsAbove(heights, search.ones.data(), 1, level, size_, search.found.data());
  int highest = -1;
  double best = level;
  for (int k = 0; k < count; ++k) {
    const int cut = search.found[k];
    highest = heights[cut] > best ? cut : highest;
    best = std::max(best, heights[cut]);
  }
  height = best;
  return highest;
}

}  // namespace lshaped
