#pragma once

#include "nodes/lender.hpp"
#include "nodes/node_sweep.hpp"

namespace lshaped {

// A branch that a path takes, and the weight of the path's costs from there on.
struct Draw {
  int node, outcome;
  double weight;
};

// How much a pass does and keeps.
struct LendingSizes {
  int branches;  // solved at each state on the way back
  int drafts;    // kept by each future
  int duals;     // kept by each node
};

// An iteration of stochastic dual dynamic programming that solves only a few branches at each state, and makes its cuts
// from the nodes' pools of duals. Such a cut costs less than a solve, so one is also made wherever a solve is about to
// end. They are many and are soon passed, so they stay here as drafts, of which those that go unused give way.
//
// A path is a task. Within a level it sees what earlier levels left, and its own drafts. What the paths found is then
// taken in their order, so the number of threads changes no bit. Each future must have one theta, and a cut for it.
class LendingPass {
 public:
  LendingPass(NodeSweep& sweep, std::vector<Branching> futures, int root, std::vector<double> initial, NodeRisk risk);

  const Branching& branching(int future) const { return futures_[future]; }
  int root() const { return root_; }

  // Returns the number of steps: one for each level on the way out, and one on the way back.
  int begin(const std::vector<std::vector<Draw>>& paths, LendingSizes sizes);
  // Takes up to `count` more. Where the calls divide them changes nothing.
  void advance(int count);
  // As src/multistage/passes/lending-pass.ts reads it.
  std::vector<double> report() const;

 private:
  // A state that a path has brought to a future, and the branch that it takes there.
  struct Visit {
    Draw draw;
    int future, branch;
    std::vector<double> state;
    double known;                // what the future's cuts reached there
    std::vector<double> bounds;  // by branch, from the duals of that time
    NodeBasis basis;
    bool troubled;  // whether some branch had no proved optimum
  };
  struct Draft {
    int future;
    std::vector<double> terms;
  };
  // Its lists keep their elements between rounds, so that their arrays are used again.
  struct Path {
    std::vector<Visit> visits;
    int length = 0;
    double cost = 0, size = 0, shortfall = 0;
    int solves = 0;
    std::vector<Use> uses;
    std::vector<Loan> loans;
    std::vector<Draft> drafts;
    int loanCount = 0, draftCount = 0;
  };
  // What a thread works with. It answers the simplex method's call for a cut.
  struct Desk final : CutSource {
    bool addCutAt(const double* state, double level) override;

    LendingPass* pass = nullptr;
    NodeSimplex* simplex = nullptr;
    Path* path = nullptr;
    int node = -1;
    Lender lender;
    CutTable fresh{0};
    std::vector<double> answer;
  };

  template <class Work>
  void forPaths(const Work& work);
  void goForward(Desk& desk, int level);
  void comeBack(Desk& desk, int level);
  void learnBranch(Desk& desk, Visit& visit, int edge, int outcome);
  void enter(Desk& desk, int node, const NodeBasis& basis);
  bool solve(Desk& desk, Visit& visit, int outcome, CutSource* source);
  bool draft(Desk& desk, int future, const double* state, double level);
  void turn();
  void gather();

  NodeSweep& sweep_;
  std::vector<Branching> futures_;
  int root_;
  std::vector<double> initial_;
  NodeRisk risk_;
  std::vector<DualPool> pools_;   // by node
  std::vector<Recency> recency_;  // of each future's drafts
  std::vector<Desk> desks_;

  std::vector<Path> paths_;
  LendingSizes sizes_{};
  int levels_ = 0, step_ = 0, drafted_ = 0;
  std::int64_t round_ = 0;
};

}  // namespace lshaped
