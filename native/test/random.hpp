#pragma once

#include <random>

#include "simplex/program.hpp"

namespace lshaped::test {

class Dice {
 public:
  explicit Dice(unsigned seed) : engine_(seed) {}

  int between(int low, int high) { return low + static_cast<int>(engine_() % (high - low + 1)); }
  bool chance(double probability) { return between(0, 999) < 1000 * probability; }

  SparseMatrix matrix(int lines, int width, double density) {
    SparseMatrix result;
    for (int line = 0; line < lines; ++line) {
      for (int at = 0; at < width; ++at) {
        if (!chance(density)) continue;
        const int size = between(1, 9);
        result.push(at, chance(0.5) ? size : -size);
      }
      result.endLine();
    }
    return result;
  }

  // Sides or bounds near `centre`, each missing with probability `open`.
  void addInterval(double centre, double open, std::vector<double>& lower, std::vector<double>& upper) {
    lower.push_back(chance(open) ? -kInfinity : centre - between(0, 3));
    upper.push_back(chance(open) ? kInfinity : centre + between(0, 3));
  }

 private:
  std::mt19937 engine_;
};

}  // namespace lshaped::test
