#include "nodes/lender.hpp"

#include <numeric>

namespace lshaped {

double Lender::lend(const Branching& future, std::vector<DualPool>& pools, NodeRisk risk, const double* state,
                    int states, std::vector<Use>& uses) {
  const int edges = sizeOf(future.nodes);
  chosen.resize(future.probabilities.size() + kTileColumns);
  bounds.resize(future.probabilities.size());
  for (int edge = 0; edge < edges; ++edge) {
    const int first = future.firstBranch[edge];
    pools[future.nodes[edge]].choose(state, work, &chosen[first], &bounds[first]);
  }
  const double* weights = weigh(future.probabilities, risk);
  cut.assign(states + 1, 0);
  sizes_.assign(states + 1, 0);
  for (int edge = 0; edge < edges; ++edge) {
    const int first = future.firstBranch[edge];
    DualPool& pool = pools[future.nodes[edge]];
    if (!pool.sum(&chosen[first], weights + first, work, cut.data(), sizes_.data())) return -kInfinity;
    for (const int dual : work.used) uses.push_back({&pool.recency, dual});
  }
  double height = cut[states];
  magnitude = sizes_[states];
  for (int j = 0; j < states; ++j) {
    if (std::abs(cut[j]) < tolerance::kCancellation * sizes_[j]) cut[j] = 0;
    height += cut[j] * state[j];
    magnitude += sizes_[j] * std::abs(state[j]);
  }
  return std::isfinite(height) ? height : -kInfinity;
}

// The weights of src/multistage/cuts/risk.ts. The blend allows them whatever the order, so rough bounds may set that.
const double* Lender::weigh(const std::vector<double>& probabilities, NodeRisk risk) {
  if (risk.weight == 0 || probabilities.size() == 1) return probabilities.data();
  weights_ = probabilities;
  double lacking = 0;
  for (double& weight : weights_) {
    lacking += (1 - risk.level) * weight;
    weight *= 1 - risk.weight;
  }
  worstFirst_.resize(weights_.size());
  std::iota(worstFirst_.begin(), worstFirst_.end(), 0);
  const auto isBetter = [&](int a, int b) { return bounds[a] < bounds[b] || (bounds[a] == bounds[b] && a > b); };
  std::make_heap(worstFirst_.begin(), worstFirst_.end(), isBetter);
  for (auto end = worstFirst_.end(); lacking > 0 && end != worstFirst_.begin(); --end) {
    const int branch = worstFirst_.front();
    std::pop_heap(worstFirst_.begin(), end, isBetter);
    const double taken = std::min(lacking, probabilities[branch]);
    weights_[branch] += risk.weight * taken / (1 - risk.level);
    lacking -= taken;
  }
  return weights_.data();
}

}  // namespace lshaped
