#include "barrier/ordering.hpp"

#include <utility>

#include "sparse/count_lists.hpp"

namespace lshaped {
namespace {

// The search may visit this many nodes for each entry that the factors may have.
constexpr double kVisitsPerEntry = 30;

// The graph that elimination leaves. An eliminated node stands for the clique of its neighbours.
//
// A first-stage column has a neighbour in every scenario, and counting them after each pivot would take the square of
// the scenarios. So each node has only a floor on its degree, and is counted when that floor is the least.
class QuotientGraph {
 public:
  explicit QuotientGraph(Graph graph)
      : nodes_(std::move(graph)), cliques_(nodes_.size()), state_(nodes_.size(), kOpen), seen_(nodes_.size(), 0) {}

  // Lists the neighbours of an open node, and drops the edges and the cliques that others now cover.
  const std::vector<int>& neighboursOf(int node) {
    reach_.clear();
    seen_[node] = ++stamp_;
    keepIf(cliques_[node], [&](int clique) {
      if (state_[clique] == kAbsorbed) return false;
      for (const int other : nodes_[clique]) note(other);
      return true;
    });
    keepIf(nodes_[node], [&](int other) { return state_[other] == kOpen && note(other); });
    return reach_;
  }

  // Of the node whose neighbours were listed last.
  void eliminate(int node) {
    for (const int clique : std::exchange(cliques_[node], {})) {
      state_[clique] = kAbsorbed;
      nodes_[clique] = std::vector<int>();
    }
    state_[node] = kClique;
    nodes_[node] = reach_;
    for (const int other : reach_) cliques_[other].push_back(node);
  }

  double visits = 0;

 private:
  enum State : char { kOpen, kClique, kAbsorbed };

  template <class Keep>
  static void keepIf(std::vector<int>& list, Keep keep) {
    std::size_t kept = 0;
    for (const int item : list) {
      if (keep(item)) list[kept++] = item;
    }
    list.resize(kept);
  }

  bool note(int node) {
    ++visits;
    if (seen_[node] == stamp_) return false;
    seen_[node] = stamp_;
    reach_.push_back(node);
    return true;
  }

  Graph nodes_, cliques_;
  std::vector<State> state_;
  std::vector<std::int64_t> seen_;
  std::int64_t stamp_ = 0;
  std::vector<int> reach_;
};

}  // namespace

std::vector<int> orderByDegree(Graph graph, double mostEntries, const Limits& limits) {
  const int size = sizeOf(graph);
  std::vector<int> floor(size), order;
  CountLists lists;
  lists.reset(size);
  for (int node = size - 1; node >= 0; --node) lists.insert(node, floor[node] = sizeOf(graph[node]));
  const auto refile = [&](int node, int degree) {
    lists.remove(node, floor[node]);
    lists.insert(node, floor[node] = degree);
  };

  QuotientGraph remaining(std::move(graph));
  double entries = 0;
  for (int least = 0, turn = 0; sizeOf(order) < size; ++turn) {
    if (entries > mostEntries || remaining.visits > kVisitsPerEntry * mostEntries) return {};
    if (turn % 1024 == 0 && limits.reached()) return {};
    while (lists.head[least] < 0) ++least;
    const int node = lists.head[least];
    const std::vector<int>& neighbours = remaining.neighboursOf(node);
    if (sizeOf(neighbours) > least) {
      refile(node, sizeOf(neighbours));
      continue;
    }
    lists.remove(node, least);
    order.push_back(node);
    entries += least + 1;
    for (const int other : neighbours) refile(other, floor[other] - 1);
    remaining.eliminate(node);
    least = std::max(0, least - 1);
  }
  return order;
}

}  // namespace lshaped
