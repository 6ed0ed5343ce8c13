#include "sweep/landmarks.hpp"

#include <numeric>

namespace lshaped {
namespace {

// One scenario in so many becomes a landmark, up to a number.
constexpr int kScenariosPerLandmark = 10, kMostLandmarks = 512;
// They are found in waves, each from those before it.
constexpr int kFirstWave = 12, kWaveGrowth = 3;
// They are given up if a wave takes more pivots than the first, which starts from the centre.
constexpr double kWorseWave = 1.1;
// Choosing a landmark and taking it up cost about this many pivots.
constexpr double kChoicePivots = 3;
// Two scenarios lie about this many times as far from each other as from their centre.
constexpr double kNeighbourDistance = 1.4;
// This many pairs of neighbours show what those take.
constexpr int kPairs = 6;

// A pivot on dense factors costs more than one on the inverse.
bool hasSparseFactors(const Basis& basis) {
  const std::size_t inverseBytes = sizeof(double) * basis.program.rows * basis.program.rows;
  return basis.factor.tape()->bytes() < std::max<std::size_t>(inverseBytes / 4, 2048);
}

// Where most reduced costs are zero, very different bases have the same duals.
bool hasDegenerateDuals(const Basis& basis) {
  int balance = 0;
  for (int j = 0; j < basis.program.variables(); ++j) {
    if (basis.direction[j] != 0) balance += std::abs(basis.reducedCost[j]) <= basis.optimality ? 1 : -1;
  }
  return balance > 0;
}

// Any run of these numbers is spread evenly below `end`.
int scatter(int k, int end) { return static_cast<int>((jitter(k) - 1) * end); }

double pivotsFromNeighbour(ScenarioSolver& solver, int scenarios, const Point& point, const Limits& limits) {
  const std::int64_t& pivots = solver.simplex.basis.counters.pivots;
  std::int64_t sum = 0;
  for (int pair = 0; pair < kPairs; ++pair) {
    const int scenario = scatter(pair, scenarios - 1);
    if (solver.solve(scenario, point, limits) != Status::kOptimal) return 0;
    const std::int64_t before = pivots;
    if (solver.solve(scenario + 1, point, limits) != Status::kOptimal) return 0;
    sum += pivots - before;
  }
  return static_cast<double>(sum) / kPairs;
}

}  // namespace

Landmarks::Landmarks(const Recourse& recourse, double bytes)
    : recourse_(recourse), bytes_(bytes), lines_(recourse.centre.size() + 1) {
  std::iota(lines_.begin(), lines_.end(), 0);
}

void Landmarks::find(ScenarioSolver& solver, const Point& point, const Limits& limits, ThreadPool& pool,
                     Counters& counters) {
  const int wanted = std::min(recourse_.scenarios / kScenariosPerLandmark, kMostLandmarks);
  const double rival = recourse_.nearCentre      ? kInfinity
                       : wanted > 2 * kFirstWave ? pivotsFromNeighbour(solver, recourse_.scenarios, point, limits)
                                                 : 0;
  if (rival < 3 * kChoicePivots || solver.solveCentre(point, limits) != Status::kOptimal) return;
  centreCost_ = solver.cost();
  const bool degenerate = hasDegenerateDuals(solver.simplex.basis);
  bases_.resize(1);
  // The centre is kept as a tape first, which shows whether an inverse would serve better.
  keep(0, solver, point);
  inverted_ = !hasSparseFactors(solver.simplex.basis);
  // Dense factors have at least a quarter of the bytes of their inverse.
  const std::size_t each =
      bases_[0].basis.size() + (inverted_ ? 4 : 1) * bases_[0].factors.size() + lines_.size() * sizeof(float);
  if (inverted_) keep(0, solver, point);
  admit(1);

  const int planned = static_cast<int>(std::min<double>(wanted, bytes_ / static_cast<double>(each)));
  std::optional<double> pivots;
  if (!degenerate && planned > 2 * kFirstWave) pivots = addWaves(planned, point, limits, pool, counters);
  if (!recourse_.nearCentre) neighbourPivots_ = rival;
  if (pivots && *pivots + kChoicePivots < rival) return;
  ready_ = recourse_.nearCentre && !inverted_ ? 1 : 0;
  bases_.resize(ready_);
  tiles_.clear();
  tiles_.shrink_to_fit();
}

std::optional<double> Landmarks::addWaves(int planned, const Point& point, const Limits& limits, ThreadPool& pool,
                                          Counters& counters) {
  const std::optional<double> fromCentre = addWave(kFirstWave, point, limits, pool, counters);
  if (!fromCentre || *fromCentre < kChoicePivots) return std::nullopt;
  neighbourPivots_ = kNeighbourDistance * *fromCentre;
  std::optional<double> pivots;
  while (ready_ < planned) {
    pivots = addWave(std::min(kWaveGrowth * ready_, planned), point, limits, pool, counters);
    if (!pivots || *pivots > kWorseWave * *fromCentre) return std::nullopt;
  }
  return pivots;
}

std::optional<double> Landmarks::addWave(int end, const Point& point, const Limits& limits, ThreadPool& pool,
                                         Counters& counters) {
  bases_.resize(end);
  std::atomic<int> next{ready_}, pivots{0}, factorisations{0};
  std::atomic<bool> failed{false};
  pool.run([&](int) {
    if (next >= end) return;
    ScenarioSolver solver(recourse_);
    Basis& basis = solver.simplex.basis;
    basis.taping = basis.breaksTies = true;
    basis.inverting = inverted_;
    std::vector<float> scratch;
    for (int place = next++; place < end; place = next++) {
      const int scenario = scatter(place, recourse_.scenarios);
      basis.forgetDensities();
      start(scenario, point, solver, scratch);
      if (solver.solve(scenario, point, limits) == Status::kOptimal) {
        keep(place, solver, point);
      } else {
        failed = true;
      }
    }
    pivots += static_cast<int>(basis.counters.pivots);
    factorisations += static_cast<int>(basis.counters.factorisations);
  });
  counters.pivots += pivots;
  counters.factorisations += factorisations;
  if (failed) return std::nullopt;
  const int solves = end - ready_;
  admit(end);
  return 1.0 * pivots / solves;
}

void Landmarks::admit(int end) {
  const std::size_t tile = lines_.size() * kFloatTile;
  tiles_.resize((end + kFloatTile - 1) / kFloatTile * tile);
  for (; ready_ < end; ++ready_) {
    const std::vector<float> proof = std::move(bases_[ready_].proof);
    float* column = &tiles_[ready_ / kFloatTile * tile + ready_ % kFloatTile];
    for (int line : lines_) column[line * kFloatTile] = proof[line];
  }
}

double Landmarks::offCentre(int target, const ScenarioSolver& solver, const Point& point) const {
  return point.multiplier[target] * (solver.targetValue(target) - recourse_.centre[target]);
}

void Landmarks::keep(int place, ScenarioSolver& solver, const Point& point) {
  const int targets = sizeOf(recourse_.targets);
  Kept& kept = bases_[place];
  kept.proof.resize(lines_.size());
  double atCentre = solver.cost() - centreCost_;
  for (int t = 0; t < targets; ++t) {
    const double dual = solver.dual(recourse_.targets[t].row);
    kept.proof[t] = static_cast<float>(dual);
    atCentre -= dual * offCentre(t, solver, point);
  }
  kept.proof[targets] = static_cast<float>(atCentre);

  Basis& basis = solver.simplex.basis;
  if (inverted_ && basis.factor.invert(recourse_.program.byColumn, basis.basic)) {
    kept.inverse = basis.factor.inverse();
  } else {
    basis.taping = true;
    basis.inverting = false;
    basis.rebuild();
    basis.inverting = inverted_;
    kept.factors.resize(basis.factorBytes());
    basis.saveFactors(kept.factors.data());
  }
  kept.basis.resize(snapshotBytes(recourse_.program));
  basis.save(kept.basis.data());
}

void Landmarks::start(int scenario, const Point& point, ScenarioSolver& solver, std::vector<float>& scratch) const {
  const int targets = sizeOf(recourse_.targets);
  int best = 0;
  if (ready_ > 1) {
    solver.moveTo(scenario);
    scratch.assign(targets + 1, 1);
    for (int t = 0; t < targets; ++t) scratch[t] = static_cast<float>(offCentre(t, solver, point));
    float proofs[kFloatTile], highest = 0;
    for (int first = 0; first < ready_; first += kFloatTile) {
      lanes().combineFloats(&tiles_[first * lines_.size()], lines_.data(), scratch.data(), targets + 1, proofs);
      for (int k = first; k < std::min(ready_, first + kFloatTile); ++k) {
        if (k == 0 || proofs[k - first] > highest) highest = proofs[(best = k) - first];
      }
    }
  }
  Basis& basis = solver.simplex.basis;
  const Kept& kept = bases_[best];
  basis.restore(kept.basis.data());
  kept.inverse ? basis.restoreFactors(*kept.inverse) : basis.restoreFactors(kept.factors.data());
}

}  // namespace lshaped
