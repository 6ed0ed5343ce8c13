#pragma once

#include "nodes/node_simplex.hpp"
#include "nodes/recency.hpp"

namespace lshaped {

// The duals of one solve, as a bound on the node's value in each of its outcomes. In outcome k, at the state x, that is
//
//     intercept + offsets[k] + slope'x - sum over the random entries e of T of duals[e] * (T[k][e] - T[0][e]) * x[e].
struct Loan {
  int node;
  std::vector<double> terms;  // the slope, and then the intercept
  std::vector<double> duals;
  std::vector<float> offsets;  // rounded down, and minus infinity where the duals prove nothing
};

// The recent duals of one node. By weak duality each bounds the node's value in every outcome and at every state, not
// only where it was found. So the best of them for each outcome sum to a cut, for which nothing has to be solved.
class DualPool {
 public:
  DualPool(const NodeProgram& program, const GraphNode& node);

  int size() const { return bounds_.size(); }
  // Whether its costs or its matrix are random. A dual then says little of any outcome but its own.
  bool hasRandomPrices() const { return randomPrices_; }

  // Scratch space, which belongs to a thread.
  struct Work {
    std::vector<double> heights, parts, shares;
    std::vector<float> bases, moves, best;
    std::vector<int> used;
    Weights weights;
  };

  // Describes the optimum that `simplex` has just proved, with its `answer`.
  void describe(const NodeSimplex& simplex, int outcome, const double* answer, Work& work, Loan& loan) const;
  void admit(const Loan& loan, int capacity, std::int64_t now);

  // Finds for each outcome the dual that is highest at a state, or -1, and roughly its height. `chosen` has room for
  // whole tiles.
  void choose(const double* state, Work& work, int* chosen, double* heights) const;
  // Adds the chosen duals' bounds, times the weights, to the terms of a cut, and the sizes of its slopes' terms to
  // `sizes`. Leaves those duals in `work.used`. Returns false if an outcome that has weight has none.
  bool sum(const int* chosen, const double* weights, Work& work, double* terms, double* sizes) const;

  Recency recency;

 private:
  // Each names a random number by its line in `numbers_`.
  struct Side {
    int line, row;
    bool isUpper;
  };
  struct Entry {
    int line, row, state;
  };
  struct Column {
    int column, cost = -1, lower = -1, upper = -1;
    std::vector<Entry> entries;
  };
  void addColumn(const Column& column, const NodeSimplex& simplex, int outcome, double* parts) const;

  const NodeProgram& program_;
  int outcomes_, width_, newest_ = 0;
  bool randomPrices_ = false;
  // A line for each random number, with its value in each outcome. For T, that is its change from the first outcome.
  DenseLines numbers_;
  std::vector<Side> sides_;
  std::vector<Column> columns_;
  std::vector<Entry> technology_;

  CutTable bounds_;
  std::vector<double> duals_;
  std::vector<float> roughDuals_, offsets_;
};

}  // namespace lshaped
