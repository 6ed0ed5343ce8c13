#pragma once

#include "nodes/crew.hpp"
#include "nodes/node_simplex.hpp"

namespace lshaped {

// A node at one incoming state, in one of its outcomes or, for -1, in each.
struct NodeJob {
  int node, outcome;
  const double* state;
};

// Solves the nodes of one policy graph, many at a time, and keeps their cuts and bases between calls.
//
// The solves of a call are cut into chunks by their number alone. Each chunk starts from the bases that the last call
// left, so the number of threads changes no bit.
class NodeSweep {
 public:
  NodeSweep(std::vector<NodeProgram> givenPrograms, std::vector<GraphNode> givenNodes,
            std::vector<FutureCuts> givenFutures, int threads);

  // The answers stand end to end, in the order of the jobs and of their outcomes.
  const std::vector<double>& run(const std::vector<NodeJob>& jobs, bool detailed);
  NodeCuts cutsOf(const GraphNode& node) const;
  Counters counters() const;

  std::vector<NodeProgram> programs;
  std::vector<GraphNode> nodes;
  std::vector<FutureCuts> futures;
  std::vector<CutTable> drafts;  // by future, once a `LendingPass` makes them
  Crew crew;
  std::vector<NodeSimplex> simplexes;  // by thread

 private:
  struct Solve {
    NodeJob job;
    std::size_t answer;
  };
  struct Kept {
    int node;
    NodeBasis basis;
  };

  void runChunk(NodeSimplex& simplex, std::size_t from, std::size_t to, bool detailed, std::vector<Kept>& kept);

  FutureCuts noFuture_;
  std::vector<Solve> solves_;
  std::vector<double> answers_;
  std::vector<std::vector<Kept>> kept_;  // by chunk
};

}  // namespace lshaped
