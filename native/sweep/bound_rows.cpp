#include "sweep/bound_rows.hpp"

#include <numeric>

namespace lshaped {
namespace {

bool isColumnBound(const Target& target) {
  return target.kind == TargetKind::kColumnLower || target.kind == TargetKind::kColumnUpper;
}

std::vector<char> findFiniteTargets(const RecourseData& data) {
  std::vector<char> finite(data.targets.size(), 1);
  std::vector<int> listed(data.targets.size(), 0);
  for (const RandomFactor& factor : data.factors) {
    for (int k = 0; k < factor.outcomes.entries(); ++k) {
      finite[factor.outcomes.index[k]] &= std::isfinite(factor.outcomes.value[k]);
      ++listed[factor.outcomes.index[k]];
    }
    for (int t = factor.firstTarget; t < factor.endTarget; ++t)
      finite[t] &= listed[t] == factor.outcomes.lines() || std::isfinite(data.targets[t].base);
  }
  return finite;
}

SparseMatrix linesOf(const SparseMatrix& matrix, const std::vector<int>& lines) {
  SparseMatrix result;
  result.index.reserve(matrix.entries());
  result.value.reserve(matrix.entries());
  for (const int line : lines) {
    for (int k = matrix.start[line]; k < matrix.start[line + 1]; ++k) result.push(matrix.index[k], matrix.value[k]);
    result.endLine();
  }
  return result;
}

void reorderRows(RecourseData& data, const std::vector<int>& formerRow) {
  data.program.rows = linesOf(data.program.rows, formerRow);
  data.technology = linesOf(data.technology, formerRow);
  const std::vector<double> lower = data.program.rowLower, upper = data.program.rowUpper;
  std::vector<int> newRow(formerRow.size());
  for (int i = 0; i < sizeOf(formerRow); ++i) {
    data.program.rowLower[i] = lower[formerRow[i]];
    data.program.rowUpper[i] = upper[formerRow[i]];
    newRow[formerRow[i]] = i;
  }
  for (Target& target : data.targets) {
    if (target.hasRow()) target.row = newRow[target.row];
  }
}

}  // namespace

void writeRandomBoundsAsRows(RecourseData& data) {
  if (std::none_of(data.targets.begin(), data.targets.end(), isColumnBound)) return;
  Program& program = data.program;
  const std::vector<char> finite = findFiniteTargets(data);
  std::vector<char> stays(program.cost.size(), 0);
  for (int t = 0; t < sizeOf(data.targets); ++t) {
    if (isColumnBound(data.targets[t]) && !finite[t]) stays[data.targets[t].column] = 1;
  }
  for (Target& target : data.targets) {
    if (!isColumnBound(target) || stays[target.column]) continue;
    const bool isLower = target.kind == TargetKind::kColumnLower;
    const double base = std::isfinite(target.base) ? target.base : 0;
    (isLower ? program.columnLower : program.columnUpper)[target.column] = isLower ? -kInfinity : kInfinity;
    program.rowLower.push_back(isLower ? base : -kInfinity);
    program.rowUpper.push_back(isLower ? kInfinity : base);
    program.rows.push(target.column, 1);
    target = {TargetKind::kRhs, program.rows.lines(), -1, base};
    program.rows.endLine();
    data.technology.endLine();
  }
}

int sortBoundRowsLast(RecourseData& data, std::vector<int>& formerRow) {
  const Program& program = data.program;
  const SparseMatrix& rows = program.rows;
  const auto columnOf = [&](int row) { return rows.index[rows.start[row]]; };
  std::vector<char> rowStays(rows.lines(), 0), columnStays(program.cost.size(), 0), random(program.cost.size(), 0);
  for (const Target& target : data.targets) {
    if (isColumnBound(target)) columnStays[target.column] = 1;
    if (target.hasRow() && !target.movesRhs()) rowStays[target.row] = 1;
    if (target.movesRhs() && rows.length(target.row) == 1) random[columnOf(target.row)] = 1;
  }
  const auto isOrdinary = [&](int row) {
    if (rows.length(row) != 1 || rowStays[row] || program.rowLower[row] > program.rowUpper[row]) return true;
    const int j = columnOf(row);
    return columnStays[j] || program.columnLower[j] > program.columnUpper[j] ||
           !std::isnormal(rows.value[rows.start[row]]);
  };
  formerRow.resize(rows.lines());
  std::iota(formerRow.begin(), formerRow.end(), 0);
  const auto first = std::stable_partition(formerRow.begin(), formerRow.end(), isOrdinary);
  const auto rank = [&](int row) { return std::pair(!random[columnOf(row)], columnOf(row)); };
  std::stable_sort(first, formerRow.end(), [&](int a, int b) { return rank(a) < rank(b); });
  if (first != formerRow.end()) reorderRows(data, formerRow);
  return static_cast<int>(first - formerRow.begin());
}

void BoundRows::load(const RecourseData& data, int first, Scaling& scaling) {
  const Program& program = data.program;
  const SparseMatrix& matrix = program.rows;
  placeOf.assign(sizeOf(program.cost) + first, -1);
  for (int row = first; row < matrix.lines(); ++row) {
    const int j = matrix.index[matrix.start[row]];
    const double unit = scaling.column[j], scale = 1 / (matrix.value[matrix.start[row]] * unit);
    if (placeOf[j] < 0) {
      placeOf[j] = sizeOf(columns);
      columns.push_back({j, rows(), rows(), program.columnLower[j] / unit, program.columnUpper[j] / unit});
    }
    scaling.row.push_back(scale);
    variableOf.push_back(j);
    lower.push_back(scale * (scale > 0 ? program.rowLower : program.rowUpper)[row]);
    upper.push_back(scale * (scale > 0 ? program.rowUpper : program.rowLower)[row]);
    columns.back().end = rows();
  }
  for (const Target& target : data.targets) {
    if (!target.hasRow() || target.row < first) continue;
    randomColumns = std::max(randomColumns, placeOf[matrix.index[matrix.start[target.row]]] + 1);
  }
}

}  // namespace lshaped
