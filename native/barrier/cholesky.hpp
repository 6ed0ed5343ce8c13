#pragma once

#include "barrier/panels.hpp"
#include "sweep/thread_pool.hpp"

namespace lshaped {

// The factors L D L' of a quasi-definite matrix: its first `positive` nodes have positive pivots and the rest negative
// ones, in any order. Each panel takes its updates in a fixed order, so the threads change no bit.
class Cholesky {
 public:
  Cholesky(Panels panels, int positive, int threads);

  const Panels& panels() const { return panels_; }
  // The matrix goes here, where `Panels::entryOf` says, and is replaced by L.
  std::vector<double> values;

  // Returns false if the limits ended it.
  bool factorise(const Limits& limits);
  // In place, by node.
  void solve(std::vector<double>& v);

 private:
  struct Scratch {
    std::vector<int> rowPlace;
    std::vector<double> packed, product;
  };

  void subtractSource(const Panels::Panel& target, const Panels::Panel& source, int from, Scratch& scratch);
  void factorisePanel(const Panels::Panel& panel, const double* diagonal, Scratch& scratch);

  const Panels panels_;
  std::vector<double> pivot_, sign_, work_;  // by place
  std::vector<int> batches_;                 // the first panel of each run that a thread takes whole
  std::vector<Scratch> scratch_;
  ThreadPool pool_;
};

}  // namespace lshaped
