#pragma once

#include "master/vertex.hpp"

namespace lshaped {

// Chooses the constraints that enter a master's vertex. A look at all of them costs as much as many pivots, so it lists
// the worst few, and only those are looked at until they have lost most of their violation.
class Pricing {
 public:
  struct Violated {
    Vertex::Slot slot{-1, 0, 0};
    double amount = 0, merit = 0;
  };

  explicit Pricing(const Vertex& vertex) : vertex_(vertex), theta_(vertex.shape.groups) {}

  // Its constraint is -1 if none is violated.
  Violated choose();

 private:
  Violated assess(int c, double theta) const;
  Violated scan();

  const Vertex& vertex_;
  std::vector<Violated> list_;
  std::vector<double> theta_;
  std::vector<int> placeOf_;  // by theta: where its worst cut stands in the list, during a scan
  double threshold_ = 0;      // the merit below which the list is made afresh
  double largest_ = 0;        // of x, in the units of the sizes
};

}  // namespace lshaped
