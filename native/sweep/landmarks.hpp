#pragma once

#include <optional>

#include "sweep/scenario.hpp"
#include "sweep/thread_pool.hpp"

namespace lshaped {

// The optimal bases of the centre and of some scenarios, with their factors, for the others' first solves to start
// from. All are dual feasible for every scenario, so the one whose duals prove the highest cost has the least way to
// go.
class Landmarks {
 public:
  // Beside the centre's, they take about `bytes` at most.
  Landmarks(const Recourse& recourse, double bytes);

  int count() const { return ready_; }
  // The pivots that a neighbour's basis is likely to take, once there are several.
  double neighbourPivots() const { return neighbourPivots_; }
  // Whether they have inverses in place of factors.
  bool areInverted() const { return inverted_; }

  // Uses up a solver. Finds none where a neighbour's basis would serve better.
  void find(ScenarioSolver& solver, const Point& point, const Limits& limits, ThreadPool& pool, Counters& counters);
  // Gives a solver the best basis for a scenario.
  void start(int scenario, const Point& point, ScenarioSolver& solver, std::vector<float>& scratch) const;

 private:
  struct Kept {
    std::vector<std::byte> basis, factors;
    std::optional<Inverse> inverse;
    std::vector<float> proof;  // its entry for each line of a tile, until it is admitted
  };

  // These return the pivots of an average solve in the last wave, or nothing if the landmarks have proved useless.
  std::optional<double> addWaves(int planned, const Point& point, const Limits& limits, ThreadPool& pool,
                                 Counters& counters);
  std::optional<double> addWave(int end, const Point& point, const Limits& limits, ThreadPool& pool,
                                Counters& counters);
  void keep(int place, ScenarioSolver& solver, const Point& point);
  // Makes those below `end` ready. A choice reads whole tiles, so none may be under way.
  void admit(int end);
  double offCentre(int target, const ScenarioSolver& solver, const Point& point) const;

  const Recourse& recourse_;
  const double bytes_;
  std::vector<Kept> bases_;
  int ready_ = 0;  // those that a choice may take
  bool inverted_ = false;
  double centreCost_ = 0, neighbourPivots_ = 0;
  // For each `kFloatTile` bases, a line of their duals for each target, and then one of what they prove at the centre.
  std::vector<float> tiles_;
  std::vector<int> lines_;  // 0, 1, 2 and so on, for the lines of a tile
};

}  // namespace lshaped
