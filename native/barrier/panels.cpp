#include "barrier/panels.hpp"

#include <utility>

namespace lshaped {
namespace {

// A panel takes in another column while no more than this share of it is padding.
constexpr double kMostPadding = 0.45;

std::vector<int> placesIn(const std::vector<int>& order) {
  std::vector<int> place(order.size());
  for (int k = 0; k < sizeOf(order); ++k) place[order[k]] = k;
  return place;
}

// The elimination tree, by place: the parent of a column is its first row below the diagonal. The roots' is the size.
std::vector<int> findParents(const Graph& graph, const std::vector<int>& order) {
  const int size = sizeOf(order);
  const std::vector<int> place = placesIn(order);
  std::vector<int> parent(size, size), ancestor(size, size);
  for (int k = 0; k < size; ++k) {
    for (const int neighbour : graph[order[k]]) {
      for (int i = place[neighbour]; i < k;) {
        if (ancestor[i] == size) parent[i] = k;
        i = std::exchange(ancestor[i], k);
      }
    }
  }
  return parent;
}

// An order with the same factors, in which each subtree is one run.
std::vector<int> bySubtrees(const std::vector<int>& order, const std::vector<int>& parent) {
  const int size = sizeOf(order);
  std::vector<int> weight(size + 1, 1), end(size + 1, size), result(size);
  for (int k = 0; k < size; ++k) weight[parent[k]] += weight[k];
  for (int k = size - 1; k >= 0; --k) {
    end[k] = end[parent[k]] - 1;
    end[parent[k]] -= weight[k];
    result[end[k]] = order[k];
  }
  return result;
}

}  // namespace

Panels::Panels(const Graph& graph, const std::vector<int>& given) : panelOf(given.size()) {
  const std::vector<int> order = bySubtrees(given, findParents(graph, given));
  const int size = sizeOf(order);
  placeOf = placesIn(order);

  // A column has its own rows and those of its children, which lie on top of the stack.
  std::vector<std::vector<int>> stack;
  std::vector<int> seen(size, -1);
  double used = 0;
  for (int k = 0; k < size; ++k) {
    std::vector<int> below;
    const auto add = [&](int row) {
      if (row > k && std::exchange(seen[row], k) != k) below.push_back(row);
    };
    const bool follows = !stack.empty() && stack.back().front() == k;
    for (; !stack.empty() && stack.back().front() == k; stack.pop_back()) {
      for (const int row : stack.back()) add(row);
    }
    for (const int neighbour : graph[order[k]]) add(placeOf[neighbour]);
    if (!std::is_sorted(below.begin(), below.end())) std::sort(below.begin(), below.end());

    const double width = follows ? all.back().width + 1 : 1, stored = width * (sizeOf(below) + (width + 1) / 2);
    used += sizeOf(below) + 1;
    if (!follows || width > kWidestPanel || used < (1 - kMostPadding) * stored ||
        (width > 16 && sizeOf(below) > sizeOf(all.back().rows))) {
      all.emplace_back().first = k;
      used = sizeOf(below) + 1;
    }
    Panel& panel = all.back();
    panel.rows.resize(panel.width++);
    panel.rows.push_back(k);
    panel.rows.insert(panel.rows.end(), below.begin(), below.end());
    panelOf[k] = sizeOf(all) - 1;
    if (!below.empty()) stack.push_back(std::move(below));
  }

  for (int p = 0; p < sizeOf(all); ++p) {
    Panel& panel = all[p];
    panel.offset = entries;
    entries += panel.rows.size() * panel.width;
    multiplications += 0.5 * panel.width * sizeOf(panel.rows) * sizeOf(panel.rows);
    for (int r = panel.width; r < sizeOf(panel.rows); ++r) {
      const int target = panelOf[panel.rows[r]];
      if (target != panelOf[panel.rows[r - 1]]) all[target].sources.emplace_back(p, r);
    }
  }
}

std::size_t Panels::entryOf(int a, int b) const {
  const auto [column, row] = std::minmax(placeOf[a], placeOf[b]);
  const Panel& panel = all[panelOf[column]];
  const std::size_t r = std::lower_bound(panel.rows.begin(), panel.rows.end(), row) - panel.rows.begin();
  return panel.offset + r * panel.width + column - panel.first;
}

}  // namespace lshaped
