#pragma once

#include "simplex/limits.hpp"
#include "simplex/program.hpp"

namespace lshaped {

struct BarrierRequest {
  double accuracy = 0;  // the relative gap and residuals at which it ends
  double mostWork = 0;  // the multiplications that one factorisation may take
  int threads = 1;
  std::vector<double> curvature;  // the diagonal of a quadratic cost, or empty
};

// The best iterate. Nothing in it is exact, so the caller has to prove whatever it takes from it.
struct InteriorPoint {
  Status status = Status::kFailed;  // kOptimal at the accuracy asked for, or else kStopped or kFailed
  int iterations = 0;
  double error = kInfinity;
  std::vector<double> values, duals;  // empty if there was no iterate
  // For each column and then each row, -1 or 1 if the optimum plainly has it at its lower or upper bound, or else 0.
  std::vector<int> held;
};

// Mehrotra's primal-dual barrier method with Gondzio's correctors. It fails on a program that has no optimum.
InteriorPoint solveByBarrier(const Program& program, const BarrierRequest& request, const Limits& limits);

}  // namespace lshaped
