#pragma once

#include <memory>

#include "barrier/cholesky.hpp"
#include "simplex/program.hpp"

namespace lshaped {

// The linear system of a step of the barrier method, for the matrix M = [A I] and a positive diagonal H:
//
//     H dx - M' dy = g,     M dx + regularisation dy = r.
//
// Short columns are eliminated first, which gives the normal equations. A long one, such as that of a first stage in an
// equivalent, would fill those, so it stays as an unknown beside the rows.
class NewtonSystem {
 public:
  explicit NewtonSystem(const ScaledProgram& program);

  // Chooses the order of elimination. Returns false if a factorisation would take more than so many multiplications.
  bool analyse(double mostWork, int threads, const Limits& limits);
  // An infinite entry of H fixes its variable. Returns false if the limits ended it.
  bool factorise(const std::vector<double>& diagonal, double regularisation, const Limits& limits);
  // Replaces g by dx, and r by dy.
  void solve(std::vector<double>& g, std::vector<double>& r);

 private:
  // Calls visit(a, b, column, product) for each term of the matrix that is factorised, but for those of H.
  template <class Visit>
  void forEachTerm(Visit visit) const;

  const ScaledProgram& program_;
  std::vector<int> nodeOf_;  // for each column, its unknown, or -1 if it is short
  int nodes_;
  std::unique_ptr<Cholesky> factors_;
  std::vector<std::uint32_t> termEntries_, diagonalEntries_;
  std::vector<double> inverse_, unknowns_;
};

}  // namespace lshaped
