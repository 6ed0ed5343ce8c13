#pragma once

#include "nodes/dual_pool.hpp"

namespace lshaped {

// The edges of a future. Its branches are the outcomes of each of its nodes in turn.
struct Branching {
  std::vector<int> nodes;
  std::vector<int> firstBranch;  // by edge, and then the number of branches
  std::vector<double> probabilities;
};

// A cost to go is `(1 - weight) * mean + weight * CVaR`, whose tail has the probability `1 - level`.
struct NodeRisk {
  double level = 0, weight = 0;
};

// A place in a store, which a thread has used. Threads only list them, and they are marked between rounds.
struct Use {
  Recency* recency;
  int place;
};

// Makes a future's cut at a state from the duals that its nodes already have. It belongs to a thread.
class Lender {
 public:
  // Returns the cut's height there, or minus infinity if some branch has no dual.
  double lend(const Branching& future, std::vector<DualPool>& pools, NodeRisk risk, const double* state, int states,
              std::vector<Use>& uses);

  // The slopes and then the intercept, and the size of the terms of the height.
  std::vector<double> cut;
  double magnitude = 0;
  // By branch: the best dual or -1, and roughly its bound.
  std::vector<int> chosen;
  std::vector<double> bounds;
  DualPool::Work work;

 private:
  const double* weigh(const std::vector<double>& probabilities, NodeRisk risk);

  std::vector<double> sizes_, weights_;
  std::vector<int> worstFirst_;
};

}  // namespace lshaped
