// A small integer program that is solved again and again, and what one search of it leaves to the next.
#pragma once

#include "simplex/basis.hpp"
#include "simplex/limits.hpp"

namespace lshaped {

struct ColumnBox {
  std::vector<double> lower, upper;

  bool holds(const ColumnBox& inner) const {
    for (int k = 0; k < sizeOf(lower); ++k) {
      if (inner.lower[k] < lower[k] || inner.upper[k] > upper[k]) return false;
    }
    return true;
  }
};

// value'y >= side at every whole point whose copies lie in `validity`. Its normal has length 1.
struct IntegerCut {
  std::vector<int> index;
  std::vector<double> value;
  double side = 0;
  ColumnBox validity;

  double violationAt(const std::vector<double>& point) const {
    double violation = side;
    for (int k = 0; k < sizeOf(index); ++k) violation -= value[k] * point[index[k]];
    return violation;
  }
};

// The mean rise of the bound for each unit that a branch moved its column.
struct Pseudocost {
  double sum = 0;
  int count = 0;

  void add(double rise) { sum += rise, ++count; }
  double meanOr(double guess) const { return count > 0 ? sum / count : guess; }
};

// Its first `copies` columns stand for the first stage. Each search gives them other costs and bounds.
struct IntegerPiece {
  Program program;
  std::vector<std::uint8_t> isInteger;
  int copies = 0;
  std::vector<int> integers;

  // Whether a search has been long enough for cuts to pay.
  bool needsCuts = false;
  // The latest first. The first `tightCuts` were rows at the last root, and `basis` is that root's.
  std::vector<IntegerCut> cuts;
  int tightCuts = 0;
  std::vector<Position> basis;
  // Down and then up, for each of `integers`.
  std::vector<Pseudocost> pseudocosts;
};

// Minimise costWeight * cost'y - prices'copies, with the copies in `box`.
struct PieceJob {
  int piece = 0;
  double costWeight = 1;
  std::vector<double> prices;
  ColumnBox box;
  // Only points below `cutoff` are wanted, and none that is better by less than `tolerance`.
  double cutoff = kInfinity, tolerance = 0;
  int nodeLimit = 0;
};

struct PieceAnswer {
  // kOptimal if the search ended, with a point or not, and kStopped at a limit.
  Status status = Status::kOptimal;
  // It is proved whatever the status. It is infinite if there is no whole point.
  double bound = -kInfinity;
  // Each is better than the one before. Under kUnbounded there is a ray of the relaxation in their place.
  std::vector<std::vector<double>> points;
  int nodes = 0;
  std::int64_t pivots = 0;
};

}  // namespace lshaped
