#pragma once

#include "simplex/solver.hpp"

namespace lshaped {

// The dual simplex method for a program that has the shape of a master and few columns beside its thetas. Its pivots
// cost the square of those columns, however many cuts there are.
//
// It starts from `positions`, and leaves its last basis there. It gives the status kFailed for any other program, and
// wherever the general method has more to offer: with no optimum, no dual feasible start, or doubtful numbers.
// `reach` is the size of the last solution, from which a stand-in for a missing bound is made.
Solution solveAsMaster(const Program& program, std::vector<Position>& positions, double reach, const Limits& limits,
                       const EarlyStop& early);

}  // namespace lshaped
