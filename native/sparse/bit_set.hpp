// A set of positions that is visited in order, and may grow ahead of the visit.
#pragma once

#include "sparse/sparse.hpp"

namespace lshaped {

// A view of words of bits. With `kSummarised`, a second array has a bit for each word that is not empty, so that a
// visit costs a 4096th of the dimension and not a 64th. That repays its upkeep only in a large dimension.
template <bool kSummarised>
class BitSet {
 public:
  BitSet(Word* words, Word* summary, int bits) : words_(words), summary_(summary), count_(wordsFor(bits)) {}

  void set(int bit) const {
    setBit(words_, bit);
    if constexpr (kSummarised) setBit(summary_, bit >> 6);
  }

  // Visits the bits that are also set in filter(word), upwards, including those that a visit sets above itself.
  template <class Filter, class Visit>
  void scanUpwards(Filter filter, Visit visit) const {
    const auto visitWord = [&](int word) { scanWord(words_[word], filter(word), 64 * word, visit); };
    if constexpr (kSummarised) {
      for (int top = 0; 64 * top < count_; ++top) scanWord(summary_[top], ~Word{0}, 64 * top, visitWord);
    } else {
      for (int word = 0; word < count_; ++word) visitWord(word);
    }
  }

  // Visits and clears the bits from the last to the first, including those that a visit sets below itself.
  template <class Visit>
  void drainDownwards(Visit visit) const {
    const auto visitWord = [&](int word) { drainWord(words_[word], 64 * word, visit); };
    if constexpr (kSummarised) {
      for (int top = wordsFor(count_) - 1; top >= 0; --top) drainWord(summary_[top], 64 * top, visitWord);
    } else {
      for (int word = count_ - 1; word >= 0; --word) visitWord(word);
    }
  }

 private:
  template <class Visit>
  static void scanWord(const Word& word, Word ahead, int first, Visit& visit) {
    while (const Word pending = word & ahead) {
      const int bit = lowestBit(pending);
      ahead &= ~Word{1} << bit;
      visit(first + bit);
    }
  }

  template <class Visit>
  static void drainWord(Word& word, int first, Visit& visit) {
    while (word) {
      const int bit = highestBit(word);
      word ^= Word{1} << bit;
      visit(first + bit);
    }
  }

  Word* words_;
  Word* summary_;
  int count_;
};

}  // namespace lshaped
