#include "barrier/barrier.hpp"

#include "barrier/newton.hpp"

namespace lshaped {
namespace {

constexpr int kMostBarrierIterations = 200;
// It gives up after this many iterations in which the error has not fallen by a tenth.
constexpr int kIdleIterations = 12;
constexpr int kCorrectors = 2;
// A step goes this share of the way to the nearest bound.
constexpr double kStepShare = 0.9995;
// Relative to the sizes of the starting point. It makes the system definite where a column is free or rows repeat.
constexpr double kRegularisation = 1e-8;
// A bound plainly holds where its multiplier is this many times the distance to it, each relative to the typical.
constexpr double kPlainRatio = 100;

// A finite bound of a variable that is not fixed: sign * (value - bound) = slack >= 0, with a multiplier >= 0.
struct Side {
  int variable;
  double sign, bound;
};

// An iterate, or a change of one. `slack` and `multiplier` go by side.
struct Iterate {
  std::vector<double> value, dual, slack, multiplier;
};

struct StepLengths {
  double primal, dual;
};

double longestStep(const std::vector<double>& from, const std::vector<double>& change) {
  double steepest = 0;
  for (int k = 0; k < sizeOf(from); ++k) steepest = std::max(steepest, -change[k] / from[k]);
  return 1 / std::max(1.0, steepest / kStepShare);
}

void addMultiple(std::vector<double>& to, double multiple, const std::vector<double>& change) {
  for (int k = 0; k < sizeOf(to); ++k) to[k] += multiple * change[k];
}

double largestSize(const std::vector<double>& vector) {
  double largest = 0;
  for (const double entry : vector) largest = std::max(largest, std::abs(entry));
  return largest;
}

// The mean size of the entries that are not zero, or 1 if there are none.
double typicalSize(const std::vector<double>& vector) {
  double sum = 0, count = 0;
  for (const double entry : vector) sum += std::abs(entry), count += entry != 0;
  return sum > 0 ? sum / count : 1;
}

// The size that nine tenths of them do not pass, or 0.
double upperSize(std::vector<double> vector) {
  vector.erase(std::remove(vector.begin(), vector.end(), 0.0), vector.end());
  for (double& entry : vector) entry = std::abs(entry);
  std::sort(vector.begin(), vector.end());
  return vector.empty() ? 0 : vector[vector.size() * 9 / 10];
}

class BarrierMethod {
 public:
  BarrierMethod(const ScaledProgram& program, std::vector<double> curvature, NewtonSystem& system, const Limits& limits)
      : program_(program), curvature_(std::move(curvature)), system_(system), limits_(limits) {
    for (int v = 0; v < program.variables(); ++v) {
      if (!isFixed(v) && program.lower[v] > -kInfinity) sides_.push_back({v, 1, program.lower[v]});
      if (!isFixed(v) && program.upper[v] < kInfinity) sides_.push_back({v, -1, program.upper[v]});
    }
    for (auto* bySide : {&at.slack, &at.multiplier, &sideResidual_, &target_}) bySide->assign(sides_.size(), 0);
    at.dual.assign(program.rows, 0);
  }

  // Starts from the least-squares solutions of the primal and the dual equations, with all slacks made positive.
  bool start() {
    std::vector<double> diagonal(program_.variables());
    for (int v = 0; v < program_.variables(); ++v) {
      at.value.push_back(std::clamp(0.0, program_.lower[v], program_.upper[v]));
      diagonal[v] = isFixed(v) ? kInfinity : 1;
    }
    if (!system_.factorise(diagonal, 1e-8, limits_)) return false;
    findResiduals();
    std::vector<double> change(program_.variables(), 0);
    system_.solve(change, rowResidual_);
    addMultiple(at.value, 1, change);
    findResiduals();
    change = costResidual_;
    system_.solve(change, at.dual);
    for (double& dual : at.dual) dual = -dual;
    // Where the origin is feasible, only the distances to the bounds tell how large the values may be.
    valueSize_ = std::max(typicalSize(at.value), 1e-2 * upperSize(sideResidual_));
    dualSize_ = typicalSize(costResidual_);
    findResiduals();
    for (int s = 0; s < sizeOf(sides_); ++s) {
      at.slack[s] = std::abs(sideResidual_[s]) + valueSize_;
      at.multiplier[s] = std::max(0.0, sides_[s].sign * costResidual_[sides_[s].variable]) + dualSize_;
      // A far bound would otherwise outweigh all the rest.
      at.multiplier[s] *= std::min(1.0, 1e3 * valueSize_ / at.slack[s]);
    }
    return true;
  }

