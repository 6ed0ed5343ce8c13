#pragma once

#include "master/vertex.hpp"

namespace lshaped {

// Chooses the constraints that enter a master's vertex. A look at all of them costs as much as many pivots, so it has
// the vertex watch the worst few, and takes the steepest edges among those until they have lost their merit.
class Pricing {
 public:
  explicit Pricing(Vertex& vertex) : vertex_(vertex), theta_(vertex.shape.groups), weight_(vertex.shape.columns) {}

  // Takes the best from those that are watched. Its constraint is -1 if none is violated.
  Vertex::Watched choose();

 private:
  struct Found {
    Vertex::Watched constraint;
    double merit;
  };

  void scan();
  // The place of the watched constraint with the most violation for the length of its edge, or -1.
  int findSteepest(double& merit);

  Vertex& vertex_;
  std::vector<Found> found_;
  std::vector<double> theta_, weight_, lines_;
  std::vector<int> placeOf_;  // by theta: where its worst cut stands among those found
  double threshold_ = 0;      // the merit below which all are looked at again
};

}  // namespace lshaped
