#include "simplex/crash.hpp"

namespace lshaped {
namespace {

// A pivot is at least this share of its column's largest entry.
constexpr double kPivotShare = 0.99;

// The columns with no cost that can move: those with fewer bounds first, and then the shorter.
std::vector<int> listCandidates(const ScaledProgram& program) {
  std::vector<int> columns;
  for (int j = 0; j < program.columns; ++j) {
    if (program.cost[j] == 0 && program.lower[j] < program.upper[j]) columns.push_back(j);
  }
  const auto rank = [&](int j) {
    return std::pair((program.lower[j] > -kInfinity) + (program.upper[j] < kInfinity), program.byColumn.length(j));
  };
  std::stable_sort(columns.begin(), columns.end(), [&](int a, int b) { return rank(a) < rank(b); });
  return columns;
}

}  // namespace

void crash(Basis& basis) {
  const ScaledProgram& program = basis.program;
  const SparseMatrix& matrix = program.byColumn;
  std::vector<char> touched(program.rows, 0);
  for (const int j : listCandidates(program)) {
    double largest = 0;
    bool chained = false;
    for (int k = matrix.start[j]; k < matrix.start[j + 1]; ++k) {
      largest = std::max(largest, std::abs(matrix.value[k]));
      chained |= basis.position[program.columns + matrix.index[k]] != Position::kBasic;
    }
    int row = -1;
    for (int k = matrix.start[j]; !chained && k < matrix.start[j + 1]; ++k) {
      const int i = matrix.index[k], logical = program.columns + i;
      if (touched[i] || program.lower[logical] < program.upper[logical]) continue;
      if (std::abs(matrix.value[k]) < std::max(kPivotShare * largest, tolerance::kSmallPivot)) continue;
      if (row < 0 || program.byRow.length(i) < program.byRow.length(row)) row = i;
    }
    if (row < 0) continue;
    for (int k = matrix.start[j]; k < matrix.start[j + 1]; ++k) touched[matrix.index[k]] = 1;
    basis.position[j] = Position::kBasic;
    basis.position[program.columns + row] = Position::kLower;
  }
  basis.adoptPositions(std::vector<float>(program.variables(), 1));
}

}  // namespace lshaped
