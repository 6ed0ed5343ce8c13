#include "sweep/sweep.hpp"

namespace lshaped {
namespace {

// Enough chunks to keep a few dozen threads evenly busy, each long enough for its scenarios to share bases.
constexpr int kChunks = 64;
// A chunk's table of right-hand sides, and its sums of duals, should stay in a core's cache.
constexpr int kLongestChunk = 8192;
constexpr int kLargestChunkRows = 1 << 20;

int chooseChunkSize(const Recourse& recourse) {
  const int longest = std::clamp(kLargestChunkRows / (recourse.program.rows + 1), 1, kLongestChunk);
  return std::min((recourse.scenarios + kChunks - 1) / kChunks, longest);
}

}  // namespace

Sweep::Sweep(RecourseData data, std::vector<int> groupStarts, int threads, double basisBytes)
    : recourse_(std::move(data)),
      groupStarts_(std::move(groupStarts)),
      chunkSize_(chooseChunkSize(recourse_)),
      chunks_((recourse_.scenarios + chunkSize_ - 1) / chunkSize_),
      solvers_(std::min(threads, sizeOf(chunks_))),
      pool_(sizeOf(solvers_)) {
  const double bases = basisBytes / static_cast<double>(solverFor(0).solver.simplex.basis.snapshotBytes() + 1);
  for (int c = 0; c < sizeOf(chunks_); ++c) {
    Chunk& chunk = chunks_[c];
    chunk.from = c * chunkSize_;
    chunk.to = std::min(recourse_.scenarios, chunk.from + chunkSize_);
    chunk.ownCapacity = bases >= chunk.to ? chunk.to - chunk.from : 0;
  }
}

ChunkSolver& Sweep::solverFor(int thread) {
  if (!solvers_[thread]) solvers_[thread] = std::make_unique<ChunkSolver>(recourse_);
  return *solvers_[thread];
}

// One cold solve, whose basis starts every chunk's first sweep.
void Sweep::findRootBasis(const SweepRequest& request, const Limits& limits) {
  ScenarioSolver& solver = solverFor(0).solver;
  solver.solve(request.from, point_, limits);
  rootBasis_.resize(solver.simplex.basis.snapshotBytes());
  solver.simplex.basis.save(rootBasis_.data());
}

SweepResult Sweep::run(const SweepRequest& request, const Limits& limits) {
  point_.set(recourse_, request.x, request.tolerance);
  if (rootBasis_.empty()) findRootBasis(request, limits);

  SweepResult result;
  result.costs.resize(request.costs ? request.to - request.from : 0);
  const SweepTask task{request,    point_, groupStarts_,
                       rootBasis_, limits, request.costs ? result.costs.data() : nullptr};
  int first = request.from / chunkSize_, end = (request.to - 1) / chunkSize_ + 1;
  std::atomic<bool> stopped{false};
  if (request.from == request.to) return result;
  // Chunks cannot cut each other short, since their bases would then depend on the threads' timing. Instead the chunk
  // that was infeasible last time goes ahead alone, and the others run only if it has become feasible.
  // src/lp/backends/wasm/sweep.ts takes these same steps across threads that share no memory.
  const int scout =
      !request.allFeasibilityCuts && infeasibleChunk_ >= first && infeasibleChunk_ < end ? infeasibleChunk_ : -1;
  if (scout >= 0) {
    solverFor(0).run(chunks_[scout], task);
    stopped = chunks_[scout].findings.stopped;
    if (!chunks_[scout].findings.feasibilityCuts.empty()) end = (first = scout) + 1;
  }
  std::atomic<int> next{first};
  pool_.run([&](int thread) {
    for (int c = next++; c < end && !stopped; c = next++) {
      if (c != scout) solverFor(thread).run(chunks_[c], task);
      if (chunks_[c].findings.stopped) stopped = true;
    }
  });
  result.stopped = stopped;
  if (result.stopped) return result;

  const auto startsUpTo = [&](int s) { return std::upper_bound(groupStarts_.begin(), groupStarts_.end(), s); };
  result.intercepts.resize(request.piece ? startsUpTo(request.to - 1) - startsUpTo(request.from) + 1
                                         : groupStarts_.size() - 1);
  result.slopes.resize(result.intercepts.size() * recourse_.firstStageColumns);
  for (int c = first; c < end; ++c) collect(chunks_[c].findings, request, result);
  infeasibleChunk_ = result.feasibilityCuts.empty() ? -1 : result.feasibilityCuts.front().scenario / chunkSize_;
  for (double& cost : result.costs) cost /= recourse_.scaling.cost;
  return result;
}

void Sweep::collect(Findings& findings, const SweepRequest& request, SweepResult& result) const {
  const std::size_t columns = recourse_.firstStageColumns;
  const double unscale = 1 / recourse_.scaling.cost;
  for (std::size_t k = 0, group = request.piece ? 0 : findings.firstGroup; k < findings.cuts.size();
       k += columns + 1, ++group) {
    result.intercepts[group] += unscale * findings.cuts[k];
    for (std::size_t j = 0; j < columns; ++j) result.slopes[group * columns + j] += unscale * findings.cuts[k + 1 + j];
  }
  for (FeasibilityCut& cut : findings.feasibilityCuts) {
    if (request.allFeasibilityCuts || result.feasibilityCuts.empty()) result.feasibilityCuts.push_back(std::move(cut));
  }
  result.failed.insert(result.failed.end(), findings.failed.begin(), findings.failed.end());
  if (result.unbounded < 0) result.unbounded = findings.unbounded;
  result.counters.solves += findings.counters.solves;
  result.counters.pivots += findings.counters.pivots;
  result.counters.factorisations += findings.counters.factorisations;
  result.counters.reusedBases += findings.counters.reusedBases;
}

}  // namespace lshaped
