#pragma once

#include "master/activities.hpp"
#include "master/vertex.hpp"

namespace lshaped {

// Chooses the constraints that enter a master's vertex. A look at all of them costs as much as many pivots, so it has
// the vertex watch the worst few, and takes the steepest edges among those until they have lost their merit.
class Pricing {
 public:
  explicit Pricing(Vertex& vertex)
      : vertex_(vertex), activities_(vertex.shape), highest_(vertex.shape.groups), weight_(vertex.shape.columns) {}

  // Takes the best from those that are watched. Its constraint is -1 if none is violated.
  Vertex::Watched choose();

 private:
  struct Found {
    int constraint;
    double merit;
  };
  struct Highest {
    double height;
    int cut;  // -1 for the key
  };

  void scan();
  void listViolated();
  // Has the vertex watch the worst of those listed, as far as they prove to be violated. Returns whether any did.
  bool watchWorst();
  Vertex::Watched examine(int c, double activity, double theta) const;
  // The place of the watched constraint with the most violation for the length of its edge, or -1.
  int findSteepest(double& merit);

  Vertex& vertex_;
  Activities activities_;
  double largest_ = 0;  // the vertex's largest value
  std::vector<Found> found_;
  std::vector<Highest> highest_;  // by theta
  std::vector<double> weight_;
  double threshold_ = 0;  // the merit below which all are looked at again
};

}  // namespace lshaped
