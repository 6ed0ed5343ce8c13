#pragma once

#include "integer/piece.hpp"

namespace lshaped {

// Branch-and-cut on a piece. It starts from the piece's cuts, basis and pseudocosts, and leaves it the new ones.
// A piece goes without cuts until one of its searches passes `nodesWithoutCuts`.
PieceAnswer searchPiece(IntegerPiece& piece, const PieceJob& job, int nodesWithoutCuts, const Limits& limits);

}  // namespace lshaped
