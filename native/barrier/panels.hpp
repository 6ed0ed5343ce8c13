#pragma once

#include "barrier/ordering.hpp"

namespace lshaped {

constexpr int kWidestPanel = 48;

// Where the triangular factor of a symmetric matrix has entries. Nodes are numbered by their places in the order of
// elimination. Neighbouring columns with nearly the same rows form a panel, which is stored dense, row by row.
struct Panels {
  struct Panel {
    int first = 0, width = 0;
    std::vector<int> rows;  // ascending, from its own columns on
    std::size_t offset = 0;
    // The earlier panels that have rows among its columns, each with the place of the first such row.
    std::vector<std::pair<int, int>> sources;
  };

  Panels(const Graph& graph, const std::vector<int>& order);

  // Where the entry that joins two nodes of the graph is stored.
  std::size_t entryOf(int a, int b) const;

  std::vector<Panel> all;
  std::vector<int> placeOf;  // by node
  std::vector<int> panelOf;  // by place
  std::size_t entries = 0;
  double multiplications = 0;  // of a factorisation
};

}  // namespace lshaped
