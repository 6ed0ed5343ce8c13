#include "integer/search.hpp"
#include "test/check.hpp"
#include "test/random.hpp"

namespace lshaped {
namespace {

constexpr int kColumns = 5, kLargest = 3;

// The least objective over every whole point. The first column is the only copy.
double enumerate(const IntegerPiece& piece, const PieceJob& job) {
  const Program& program = piece.program;
  double best = kInfinity;
  for (int code = 0; code < 1 << 2 * kColumns; ++code) {
    std::vector<double> point;
    for (int j = 0; j < kColumns; ++j) point.push_back(code >> 2 * j & kLargest);
    bool feasible = point[0] >= job.box.lower[0] && point[0] <= job.box.upper[0];
    for (int i = 0; i < program.rows.lines(); ++i) {
      const double activity = program.rows.dot(i, point.data());
      feasible = feasible && activity >= program.rowLower[i] && activity <= program.rowUpper[i];
    }
    if (feasible)
      best = std::min(best, dotProduct(program.cost.data(), point.data(), kColumns) - job.prices[0] * point[0]);
  }
  return best;
}

IntegerPiece randomPiece(test::Dice& dice) {
  IntegerPiece piece;
  Program& program = piece.program;
  program.rows = dice.matrix(3, kColumns, 0.7);
  for (int i = 0; i < 3; ++i) dice.addInterval(dice.between(-5, 5) + 0.5, 0.5, program.rowLower, program.rowUpper);
  for (int j = 0; j < kColumns; ++j) {
    program.cost.push_back(dice.between(-9, 9));
    piece.integers.push_back(j);
  }
  program.columnLower.assign(kColumns, 0);
  program.columnUpper.assign(kColumns, kLargest);
  piece.isInteger.assign(kColumns, 1);
  piece.copies = 1;
  piece.pseudocosts.resize(2 * kColumns);
  return piece;
}

TEST(searchesOfOnePieceAgreeWithEnumerationInEveryBox) {
  int feasible = 0, infeasible = 0, cuts = 0;
  for (unsigned seed = 0; seed < 200; ++seed) {
    test::Dice dice(seed);
    IntegerPiece piece = randomPiece(dice);
    for (int round = 0; round < 6; ++round) {
      PieceJob job;
      const int lower = dice.between(0, kLargest);
      job.box = {{1.0 * lower}, {1.0 * dice.between(lower, kLargest)}};
      job.prices = {1.0 * dice.between(-9, 9)};
      job.nodeLimit = round == 2 ? 2 : 10000;
      const PieceAnswer answer = searchPiece(piece, job, seed % 2 ? 0 : 1000, Limits{});
      const double best = enumerate(piece, job);
      CHECK(answer.bound <= best + 1e-9);
      if (round == 2) continue;
      CHECK(answer.status == Status::kOptimal && answer.points.empty() == (best == kInfinity));
      CHECK(best == kInfinity ? answer.bound == kInfinity : test::near(answer.bound, best));
      ++(best == kInfinity ? infeasible : feasible);
    }
    cuts += sizeOf(piece.cuts);
  }
  CHECK(feasible > 300 && infeasible > 50 && cuts > 100);
}

}  // namespace
}  // namespace lshaped
