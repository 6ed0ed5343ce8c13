#pragma once

#include "nodes/lines.hpp"

namespace lshaped {

// The cuts of one theta, or the feasibility cuts, of a cost to go. They stay outside the node's program until they are
// violated, so they are stored for one purpose: to find the highest at a state. A block holds a line for each state and
// one of intercepts, with a place in each for every cut.
class CutTable {
 public:
  explicit CutTable(int states) : states_(states) {}

  int size() const { return size_; }
  int states() const { return states_; }
  // The largest slope of any cut that it has had.
  double steepest() const { return steepest_; }
  // The slope on a state or, after the last, the intercept.
  double entry(int cut, int term) const { return lines_[cut / kBlock * (states_ + 1) + term][cut % kBlock]; }

  // `terms` are the slopes and then the intercept.
  void append(const double* terms);
  // Replaces a cut or, after the last, appends one.
  void put(int cut, const double* terms);
  // The last cut takes its place.
  void remove(int cut);
  // Makes it an empty table for so many states.
  void clear(int states);

  // The height of each cut at a state, which has a weight of 1 after its last entry.
  void measure(const Weights& state, std::vector<double>& heights) const;

  // Scratch space for a search, which belongs to a thread.
  struct Search {
    std::vector<double> heights, ones;
    std::vector<int> found;
  };
  // The highest cut that passes `level` at a state, or -1.
  int findHighest(const Weights& state, double level, Search& search, double& height) const;

 private:
  static constexpr int kBlock = 64;
  double& place(int cut, int term) { return lines_[cut / kBlock * (states_ + 1) + term][cut % kBlock]; }

  int states_;
  int size_ = 0;
  double steepest_ = 0;
  DenseLines lines_;
};

}  // namespace lshaped
