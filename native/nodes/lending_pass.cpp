#include "nodes/lending_pass.hpp"

namespace lshaped {
namespace {

// Where prices are random, each outcome needs duals of its own, and a node has room for this many more for each.
constexpr int kDualsPerOutcome = 4;

template <class Element>
Element& nextOf(std::vector<Element>& list, int& count) {
  if (count == sizeOf(list)) list.emplace_back();
  return list[count++];
}

template <class Element>
int placeOf(const std::vector<Element>& list, Element wanted) {
  return static_cast<int>(std::find(list.begin(), list.end(), wanted) - list.begin());
}

}  // namespace

LendingPass::LendingPass(NodeSweep& sweep, std::vector<Branching> futures, int root, std::vector<double> initial,
                         NodeRisk risk)
    : sweep_(sweep),
      futures_(std::move(futures)),
      root_(root),
      initial_(std::move(initial)),
      risk_(risk),
      recency_(futures_.size()),
      desks_(sweep.crew.size()) {
  pools_.reserve(sweep.nodes.size());
  for (const GraphNode& node : sweep.nodes) pools_.emplace_back(sweep.programs[node.program], node);
  sweep.drafts.clear();
  for (const FutureCuts& cuts : sweep.futures) sweep.drafts.emplace_back(cuts[0].states());
}

int LendingPass::begin(const std::vector<std::vector<Draw>>& paths, LendingSizes sizes) {
  sizes_ = sizes;
  levels_ = step_ = drafted_ = 0;
  paths_.resize(paths.size());
  for (int k = 0; k < sizeOf(paths); ++k) {
    Path& path = paths_[k];
    path.cost = path.size = path.shortfall = path.solves = path.length = 0;
    for (const Draw& draw : paths[k]) {
      const int future = path.length == 0 ? root_ : sweep_.nodes[path.visits[path.length - 1].draw.node].future;
      Visit& visit = nextOf(path.visits, path.length);
      visit.draw = draw;
      visit.future = future;
      visit.branch = futures_[future].firstBranch[placeOf(futures_[future].nodes, draw.node)] + draw.outcome;
      visit.troubled = false;
    }
    if (path.length > 0) path.visits[0].state = initial_;
    levels_ = std::max(levels_, path.length);
  }
  return 2 * levels_;
}

template <class Work>
void LendingPass::forPaths(const Work& work) {
  sweep_.crew.forTasks(sizeOf(paths_), [&](int path, int thread) {
    Desk& desk = desks_[thread];
    desk.pass = this;
    desk.simplex = &sweep_.simplexes[thread];
    desk.path = &paths_[path];
    work(desk);
  });
}

void LendingPass::advance(int count) {
  const int end = step_ + std::min(count, 2 * levels_ - step_);
  if (const int last = std::min(end, levels_); step_ < last) {
    forPaths([&](Desk& desk) {
      for (int level = step_; level < std::min(last, desk.path->length); ++level) goForward(desk, level);
    });
    step_ = last;
    if (step_ == levels_) turn();
  }
  for (; step_ < end; ++step_) {
    const int level = 2 * levels_ - 1 - step_;
    forPaths([&](Desk& desk) {
      if (level < desk.path->length) comeBack(desk, level);
    });
    gather();
  }
}

// A policy costs more than its bound by the mean, summed along a path, of what each branch is worth beyond what the
// stage before expected. The lent bounds are known for every branch, so only the excess over them has to be sampled.
void LendingPass::goForward(Desk& desk, int level) {
  Path& path = *desk.path;
  Visit& visit = path.visits[level];
  const auto [node, outcome, weight] = visit.draw;
  const Branching& future = futures_[visit.future];
  const double lent = desk.lender.lend(future, pools_, risk_, visit.state.data(), sizeOf(visit.state), path.uses);
  visit.bounds = desk.lender.bounds;
  enter(desk, node, sweep_.nodes[node].basis);
  if (!solve(desk, visit, outcome, nullptr)) {
    path.length = level + 1;
    return;
  }
  desk.simplex->readBasis(visit.basis);

  const double value = desk.answer[kAnswerValue], cost = desk.answer[kAnswerCost];
  path.cost += weight * cost;
  path.size += weight * std::abs(cost);
  double discount = 0;
  for (const double probability : future.probabilities) discount += probability;
  if (level > 0 && discount > 0) {
    const double luck = visit.bounds[visit.branch] - lent / discount;
    path.shortfall += weight * (value - visit.known / discount - (std::isfinite(luck) ? luck : 0));
  }
  if (level + 1 == path.length) return;
  Visit& next = path.visits[level + 1];
  next.state.assign(desk.answer.begin() + kAnswerSlope + sizeOf(visit.state), desk.answer.end());
  next.known = value - cost;
}

// Solves the path's own branch again, and those that follow it in an order in which neighbours are alike.
void LendingPass::comeBack(Desk& desk, int level) {
  Path& path = *desk.path;
  Visit& visit = path.visits[level];
  if (visit.troubled) return;
  if (level + 1 < path.length) {
    const Visit& next = path.visits[level + 1];
    draft(desk, next.future, next.state.data(), next.known);
  }
  const Branching& future = futures_[visit.future];
  const int edges = sizeOf(future.nodes), branches = sizeOf(future.probabilities);
  enter(desk, visit.draw.node, visit.basis);
  int edge = placeOf(future.nodes, visit.draw.node);
  int rank = placeOf(sweep_.nodes[visit.draw.node].order, visit.draw.outcome);
  // The first level has one state, so its duals serve no cut.
  for (int left = level == 0 ? 1 : std::min(sizes_.branches, branches); left > 0; --left) {
    const GraphNode& node = sweep_.nodes[future.nodes[edge]];
    learnBranch(desk, visit, edge, node.order[rank]);
    if (++rank < node.outcomes) continue;
    rank = 0;
    edge = (edge + 1) % edges;
  }

  // The paths share out the branches that no dual bounds. A node's first dual is likely to bound them all.
  const int own = static_cast<int>(&path - paths_.data()), paths = sizeOf(paths_);
  for (edge = 0; level > 0 && edge < edges; ++edge) {
    const GraphNode& node = sweep_.nodes[future.nodes[edge]];
    const bool isEmpty = pools_[future.nodes[edge]].size() == 0;
    for (rank = 0; rank < (isEmpty ? 1 : node.outcomes); ++rank) {
      const int branch = future.firstBranch[edge] + node.order[rank];
      if (visit.bounds[branch] == -kInfinity && (isEmpty || (branch + round_) % paths == own))
        learnBranch(desk, visit, edge, node.order[rank]);
    }
  }
}

void LendingPass::learnBranch(Desk& desk, Visit& visit, int edge, int outcome) {
  const Branching& future = futures_[visit.future];
  const int node = future.nodes[edge];
  if (node != desk.node) enter(desk, node, sweep_.nodes[node].basis);
  if (!solve(desk, visit, outcome, &desk)) return;
  const double value = desk.answer[kAnswerValue];
  if (value - visit.bounds[future.firstBranch[edge] + outcome] <= tolerance::kNodeLift * std::abs(value)) return;
  Loan& loan = nextOf(desk.path->loans, desk.path->loanCount);
  loan.node = node;
  pools_[node].describe(*desk.simplex, outcome, desk.answer.data(), desk.lender.work, loan);
}

void LendingPass::enter(Desk& desk, int node, const NodeBasis& basis) {
  const GraphNode& entered = sweep_.nodes[node];
  const NodeProgram& program = sweep_.programs[entered.program];
  desk.node = node;
  desk.answer.resize(kAnswerSlope + program.incoming + program.outgoing.size());
  desk.fresh.clear(sizeOf(program.outgoing));
  for (int k = 0; k < desk.path->draftCount; ++k) {
    if (const Draft& own = desk.path->drafts[k]; own.future == entered.future) desk.fresh.append(own.terms.data());
  }
  NodeCuts cuts = sweep_.cutsOf(entered);
  cuts.drafts[1] = entered.future < 0 ? nullptr : &desk.fresh;
  desk.simplex->enter(program, entered, basis, cuts, false);
}

bool LendingPass::solve(Desk& desk, Visit& visit, int outcome, CutSource* source) {
  desk.simplex->solve(outcome, visit.state.data(), false, desk.answer.data(), source);
  ++desk.path->solves;
  if (desk.answer[kAnswerStatus] != static_cast<double>(kAnswerOptimal)) {
    visit.troubled = true;
    return false;
  }
  desk.simplex->forBindingCuts([&](CutPlace place) {
    if (place.shelf == 1) desk.path->uses.push_back({&recency_[sweep_.nodes[desk.node].future], place.cut});
  });
  return true;
}

// Makes a cut for a future at a state. Returns whether it passes the level, and so is kept.
bool LendingPass::draft(Desk& desk, int future, const double* state, double level) {
  Path& path = *desk.path;
  const double height =
      desk.lender.lend(futures_[future], pools_, risk_, state, sweep_.drafts[future].states(), path.uses);
  if (!(height > level + tolerance::kNodeLift * desk.lender.magnitude)) return false;
  Draft& made = nextOf(path.drafts, path.draftCount);
  made.future = future;
  made.terms = desk.lender.cut;
  return true;
}

bool LendingPass::Desk::addCutAt(const double* state, double level) {
  if (!pass->draft(*this, pass->sweep_.nodes[node].future, state, level)) return false;
  fresh.append(lender.cut.data());
  return true;
}

// The next pass starts each node from where this one's first path left it.
void LendingPass::turn() {
  for (auto path = paths_.rbegin(); path != paths_.rend(); ++path) {
    for (int level = 0; level < path->length; ++level) {
      if (const Visit& visit = path->visits[level]; !visit.troubled) sweep_.nodes[visit.draw.node].basis = visit.basis;
    }
  }
  gather();
}

void LendingPass::gather() {
  ++round_;
  for (Path& path : paths_) {
    for (const auto [recency, place] : path.uses) recency->use(place, round_);
    path.uses.clear();
  }
  for (Path& path : paths_) {
    for (int k = 0; k < path.draftCount; ++k) {
      const auto& [future, terms] = path.drafts[k];
      sweep_.drafts[future].put(recency_[future].admit(sizes_.drafts, round_), terms.data());
    }
    for (int k = 0; k < path.loanCount; ++k) {
      const Loan& loan = path.loans[k];
      DualPool& pool = pools_[loan.node];
      const int more = pool.hasRandomPrices() ? kDualsPerOutcome * sweep_.nodes[loan.node].outcomes : 0;
      pool.admit(loan, sizes_.duals + more, round_);
    }
    drafted_ += path.draftCount;
    path.draftCount = path.loanCount = 0;
  }
}

std::vector<double> LendingPass::report() const {
  double cost = 0, size = 0, shortfall = 0, solves = 0;
  for (const Path& path : paths_) {
    cost += path.cost;
    size += path.size;
    shortfall += path.shortfall;
    solves += path.solves;
  }
  std::vector<double> numbers{cost, size, shortfall, solves, 1.0 * drafted_};
  for (int level = levels_ - 1; level >= 0; --level) {
    for (const Path& path : paths_) {
      if (level >= path.length || !path.visits[level].troubled) continue;
      numbers.push_back(path.visits[level].future);
      numbers.insert(numbers.end(), path.visits[level].state.begin(), path.visits[level].state.end());
    }
  }
  return numbers;
}

}  // namespace lshaped
