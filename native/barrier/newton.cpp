#include "barrier/newton.hpp"

namespace lshaped {
namespace {

constexpr int kLongestShortColumn = 8;
// The factors take at most 8 bytes for each of these, and half as much again for their rows.
constexpr double kMostFactorEntries = 6e7;

}  // namespace

NewtonSystem::NewtonSystem(const ScaledProgram& program)
    : program_(program), nodeOf_(program.columns, -1), nodes_(program.rows), inverse_(program.variables()) {
  for (int j = 0; j < program.columns; ++j) {
    if (program.byColumn.length(j) > kLongestShortColumn && program.lower[j] < program.upper[j]) nodeOf_[j] = nodes_++;
  }
  unknowns_.resize(nodes_);
}

template <class Visit>
void NewtonSystem::forEachTerm(Visit visit) const {
  const SparseMatrix& matrix = program_.byColumn;
  for (int j = 0; j < program_.columns; ++j) {
    for (int k = matrix.start[j]; program_.lower[j] < program_.upper[j] && k < matrix.start[j + 1]; ++k) {
      if (nodeOf_[j] >= 0) visit(matrix.index[k], nodeOf_[j], -1, matrix.value[k]);
      for (int other = matrix.start[j]; nodeOf_[j] < 0 && other <= k; ++other)
        visit(matrix.index[k], matrix.index[other], j, matrix.value[k] * matrix.value[other]);
    }
  }
}

bool NewtonSystem::analyse(double mostWork, int threads, const Limits& limits) {
  Graph graph(nodes_);
  forEachTerm([&](int a, int b, int, double) {
    if (a != b) graph[a].push_back(b), graph[b].push_back(a);
  });
  for (std::vector<int>& neighbours : graph) {
    std::sort(neighbours.begin(), neighbours.end());
    neighbours.erase(std::unique(neighbours.begin(), neighbours.end()), neighbours.end());
  }
  // With e entries in n columns, the work is at least e * e / 2n.
  const std::vector<int> order =
      orderByDegree(graph, std::min(kMostFactorEntries, std::sqrt(2 * mostWork * nodes_)), limits);
  if (sizeOf(order) < nodes_) return false;
  Panels panels(graph, order);
  if (panels.multiplications > mostWork || static_cast<double>(panels.entries) > kMostFactorEntries) return false;
  const auto entryOf = [&](int a, int b) { return static_cast<std::uint32_t>(panels.entryOf(a, b)); };
  forEachTerm([&](int a, int b, int, double) { termEntries_.push_back(entryOf(a, b)); });
  for (int node = 0; node < nodes_; ++node) diagonalEntries_.push_back(entryOf(node, node));
  factors_ = std::make_unique<Cholesky>(std::move(panels), program_.rows, threads);
  return true;
}

bool NewtonSystem::factorise(const std::vector<double>& diagonal, double regularisation, const Limits& limits) {
  std::vector<double>& values = factors_->values;
  std::fill(values.begin(), values.end(), 0.0);
  for (int v = 0; v < program_.variables(); ++v) inverse_[v] = 1 / diagonal[v];
  const std::uint32_t* entry = termEntries_.data();
  forEachTerm([&](int, int, int j, double product) { values[*entry++] += j < 0 ? product : product * inverse_[j]; });
  for (int i = 0; i < program_.rows; ++i)
    values[diagonalEntries_[i]] += inverse_[program_.columns + i] + regularisation;
  for (int j = 0; j < program_.columns; ++j) {
    if (nodeOf_[j] >= 0) values[diagonalEntries_[nodeOf_[j]]] = -diagonal[j];
  }
  return factors_->factorise(limits);
}

void NewtonSystem::solve(std::vector<double>& g, std::vector<double>& r) {
  const SparseMatrix& matrix = program_.byColumn;
  const int columns = program_.columns, rows = program_.rows;
  for (int i = 0; i < rows; ++i) unknowns_[i] = r[i] - g[columns + i] * inverse_[columns + i];
  for (int j = 0; j < columns; ++j) {
    if (nodeOf_[j] >= 0) {
      unknowns_[nodeOf_[j]] = -g[j];
    } else {
      matrix.subtract(j, g[j] * inverse_[j], unknowns_.data());
    }
  }
  factors_->solve(unknowns_);
  for (int j = 0; j < columns; ++j)
    g[j] = nodeOf_[j] >= 0 ? unknowns_[nodeOf_[j]] : (g[j] + matrix.dot(j, unknowns_.data())) * inverse_[j];
  for (int i = 0; i < rows; ++i) g[columns + i] = (g[columns + i] + (r[i] = unknowns_[i])) * inverse_[columns + i];
}

}  // namespace lshaped