  // The largest of the relative gap and the relative residuals.
  double error() {
    findResiduals();
    double objective = 0, size = 0;
    for (int j = 0; j < program_.columns; ++j) {
      const double term = (program_.cost[j] + curvature_[j] * at.value[j] / 2) * at.value[j];
      objective += term;
      size += std::abs(term);
    }
    double outside = 0;
    for (int s = 0; s < sizeOf(sides_); ++s)
      outside = std::max(outside, std::abs(sideResidual_[s]) / (valueSize_ + at.slack[s]));
    const double gap = products() / std::max({std::abs(objective), 1e-3 * size, 1e-6 * valueSize_ * dualSize_});
    const double primal = std::max(outside, largestSize(rowResidual_) / (valueSize_ + largestSize(at.value)));
    const double dual = largestSize(costResidual_) / (dualSize_ + largestSize(at.dual));
    return std::isnan(objective + gap) ? kInfinity : std::max({gap, primal, dual});
  }

  // After `error`. Returns false if the limits ended it.
  bool step() {
    if (!factorise()) return false;
    const int sides = sizeOf(sides_);
    for (int s = 0; s < sides; ++s) target_[s] = -at.slack[s] * at.multiplier[s];
    StepLengths lengths = findDirection(direction_);
    double predicted = 0;
    for (int s = 0; s < sides; ++s) predicted += productAfter(s, lengths);
    const double share = std::min(1.0, predicted / products()), centre = share * share * predicted / sides;
    for (int s = 0; s < sides; ++s) target_[s] += centre - direction_.slack[s] * direction_.multiplier[s];
    lengths = findDirection(direction_);

    // A corrector pulls the products that a longer step would leave far from the centre back towards it.
    for (int k = 0; k < kCorrectors && std::min(lengths.primal, lengths.dual) < 0.9; ++k) {
      const StepLengths hoped{std::min(1.0, lengths.primal + 0.25), std::min(1.0, lengths.dual + 0.25)};
      for (int s = 0; s < sides; ++s) {
        const double product = productAfter(s, hoped);
        target_[s] += std::max(std::clamp(product, centre / 10, 10 * centre) - product, -10 * centre);
      }
      const StepLengths gained = findDirection(trial_);
      if (gained.primal + gained.dual < 1.01 * (lengths.primal + lengths.dual)) break;
      std::swap(direction_, trial_);
      lengths = gained;
    }
    addMultiple(at.value, lengths.primal, direction_.value);
    addMultiple(at.slack, lengths.primal, direction_.slack);
    addMultiple(at.dual, lengths.dual, direction_.dual);
    addMultiple(at.multiplier, lengths.dual, direction_.multiplier);
    return true;
  }

  // By variable: -1 or 1 where its lower or its upper bound plainly holds it.
  std::vector<int> held(const Iterate& iterate) const {
    std::vector<int> result(program_.variables(), 0);
    for (int s = 0; s < sizeOf(sides_); ++s) {
      if (iterate.multiplier[s] * valueSize_ > kPlainRatio * iterate.slack[s] * dualSize_)
        result[sides_[s].variable] = sides_[s].sign > 0 ? -1 : 1;
    }
    return result;
  }

  Iterate at;

 private:
  bool isFixed(int variable) const { return program_.lower[variable] == program_.upper[variable]; }
  double products() const { return dotProduct(at.slack.data(), at.multiplier.data(), sizeOf(sides_)); }
  double productAfter(int s, StepLengths lengths) const {
    return (at.slack[s] + lengths.primal * direction_.slack[s]) *
           (at.multiplier[s] + lengths.dual * direction_.multiplier[s]);
  }

