#pragma once

#include <vector>

namespace lshaped {

// Items in doubly linked lists, one list for each count from 0 to the number of items.
struct CountLists {
  std::vector<int> head, next, previous;

  void reset(int size) {
    head.assign(size + 1, -1);
    next.resize(size);
    previous.resize(size);
  }
  void insert(int item, int count) {
    next[item] = head[count];
    previous[item] = -1;
    if (head[count] >= 0) previous[head[count]] = item;
    head[count] = item;
  }
  void remove(int item, int count) {
    (previous[item] < 0 ? head[count] : next[previous[item]]) = next[item];
    if (next[item] >= 0) previous[next[item]] = previous[item];
  }
};

}  // namespace lshaped
