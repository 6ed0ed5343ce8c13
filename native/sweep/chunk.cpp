#include "sweep/chunk.hpp"

namespace lshaped {
namespace {

// Going back to a scenario's own basis takes a factorisation and new duals, which cost about this many pivots.
constexpr double kRestorePivots = 4;
// The feasibility cuts of neighbours are often parallel. Each is compared with this many before it.
constexpr int kRecentCuts = 16;
constexpr int kLongestPause = 64;

}  // namespace

int ChunkSolver::groupOf(int scenario) const {
  const std::vector<int>& starts = task_->groupStarts;
  return static_cast<int>(std::upper_bound(starts.begin(), starts.end(), scenario) - starts.begin()) - 1;
}

void ChunkSolver::chooseSolver() {
  solver_ = chunk_->solver.get();
  if (solver_) return;
  std::unique_ptr<ScenarioSolver>& owner = chunk_->mayKeepSolver ? chunk_->solver : shared_;
  if (!owner) owner = std::make_unique<ScenarioSolver>(recourse_);
  solver_ = owner.get();
  solver_->simplex.basis.restore(chunk_->start.empty() ? task_->rootBasis.data() : chunk_->start.data());
  solver_->simplex.basis.forgetDensities();
}

void ChunkSolver::run(Chunk& chunk, const SweepTask& task) {
  chunk_ = &chunk;
  task_ = &task;
  from_ = std::max(chunk.from, task.request.from);
  const int to = std::min(chunk.to, task.request.to);
  Findings& findings = chunk.findings;
  findings = Findings{groupOf(from_), std::move(findings.cuts), {}, {}, -1, false, {}, {}};
  const int groups = groupOf(to - 1) + 1 - findings.firstGroup;
  if (sizeOf(sums_) < groups) sums_.resize(groups);
  for (int g = 0; g < groups; ++g) sums_[g].clear(recourse_);

  chooseSolver();
  Basis& basis = solver_->simplex.basis;
  basis.counters = {};
  useOwn_ = chunk.ownBases && chunk.ownPivots + kRestorePivots < chunk.neighbourPivots;
  bool complete = true;
  for (int from = from_; complete && from < to;) {
    const int end = std::min(to, from - from % recourse_.runLength + recourse_.runLength);
    complete = solveBunch(from, end);
    from = end;
  }
  static_cast<Counters&>(findings.counters) = basis.counters;
  writeCuts(groups);
  if (!complete) return;

  // Own bases gain as the points draw together, so after a loss they are soon given another try.
  if (useOwn_) {
    chunk.ownPivots = static_cast<double>(basis.counters.pivots) / (to - from_);
  } else {
    chunk.neighbourPivots = static_cast<double>(basis.counters.pivots - pivotsAtStart_) / std::max(1, to - from_ - 1);
    chunk.ownPivots /= 2;
  }
}

// Returns false if the chunk should go no further.
bool ChunkSolver::solveBunch(int from, int to) {
  bunch_.start(from, to);
  int pause = 0, nextPause = 1;
  for (int scenario = from; scenario < to; ++scenario) {
    if (!bunch_.isPending(scenario)) continue;
    const bool restored = useOwn_ && restoreOwn(scenario);
    const Status status = solver_->solve(scenario, task_->point, task_->limits);
    if (!record(scenario, status)) return false;
    if (status != Status::kOptimal || restored || pause-- > 0) continue;

    // Sharing a basis is tried less and less often while it does not repay its cost.
    const double effort = bunch_.effort(scenario);
    if (effort == kInfinity) continue;
    const bool repaid = share(scenario, to) >= effort;
    pause = repaid ? 0 : nextPause / 4;
    nextPause = repaid ? 1 : std::min(2 * nextPause + static_cast<int>(4 * effort), 4 * kLongestPause);
  }
  return true;
}

bool ChunkSolver::record(int scenario, Status status) {
  Findings& findings = chunk_->findings;
  const Basis& basis = solver_->simplex.basis;
  if (scenario == from_ && !chunk_->solver) {
    chunk_->start.resize(snapshotBytes(recourse_.program));
    basis.save(chunk_->start.data());
    pivotsAtStart_ = basis.counters.pivots;
  }
  keepOwn(scenario);
  if (findings.counters.solves++ % 16 == 0 && task_->limits.reached()) status = Status::kStopped;

  if (status == Status::kOptimal) {
    solver_->addDuals(solver_->probability(), sums_[groupOf(scenario) - findings.firstGroup]);
    if (scenario == task_->witness) findings.witness = solver_->witness(scenario);
  } else if (status == Status::kInfeasible) {
    recordInfeasible(scenario);
  } else if (status == Status::kFailed) {
    findings.failed.push_back(scenario);
  } else if (status == Status::kUnbounded && findings.unbounded < 0 && solver_->probability() > 0) {
    findings.unbounded = scenario;
  }
  if (task_->costs) {
    task_->costs[scenario - task_->request.from] = status == Status::kOptimal     ? solver_->cost()
                                                   : status == Status::kUnbounded ? -kInfinity
                                                                                  : kInfinity;
  }
  findings.stopped = status == Status::kStopped;
  return !findings.stopped && (task_->request.allFeasibilityCuts || findings.feasibilityCuts.empty());
}

void ChunkSolver::recordInfeasible(int scenario) {
  Findings& findings = chunk_->findings;
  if (!solver_->makeFeasibilityCut(cut_)) return findings.failed.push_back(scenario);
  cut_.scenario = scenario;
  std::vector<FeasibilityCut>& cuts = findings.feasibilityCuts;
  for (int k = std::max(0, sizeOf(cuts) - kRecentCuts); k < sizeOf(cuts); ++k) {
    if (cuts[k].slope != cut_.slope) continue;
    if (cut_.intercept > cuts[k].intercept) cuts[k] = cut_;
    return;
  }
  cuts.push_back(cut_);
}

// Settles every later scenario of the bunch that the current basis is optimal for, and returns their number.
int ChunkSolver::share(int scenario, int to) {
  const int covered = bunch_.cover(scenario, *solver_, task_->point);
  if (covered == 0) return 0;
  Findings& findings = chunk_->findings;
  findings.counters.reusedBases += covered;
  for (int from = scenario + 1, group = groupOf(from); from < to; from = task_->groupStarts[++group]) {
    bunch_.addDuals(from, std::min(to, task_->groupStarts[group + 1]), *solver_, sums_[group - findings.firstGroup]);
  }
  if (task_->costs) bunch_.writeCosts(*solver_, task_->point, task_->costs, task_->request.from);
  return covered;
}

bool ChunkSolver::restoreOwn(int scenario) {
  const int offset = scenario - chunk_->from;
  if (offset >= chunk_->ownCapacity || !chunk_->hasOwn[offset]) return false;
  Basis& basis = solver_->simplex.basis;
  basis.restore(&chunk_->ownBases[offset * snapshotBytes(recourse_.program)]);
  return true;
}

// Storage is claimed only once neighbours' bases have shown themselves to be costly.
void ChunkSolver::keepOwn(int scenario) {
  Chunk& chunk = *chunk_;
  const Basis& basis = solver_->simplex.basis;
  const int offset = scenario - chunk.from;
  if (offset >= chunk.ownCapacity) return;
  if (!chunk.ownBases) {
    const double pivots = static_cast<double>(basis.counters.pivots - pivotsAtStart_);
    if (pivots <= kRestorePivots * (scenario - from_)) return;
    chunk.ownBases.reset(new std::byte[chunk.ownCapacity * snapshotBytes(recourse_.program)]);
    chunk.hasOwn.assign(chunk.ownCapacity, false);
  }
  basis.save(&chunk.ownBases[offset * snapshotBytes(recourse_.program)]);
  chunk.hasOwn[offset] = true;
}

void ChunkSolver::writeCuts(int groups) {
  std::vector<double>& cuts = chunk_->findings.cuts;
  cuts.clear();
  for (int g = 0; g < groups; ++g) {
    sums_[g].finish(recourse_, scratch_);
    cuts.push_back(sums_[g].intercept);
    cuts.insert(cuts.end(), sums_[g].slope.begin(), sums_[g].slope.end());
  }
}

}  // namespace lshaped
