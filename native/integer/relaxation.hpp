#pragma once

#include "integer/piece.hpp"
#include "simplex/solver.hpp"

namespace lshaped {

// A piece's linear program under one job, with cuts as its last rows. It passes on only what duals prove in the piece's
// own numbers, so no bound rests on the simplex method's tolerances.
class Relaxation {
 public:
  Relaxation(IntegerPiece& piece, const PieceJob& job);

  // kInfeasible also stands for a bound that reaches the cutoff. kOptimal leaves `values` and `reducedCosts`, and
  // kUnbounded a ray in `values`.
  Status solve(const Limits& limits, double cutoff = kInfinity);

  // How far rounding may leave `bound` below an optimum whose value is 0.
  double rounding() const { return tolerance::kCancellation * (sizeOfProof_ + largestCost_); }

  const IntegerCut& cutOfRow(int row) const { return cuts_[row - ownRows_]; }
  void addCuts(std::vector<IntegerCut> cuts);
  // Takes from the piece the cuts that hold for the job and that `values` violate.
  std::vector<IntegerCut> recallCuts();
  // Gives the piece back those that are slack at the last optimum.
  void retireCuts();
  // Leaves the cuts and the basis to the piece's next job.
  void remember();

  Solver solver;
  double bound = -kInfinity;
  std::vector<double> values, reducedCosts;
  std::int64_t pivots = 0;

 private:
  double prove(const std::vector<double>& multipliers, double costWeight);

  IntegerPiece& piece_;
  const PieceJob& job_;
  const int ownRows_;
  std::vector<IntegerCut> cuts_;
  std::vector<double> sizes_;
  double largestCost_ = 0, sizeOfProof_ = 0;
};

}  // namespace lshaped
