#include "nodes/node_sweep.hpp"

namespace lshaped {
namespace {

// A chunk begins with an inversion and a long way to go, which cost what several of its later solves do. A pair of
// chunks has up to this many solves, since processors come in pairs.
constexpr std::size_t kSolvesPerPair = 96;

}  // namespace

NodeSweep::NodeSweep(std::vector<NodeProgram> givenPrograms, std::vector<GraphNode> givenNodes,
                     std::vector<FutureCuts> givenFutures, int threads)
    : programs(std::move(givenPrograms)),
      nodes(std::move(givenNodes)),
      futures(std::move(givenFutures)),
      crew(threads),
      simplexes(crew.size()) {
  noFuture_.emplace_back(0);
  for (GraphNode& node : nodes) {
    NodeProgram& program = programs[node.program];
    node.prepare(program);
    for (const int place : node.places) {
      if (place >= program.firstEntry() && place < program.firstTechnology()) program.denseRows = {};
    }
  }
}

const std::vector<double>& NodeSweep::run(const std::vector<NodeJob>& jobs, bool detailed) {
  solves_.clear();
  std::size_t length = 0;
  for (const NodeJob& job : jobs) {
    const GraphNode& node = nodes[job.node];
    const NodeProgram& program = programs[node.program];
    const std::size_t width =
        kAnswerSlope + program.incoming + program.outgoing.size() + (detailed ? program.columns + program.rows : 0);
    if (job.outcome >= 0) {
      solves_.push_back({job, length});
    } else {
      for (const int outcome : node.order)
        solves_.push_back({{job.node, outcome, job.state}, length + outcome * width});
    }
    length += width * (job.outcome >= 0 ? 1 : node.outcomes);
  }
  answers_.assign(length, 0);

  const std::uint64_t count = solves_.size();
  const int chunks = static_cast<int>(std::min(count, 2 * ((count + kSolvesPerPair - 1) / kSolvesPerPair)));
  kept_.resize(chunks);
  crew.forTasks(chunks, [&](int chunk, int thread) {
    runChunk(simplexes[thread], count * chunk / chunks, count * (chunk + 1) / chunks, detailed, kept_[chunk]);
  });
  for (int chunk = chunks - 1; chunk >= 0; --chunk) {
    for (Kept& kept : kept_[chunk]) nodes[kept.node].basis = std::move(kept.basis);
  }
  return answers_;
}

// A node keeps the basis of its first solve, since the next call is likely to begin with the same outcome.
void NodeSweep::runChunk(NodeSimplex& simplex, std::size_t from, std::size_t to, bool detailed,
                         std::vector<Kept>& kept) {
  kept.clear();
  for (std::size_t k = from; k < to; ++k) {
    const auto& [job, answer] = solves_[k];
    const GraphNode& node = nodes[job.node];
    const bool enters = k == from || job.node != solves_[k - 1].job.node;
    if (enters) simplex.enter(programs[node.program], node, node.basis, cutsOf(node), k > from);
    simplex.solve(job.outcome, job.state, detailed, answers_.data() + answer);
    if (enters) simplex.readBasis(kept.emplace_back(Kept{job.node, {}}).basis);
  }
}

NodeCuts NodeSweep::cutsOf(const GraphNode& node) const {
  if (node.future < 0) return {&noFuture_, {}};
  return {&futures[node.future], {drafts.empty() ? nullptr : &drafts[node.future], nullptr}};
}

Counters NodeSweep::counters() const {
  Counters total;
  for (const NodeSimplex& simplex : simplexes) {
    total.pivots += simplex.counters.pivots;
    total.factorisations += simplex.counters.factorisations;
  }
  return total;
}

}  // namespace lshaped
