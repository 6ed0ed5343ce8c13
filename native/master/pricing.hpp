#pragma once

#include "master/activities.hpp"
#include "master/vertex.hpp"

namespace lshaped {

// Chooses the constraints that enter a master's vertex. A look at all of them costs as much as many pivots, so it has
// the vertex watch the worst few, and takes the steepest edges among those until they have lost their merit.
class Pricing {
 public:
  explicit Pricing(Vertex& vertex)
      : vertex_(vertex), activities_(vertex.shape), keys_(vertex.shape.groups), weight_(vertex.shape.columns) {}

  // Takes the best from those that are watched. Its constraint is -1 if none is violated.
  Vertex::Watched choose();

 private:
  struct Key {
    double height, size;
  };

  void scan();
  void watchWorst();
  // Has the vertex watch a constraint, if it proves to be violated.
  void watch(int c);
  Vertex::Watched examine(int c, double activity, double theta) const;
  // The place of the watched constraint with the most violation for the length of its edge, or -1.
  int findSteepest(double& merit);

  Vertex& vertex_;
  Activities activities_;
  double largest_ = 0;     // the vertex's largest value
  std::vector<Key> keys_;  // by theta
  std::vector<double> weight_;
  double threshold_ = 0;  // the merit below which all are looked at again
};

}  // namespace lshaped
