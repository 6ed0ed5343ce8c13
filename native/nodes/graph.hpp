// The programs of a policy graph's nodes, as src/multistage/nodes/layout.ts describes them.
#pragma once

#include "nodes/cut_table.hpp"
#include "simplex/basis.hpp"

namespace lshaped {

// A subproblem, scaled: minimise cost'y subject to A y + T x - r = 0. Its variables are the columns y and then the
// rows' activities r, which are called logical.
struct NodeProgram {
  NodeProgram(const Program& program, SparseMatrix givenTechnology, int incomingStates, std::vector<int> stateColumns);

  // A place counts through the costs, the variables' lower bounds, their upper bounds, A and T. These begin each part.
  int firstLower() const { return columns; }
  int firstUpper() const { return firstLower() + columns + rows; }
  int firstEntry() const { return firstUpper() + columns + rows; }
  int firstTechnology() const { return firstEntry() + byRow.entries(); }
  int places() const { return firstTechnology() + technology.entries(); }

  int columns, rows, incoming;
  std::vector<int> outgoing;
  std::vector<int> stateOf;  // by column: its place in `outgoing`, or -1
  Scaling scaling;
  std::vector<double> numbers, scales;  // by place: the scaled number, and what it was multiplied by
  SparseMatrix byRow, byColumn, technology;
  std::vector<int> placeByColumn;  // for each entry of `byRow`
  DenseLines denseRows;            // empty unless A is full enough, and the same at every node
  std::vector<int> shortestFirst;  // the columns
};

// A cut's table, where 0 is that of the feasibility cuts, and its place there. A shelf other than 0 is one of the
// tables of drafts that stand beside the first theta's.
struct CutPlace {
  int table, cut, shelf;
};

// A basis without its inverse. Cuts may have come and gone since, which makes it a worse start but never a wrong one.
struct NodeBasis {
  std::vector<Position> position;
  std::vector<CutPlace> cuts;
};

struct GraphNode {
  // Scales the outcomes, and finds their order.
  void prepare(const NodeProgram& scaled);

  int program = 0;
  int future = -1;
  int outcomes = 1;
  std::vector<int> places;
  std::vector<double> values;  // for each outcome, a number for each place
  std::vector<int> order;      // the outcomes, so that neighbours are alike
  NodeBasis basis;
};

// The cuts of a cost to go: those for feasibility, and then those of each theta.
using FutureCuts = std::vector<CutTable>;

// All the cuts that a node is solved under.
struct NodeCuts {
  static constexpr int kShelves = 3;

  // Null where there is no such table.
  const CutTable* find(int table, int shelf) const {
    return shelf == 0 ? &(*kept)[table] : table == 1 ? drafts[shelf - 1] : nullptr;
  }

  const FutureCuts* kept = nullptr;
  const CutTable* drafts[kShelves - 1] = {};  // the future's, and those that the task in hand has made
};

}  // namespace lshaped
