#pragma once

#include "integer/relaxation.hpp"

namespace lshaped {

// Gomory's mixed-integer cuts against the relaxation's last optimum: the deepest that are sparse and well scaled.
//
// The simplex method only suggests how to add up the rows. Each cut follows from that sum as it really comes out, so
// it holds however inexact the factors are.
std::vector<IntegerCut> findGomoryCuts(const IntegerPiece& piece, Relaxation& relaxation);

}  // namespace lshaped
