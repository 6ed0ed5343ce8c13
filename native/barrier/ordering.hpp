#pragma once

#include "simplex/limits.hpp"
#include "sparse/sparse.hpp"

namespace lshaped {

// For each node, its neighbours. Every edge is listed from both ends, once.
using Graph = std::vector<std::vector<int>>;

// An order of elimination that keeps the factors of a symmetric matrix sparse: always a node of least degree. It is
// empty if the factors would have more than `mostEntries`, or if the limits end the search.
std::vector<int> orderByDegree(Graph graph, double mostEntries, const Limits& limits);

}  // namespace lshaped