  void findResiduals() {
    const int columns = program_.columns;
    rowResidual_.resize(program_.rows);
    costResidual_.resize(program_.variables());
    for (int i = 0; i < program_.rows; ++i)
      rowResidual_[i] = -at.value[columns + i] - program_.byRow.dot(i, at.value.data());
    for (int v = 0; v < program_.variables(); ++v) {
      const double price = v < columns ? program_.byColumn.dot(v, at.dual.data()) : at.dual[v - columns];
      costResidual_[v] = isFixed(v) ? 0 : program_.cost[v] + curvature_[v] * at.value[v] - price;
    }
    for (int s = 0; s < sizeOf(sides_); ++s) {
      const auto [variable, sign, bound] = sides_[s];
      sideResidual_[s] = sign * (at.value[variable] - bound) - at.slack[s];
      costResidual_[variable] -= sign * at.multiplier[s];
    }
  }

  bool factorise() {
    std::vector<double> diagonal(program_.variables());
    for (int v = 0; v < program_.variables(); ++v)
      diagonal[v] = isFixed(v) ? kInfinity : curvature_[v] + kRegularisation * dualSize_ / valueSize_;
    for (int s = 0; s < sizeOf(sides_); ++s) diagonal[sides_[s].variable] += at.multiplier[s] / at.slack[s];
    return system_.factorise(diagonal, kRegularisation * valueSize_ / dualSize_, limits_);
  }

  // The Newton direction that removes the residuals, and changes each side's product by its target.
  StepLengths findDirection(Iterate& change) {
    change.value.assign(program_.variables(), 0);
    addMultiple(change.value, -1, costResidual_);
    for (int s = 0; s < sizeOf(sides_); ++s) {
      const double pull = (target_[s] - at.multiplier[s] * sideResidual_[s]) / at.slack[s];
      change.value[sides_[s].variable] += sides_[s].sign * pull;
    }
    change.dual = rowResidual_;
    system_.solve(change.value, change.dual);
    change.slack.resize(sides_.size());
    change.multiplier.resize(sides_.size());
    for (int s = 0; s < sizeOf(sides_); ++s) {
      change.slack[s] = sides_[s].sign * change.value[sides_[s].variable] + sideResidual_[s];
      change.multiplier[s] = (target_[s] - at.multiplier[s] * change.slack[s]) / at.slack[s];
    }
    return {longestStep(at.slack, change.slack), longestStep(at.multiplier, change.multiplier)};
  }

  const ScaledProgram& program_;
  const std::vector<double> curvature_;
  NewtonSystem& system_;
  const Limits& limits_;
  std::vector<Side> sides_;
  double valueSize_ = 1, dualSize_ = 1;
  std::vector<double> rowResidual_, costResidual_, sideResidual_, target_;
  Iterate direction_, trial_;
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
  std::vector<double> curvature(scaled.variables(), 0);
  for (int j = 0; j < sizeOf(request.curvature); ++j)
    curvature[j] = request.curvature[j] * scaling.column[j] * scaling.column[j] * scaling.cost;

  NewtonSystem system(scaled);
  BarrierMethod method(scaled, std::move(curvature), system, limits);
  Iterate best;
  bool going = system.analyse(request.mostWork, request.threads, limits) && method.start();
  for (int lastGain = 0; going; ++result.iterations) {
    const double error = method.error();
    if (error < 0.9 * result.error) lastGain = result.iterations;
    if (error < result.error) result.error = error, best = method.at;
    going = error > request.accuracy && error < 1e3 * result.error && result.iterations < kMostBarrierIterations &&
            result.iterations < lastGain + kIdleIterations && method.step();
  }
  result.status = result.error <= request.accuracy ? Status::kOptimal
                  : limits.reached()               ? Status::kStopped
                                                   : Status::kFailed;
  if (result.error == kInfinity) return result;
  result.held = method.held(best);
  for (int j = 0; j < scaled.columns; ++j) result.values.push_back(best.value[j] * scaling.column[j]);
  for (int i = 0; i < scaled.rows; ++i) {
    result.duals.push_back(best.dual[i] * scaling.row[i] / scaling.cost);
    result.held[scaled.columns + i] *= -1;
  }
  return result;
}

}  // namespace lshaped
