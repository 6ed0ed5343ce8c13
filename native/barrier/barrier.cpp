#include "barrier/barrier.hpp"

#include <optional>
#include <utility>

#include "barrier/settle.hpp"

namespace lshaped {
namespace {

constexpr int kMostBarrierIterations = 300;
// It gives up after this many iterations in which neither the error has fallen by a tenth nor a wide gap by half, or
// once the error has grown this much. The residuals may grow for longer than that while the first steps bring the gap
// down.
constexpr int kIdleIterations = 15;
constexpr double kDivergence = 1e3;
// From this gap on, the sides that hold at the optimum can often be told from the rest.
constexpr double kFaceGap = 1e-7;
// If that accuracy is asked for, the face is sought in this many iterations before a point inside is taken.
constexpr int kFaceAttempts = 6;
// Settling is tried while the residuals are still this many times the accuracy.
constexpr double kSettledAway = 10;
// A point with a larger error is too far from feasible to be settled.
constexpr double kHopeless = 1e-2;
// A helper that is awake takes a processor, so a small program gets few.
constexpr int kEntriesPerThread = 10000;
// With time for no more than this many iterations left, it settles a point to end on.
constexpr double kLastIterations = 6;

// An iterate with its error, which is infinite until there is one.
struct Candidate {
  Iterate point;
  double error = kInfinity;
  bool settled = false;
};

class BarrierMethod {
 public:
  BarrierMethod(const Workshop& shop, const BarrierRequest& request)
      : shop_(shop), request_(request), path_(shop), best_{Iterate(shop.form)} {}

  void run() {
    if (!path_.start()) return;
    double gapToBeat = kInfinity;
    for (int lastGain = 0;; ++iterations) {
      const double error = path_.residuals.error(), gap = path_.residuals.gap;
      if (gap > kHopeless && gap < gapToBeat) lastGain = iterations, gapToBeat = gap / 2;
      if (error < 0.9 * best_.error) lastGain = iterations;
      if (error < best_.error) best_.error = error, best_.point = path_.at;
      if (isLinear() ? tryToFinish() : error <= request_.accuracy) return;
      if (isLinear()) prepareForDeadline();
      const bool hopeful = error < kDivergence * best_.error && iterations < lastGain + kIdleIterations;
      if (!hopeful || iterations == kMostBarrierIterations || !path_.step()) break;
    }
    if (best_.error > kHopeless || !isLinear() || shop_.limits.reached()) return;
    if (!adopt(settled(Settling::kOnFace, best_.point), kHopeless))
      adopt(settled(Settling::kInside, best_.point), kHopeless);
  }

  const Candidate& outcome() const { return !best_.settled && reserve_ && shop_.limits.reached() ? *reserve_ : best_; }

  int iterations = 0;

 private:
  bool isLinear() const { return request_.curvature.empty(); }

  Candidate settled(Settling how, Iterate point) {
    const double error = settle(how, point, shop_, path_.regularisation);
    return {std::move(point), error, error < kInfinity};
  }

  bool adopt(Candidate candidate, double mostError) {
    if (candidate.error <= mostError) best_ = std::move(candidate);
    return best_.settled;
  }

  bool tryToFinish() {
    const double error = path_.residuals.error(), accuracy = request_.accuracy;
    if (!(path_.residuals.gap <= accuracy && error <= kSettledAway * accuracy)) return false;
    if (error <= kFaceGap && adopt(settled(Settling::kOnFace, path_.at), accuracy)) return true;
    const bool mayStayInside = accuracy > kFaceGap || ++faceAttempts_ > kFaceAttempts;
    return mayStayInside && adopt(settled(Settling::kInside, path_.at), accuracy);
  }

  // No iterate is feasible, so a run that the clock ends would have no plan. This changes none of the steps.
  void prepareForDeadline() {
    const double left = shop_.limits.secondsLeft(), lastStep = std::exchange(secondsLeft_, left) - left;
    if (reserve_ || iterations == 0 || !(left < kLastIterations * lastStep)) return;
    Candidate candidate = settled(Settling::kInside, path_.at);
    if (candidate.settled) reserve_ = std::move(candidate);
  }

  const Workshop& shop_;
  const BarrierRequest& request_;
  PathFollower path_;
  Candidate best_;
  std::optional<Candidate> reserve_;
  int faceAttempts_ = 0;
  double secondsLeft_ = kInfinity;
};

}  // namespace

InteriorPoint solveByBarrier(const Program& program, const BarrierRequest& request, const Limits& limits) {
  const Scaling scaling = chooseScaling(program);
  ScaledProgram scaled;
  scaled.load(program, scaling);
  InteriorPoint result;
  for (int v = 0; v < scaled.variables(); ++v) {
    if (scaled.lower[v] > scaled.upper[v]) return result;
  }
  std::vector<double> curvature(scaled.columns, 0);
  for (int j = 0; j < sizeOf(request.curvature); ++j)
    curvature[j] = request.curvature[j] * scaling.column[j] * scaling.column[j] * scaling.cost;

  BarrierForm form(scaled, curvature);
  form.constant += request.constant * scaling.cost;
  Team team(std::min(request.threads, 1 + form.byRow.entries() / kEntriesPerThread));
  NewtonSystem system(form, team);
  const Workshop shop{form, system, team, limits};
  BarrierMethod method(shop, request);
  if (system.analyse(request.mostWork, limits)) team.lead([&] { method.run(); });
  const Candidate& outcome = method.outcome();
  result.iterations = method.iterations;
  result.error = outcome.error;
  result.settled = outcome.settled;
  result.status = result.error <= request.accuracy ? Status::kOptimal
                  : limits.reached()               ? Status::kStopped
                                                   : Status::kFailed;
  if (result.error == kInfinity) return result;
  result.values = form.valuesOf(outcome.point.value);
  result.duals = form.dualsOf(outcome.point.dual, outcome.point.multiplier);
  for (int j = 0; j < scaled.columns; ++j) result.values[j] *= scaling.column[j];
  for (int i = 0; i < scaled.rows; ++i) result.duals[i] *= scaling.row[i] / scaling.cost;
  return result;
}

}  // namespace lshaped
