#include "simplex/program.hpp"

#include "sparse/lanes.hpp"

namespace lshaped {
namespace {

// Vector lanes pass over this many places in the time of one sparse entry, while all of them fit in the cache.
constexpr double kDensePlacesPerEntry = 12, kMostDensePlaces = 1 << 15;
constexpr int kGeometricPasses = 4;
// An entry this far below the largest of both its row and its column is likely noise, and no guide to their units.
constexpr double kNoise = 1e-9;
// A matrix whose entries all lie within this factor of 1 is left alone: scaling would only disturb its structure.
constexpr double kWellScaled = 8;

double nearestPowerOfTwo(double value) {
  int exponent;
  const double fraction = std::frexp(value, &exponent);
  return std::ldexp(1.0, std::clamp(fraction < 0.7071 ? exponent - 1 : exponent, -200, 200));
}

struct Range {
  double smallest = kInfinity, largest = 0;

  void add(double value) {
    const double size = std::abs(value);
    smallest = std::min(smallest, size > 0 ? size : kInfinity);
    largest = std::max(largest, size);
  }
  double centringScale() const { return largest > 0 ? 1 / (std::sqrt(largest) * std::sqrt(smallest)) : 1; }
};

class GeometricMean {
 public:
  void add(double value) {
    if (value == 0 || std::isinf(value)) return;
    exponents_ += std::ilogb(value);
    ++count_;
  }
  double value() const { return count_ ? nearestPowerOfTwo(std::exp2(exponents_ / count_)) : 1; }

 private:
  double exponents_ = 0;
  int count_ = 0;
};

Range rangeOfRow(const SparseMatrix& rows, int row, const std::vector<double>& columnScale) {
  Range range;
  for (int k = rows.start[row]; k < rows.start[row + 1]; ++k) range.add(rows.value[k] * columnScale[rows.index[k]]);
  return range;
}

SparseMatrix withoutNoise(SparseMatrix rows, int columns) {
  std::vector<double> largest(columns, 0);
  for (int k = 0; k < rows.entries(); ++k)
    largest[rows.index[k]] = std::max(largest[rows.index[k]], std::abs(rows.value[k]));
  const std::vector<double> unit(columns, 1);
  for (int i = 0; i < rows.lines(); ++i) {
    const double largestInRow = rangeOfRow(rows, i, unit).largest;
    for (int k = rows.start[i]; k < rows.start[i + 1]; ++k) {
      if (std::abs(rows.value[k]) < kNoise * std::min(largestInRow, largest[rows.index[k]])) rows.value[k] = 0;
    }
  }
  return rows;
}

void scaleMatrix(const SparseMatrix& rows, Scaling& scaling) {
  Range whole;
  for (const double value : rows.value) whole.add(value);
  if (whole.largest <= kWellScaled && whole.smallest >= 1 / kWellScaled) return;
  std::vector<Range> ranges;
  for (int pass = 0; pass < kGeometricPasses; ++pass) {
    ranges.assign(scaling.column.size(), Range{});
    for (int i = 0; i < rows.lines(); ++i) {
      const double scale = rangeOfRow(rows, i, scaling.column).centringScale();
      for (int k = rows.start[i]; k < rows.start[i + 1]; ++k) ranges[rows.index[k]].add(rows.value[k] * scale);
    }
    for (int j = 0; j < sizeOf(ranges); ++j) scaling.column[j] = ranges[j].centringScale();
  }
  for (double& scale : scaling.column) scale = nearestPowerOfTwo(scale);
  for (int i = 0; i < rows.lines(); ++i) scaling.row[i] = chooseRowScale(rows, i, scaling.column);
}

// The tolerances are absolute, so values must not be tiny. Rescaling all variables alike leaves the matrix as it is.
void liftValues(const Program& program, Scaling& scaling) {
  GeometricMean size;
  for (int i = 0; i < sizeOf(scaling.row); ++i) {
    size.add(program.rowLower[i] * scaling.row[i]);
    size.add(program.rowUpper[i] * scaling.row[i]);
  }
  for (int j = 0; j < sizeOf(scaling.column); ++j) {
    size.add(program.columnLower[j] / scaling.column[j]);
    size.add(program.columnUpper[j] / scaling.column[j]);
  }
  const double unit = std::clamp(size.value(), 0x1p-30, 1.0);
  for (double& scale : scaling.row) scale /= unit;
  for (double& scale : scaling.column) scale *= unit;
}

}  // namespace

double chooseRowScale(const SparseMatrix& rows, int row, const std::vector<double>& columnScale) {
  const double largest = rangeOfRow(rows, row, columnScale).largest;
  return largest > 0 ? 1 / nearestPowerOfTwo(largest) : 1;
}

Scaling chooseScaling(const Program& program) {
  Scaling scaling{std::vector<double>(program.rowLower.size(), 1), std::vector<double>(program.cost.size(), 1)};
  scaleMatrix(withoutNoise(program.rows, sizeOf(program.cost)), scaling);
  liftValues(program, scaling);
  GeometricMean cost;
  for (int j = 0; j < sizeOf(program.cost); ++j) cost.add(program.cost[j] * scaling.column[j]);
  // Costs are not brought all the way down: a few huge penalties would push the ordinary ones under the tolerance.
  scaling.cost = std::clamp(cost.value(), 1.0, 1024.0) / cost.value();
  return scaling;
}

void ScaledProgram::load(const Program& program, const Scaling& scaling) {
  columns = sizeOf(program.cost);
  rows = program.rows.lines();
  byRow = program.rows;
  for (int i = 0; i < rows; ++i) {
    for (int k = byRow.start[i]; k < byRow.start[i + 1]; ++k) {
      byRow.value[k] *= scaling.row[i] * scaling.column[byRow.index[k]];
    }
  }
  std::vector<int> rowOf;
  byRow.listLines(rowOf);
  byColumn.transposeOf(byRow, rowOf, columns);
  rhs.assign(rows, 0);
  rhsError.assign(rows, 0);
  loadVectors(program, scaling);
}

void ScaledProgram::keepDenseRows() {
  const int width = (columns + kTileColumns - 1) / kTileColumns * kTileColumns;
  if (1.0 * rows * width > std::min(kDensePlacesPerEntry * byRow.entries(), kMostDensePlaces)) return;
  denseWidth = width;
  denseRows.assign(rows * width, 0);
  for (int i = 0; i < rows; ++i) byRow.subtract(i, -1, denseRows.data() + i * width);
}

void ScaledProgram::loadVectors(const Program& program, const Scaling& scaling) {
  cost.assign(variables(), 0);
  lower.resize(variables());
  upper.resize(variables());
  for (int j = 0; j < columns; ++j) {
    cost[j] = program.cost[j] * scaling.column[j] * scaling.cost;
    lower[j] = program.columnLower[j] / scaling.column[j];
    upper[j] = program.columnUpper[j] / scaling.column[j];
  }
  for (int i = 0; i < rows; ++i) {
    lower[columns + i] = -program.rowUpper[i] * scaling.row[i];
    upper[columns + i] = -program.rowLower[i] * scaling.row[i];
  }
}

}  // namespace lshaped
