#pragma once

#include "master/shape.hpp"
#include "simplex/basis.hpp"

namespace lshaped {

// A basis of a master, in the space of x alone. One tight cut of each theta, its "key", gives that theta its value.
// Any other cut then says that it is no higher than its key, and its normal is their difference. As many constraints as
// x has columns hold the vertex, each in a "slot". The inverse of their normals is kept whole, but for the columns at
// a bound, whose lines of it are unit vectors.
class Vertex {
 public:
  struct Slot {
    int constraint;
    double sign;  // 1 at its lower side and -1 at its upper
    double side;
  };

  // A violated constraint whose violation and shares are kept current, as the inverse is.
  struct Watched {
    Slot slot;
    double violation, tolerance;
    double* shares;

    bool isViolated() const { return violation > tolerance; }
  };

  static constexpr int kMostWatched = 16;

  explicit Vertex(const MasterShape& master);

  // Positions are those of the rows' activities. Returns false if they describe no vertex.
  bool load(const std::vector<Position>& positions);
  void store(std::vector<Position>& positions) const;

  // Each corrects its solution by the residual. From nothing, two calls give a refined one.
  void refineValues();
  void refineMultipliers();
  // By constraint: the multipliers of the slots and the keys, and zero for the rest.
  void findDuals(std::vector<double>& duals) const;

  // Of x, in the units of the sizes.
  double largestValue() const;
  double theta(int group) const { return shape.lower(key[group]) - shape.activity(key[group], x.data()); }
  double sizeOfNormal(int c) const {
    return shape.size[c] + (shape.groupOf[c] < 0 ? 0 : shape.size[key[shape.groupOf[c]]]);
  }

  // Writes the normal of a constraint as a sum of the slots' normals.
  void express(int c, double* shares);
  // Gives each watched constraint its shares so.
  void expressWatched();
  // Moves x so that one slot's activity changes by `step`, and no other's does.
  void move(int slot, double step);
  // Gives a slot to another constraint, whose `shares` are those of `express`.
  void exchange(int slot, Slot entering, const std::vector<double>& shares);
  // Lets the cut in a slot change places with its key, and rewrites the `shares` of constraint c to match.
  void swapWithKey(int slot, int c, std::vector<double>& shares);
  void replaceKey(int c);

  const MasterShape& shape;
  std::vector<double> x;  // with zeros for the thetas
  std::vector<Slot> slots;
  std::vector<double> multiplier;  // by slot
  std::vector<int> key;            // by theta
  std::vector<char> tight;         // by constraint
  std::vector<Watched> watched;    // at most one cut of any theta

 private:
  double* line(int k) { return &lines_[static_cast<std::size_t>(k) * width_]; }
  // The lines of the inverse follow those of the watched constraints.
  double* lineOfFree(int k) { return line(kMostWatched + k); }
  void loadNormal(int c);
  // The same for the vector in `normal_`.
  void expressNormal(double* shares);

  const int width_;
  // For each column in `free_`, which are those in no slot, its rate of change with each slot.
  std::vector<double> lines_;
  std::vector<int> free_;
  std::vector<int> slotOf_;  // by column, or -1
  std::vector<double> normal_, normals_, scratch_, pivotLine_, rates_;
  std::vector<int> members_, bound_;
};

}  // namespace lshaped
