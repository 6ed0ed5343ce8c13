#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <vector>

#include "sparse/sparse.hpp"

namespace lshaped {

// Gives out the places of a store of limited size. Once it is full, a newcomer takes one of those that have gone unused
// for longest. Nothing moves, so a place stays a name for what is in it.
class Recency {
 public:
  void use(int place, std::int64_t now) { used_[place] = now; }

  // A new place is the one after the last.
  int admit(int capacity, std::int64_t now) {
    if (sizeOf(used_) < capacity) {
      used_.push_back(now);
      return sizeOf(used_) - 1;
    }
    for (;;) {
      if (oldest_.empty()) listOldest();
      const auto [when, place] = oldest_.back();
      oldest_.pop_back();
      if (used_[place] != when) continue;
      used_[place] = now;
      return place;
    }
  }

 private:
  // One search finds this share of the places, which serve the next newcomers.
  static constexpr int kPlacesPerOldest = 8;

  void listOldest() {
    for (int place = 0; place < sizeOf(used_); ++place) oldest_.emplace_back(used_[place], place);
    const int count = 1 + (sizeOf(used_) - 1) / kPlacesPerOldest;
    std::make_heap(oldest_.begin(), oldest_.end(), std::greater<>());
    for (int k = 0; k < count; ++k) std::pop_heap(oldest_.begin(), oldest_.end() - k, std::greater<>());
    oldest_.erase(oldest_.begin(), oldest_.end() - count);
  }

  std::vector<std::int64_t> used_;
  std::vector<std::pair<std::int64_t, int>> oldest_;  // the very oldest last
};

}  // namespace lshaped
