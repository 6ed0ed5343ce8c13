#pragma once

#include "sparse/sparse.hpp"

namespace lshaped {

// An item, or -1, with its merit.
struct Contender {
  int item = -1;
  double merit = 0;
};

// Finds the item of greatest merit without looking at them all. It keeps an upper bound on the merits of each block of
// 64 items, and of each 64 blocks. The owner reports merits that rise; one that fell is noticed when its block leads.
class Tournament {
 public:
  void reset(int items) {
    blocks_.assign(64 * wordsFor(wordsFor(items)), 0);
    groups_.assign(wordsFor(wordsFor(items)), 0);
  }

  void raise(int item, double merit) {
    blocks_[item >> 6] = std::max(blocks_[item >> 6], merit);
    groups_[item >> 12] = std::max(groups_[item >> 12], merit);
  }

  // `bestIn(block)` gives the true leader of a block. Returns -1 if no merit is positive.
  template <class BestIn>
  int winner(BestIn bestIn) {
    for (;;) {
      const auto group = std::max_element(groups_.begin(), groups_.end());
      if (!(*group > 0)) return -1;
      const auto first = blocks_.begin() + 64 * (group - groups_.begin());
      const auto block = std::find(first, first + 64, *group);
      const Contender best = bestIn(static_cast<int>(block - blocks_.begin()));
      if (best.merit >= *block) return best.item;
      *block = best.merit;
      *group = *std::max_element(first, first + 64);
    }
  }

 private:
  std::vector<double> blocks_, groups_;
};

}  // namespace lshaped
