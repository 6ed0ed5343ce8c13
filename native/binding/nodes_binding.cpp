// The nodes of a policy graph, as the class `NodeSweep` of src/lp/backends/native/node-types.ts.
#include "binding/handle.hpp"
#include "nodes/lending_pass.hpp"

namespace lshaped::binding {
namespace {

// The inverse of a basis is dense, so these keep its size far inside an int.
constexpr int kMostNodeLines = 4096;
constexpr int kMostNodeItems = 1 << 28;
constexpr int kMostLent = 1 << 20;

std::vector<NodeProgram> readNodePrograms(const Argument& argument) {
  std::vector<NodeProgram> programs;
  for (const Argument& element : argument.elements()) {
    const Program program = element["program"].program();
    const int incoming = element["technology"]["columns"].integer(0, kMostNodeItems);
    std::vector<int> outgoing = element["outgoing"].indices(kAnyLength, sizeOf(program.cost));
    element.require(program.rows.lines() + sizeOf(outgoing) <= kMostNodeLines, "be small");
    const NodeProgram& added = programs.emplace_back(
        program, element["technology"].matrix(program.rows.lines(), incoming), incoming, std::move(outgoing));
    for (int state = 0; state < sizeOf(added.outgoing); ++state)
      element.require(added.stateOf[added.outgoing[state]] == state, "have distinct outgoing columns");
  }
  return programs;
}

std::vector<FutureCuts> readFutures(const Argument& model) {
  const std::vector<int> states = model["futureStates"].indices(kAnyLength, kMostNodeLines + 1);
  const std::vector<int> thetas = model["futureThetas"].indices(sizeOf(states), kMostNodeLines + 1);
  std::vector<FutureCuts> futures(states.size());
  for (int future = 0; future < sizeOf(states); ++future) {
    for (int table = 0; table <= thetas[future]; ++table) futures[future].emplace_back(states[future]);
  }
  return futures;
}

std::vector<GraphNode> readNodes(const Argument& model, const std::vector<NodeProgram>& programs,
                                 const std::vector<FutureCuts>& futures) {
  const std::vector<int> programOf = model["nodePrograms"].indices(kAnyLength, sizeOf(programs));
  const int count = sizeOf(programOf);
  const std::vector<int> futureOf = model["nodeFutures"].indices(count, sizeOf(futures), -1);
  const std::vector<int> outcomes = model["nodeOutcomes"].indices(count, kMostNodeItems, 1);
  const std::vector<int> widths = model["nodeWidths"].indices(count, kMostNodeItems);
  const std::vector<int> places = model["places"].indices(kAnyLength, kMostNodeItems);
  const std::vector<double> values = model["values"].numbers(kAnyLength, Allow::kEitherInfinity);
  std::vector<GraphNode> nodes(count);
  auto nextPlace = places.begin();
  auto nextValue = values.begin();
  for (int k = 0; k < count; ++k) {
    GraphNode& node = nodes[k];
    const NodeProgram& program = programs[programOf[k]];
    const std::int64_t cells = std::int64_t{outcomes[k]} * widths[k];
    model.require(widths[k] <= places.end() - nextPlace && cells <= values.end() - nextValue, "list every outcome");
    model.require(futureOf[k] < 0 || futures[futureOf[k]][0].states() == sizeOf(program.outgoing),
                  "pass on the states that each future takes");
    node.program = programOf[k];
    node.future = futureOf[k];
    node.outcomes = outcomes[k];
    node.places.assign(nextPlace, nextPlace + widths[k]);
    node.values.assign(nextValue, nextValue + cells);
    nextPlace += widths[k];
    nextValue += cells;
    for (const int place : node.places) model.require(place < program.places(), "hold places in range");
  }
  return nodes;
}

// Each edit is a future, a table and a place. A place of -1 appends the cut that comes next in `numbers`, and any other
// removes the cut that is there. Returns how many numbers that took.
int applyEdits(NodeSweep& sweep, const Argument& argument, const std::vector<int>& edits,
               const std::vector<double>& numbers) {
  int used = 0;
  argument.require(edits.size() % 3 == 0, "come in threes");
  for (int k = 0; k < sizeOf(edits); k += 3) {
    const int future = edits[k], index = edits[k + 1], place = edits[k + 2];
    argument.require(
        future >= 0 && future < sizeOf(sweep.futures) && index >= 0 && index < sizeOf(sweep.futures[future]),
        "name a table");
    CutTable& table = sweep.futures[future][index];
    argument.require(place < table.size() && (place >= 0 || table.states() < sizeOf(numbers) - used), "name a cut");
    if (place >= 0) {
      table.remove(place);
    } else {
      table.append(numbers.data() + used);
      used += table.states() + 1;
    }
  }
  return used;
}

int statesOf(const NodeSweep& sweep, int node) { return sweep.programs[sweep.nodes[node].program].incoming; }

// Each future has the numbers of its nodes, and a probability for each of their outcomes.
std::vector<Branching> readBranchings(const Argument& argument, const NodeSweep& sweep) {
  std::vector<Branching> futures;
  for (const Argument& element : argument.elements()) {
    const int index = sizeOf(futures);
    argument.require(index < sizeOf(sweep.futures) && sizeOf(sweep.futures[index]) == 2, "have one theta each");
    Branching& future = futures.emplace_back();
    future.nodes = element["nodes"].indices(kAnyLength, sizeOf(sweep.nodes));
    element.require(!future.nodes.empty(), "have a node");
    future.firstBranch = {0};
    for (const int node : future.nodes) {
      element.require(statesOf(sweep, node) == statesOf(sweep, future.nodes[0]), "lead to nodes with the same states");
      element.require(future.firstBranch.back() < kMostNodeItems, "have fewer branches");
      future.firstBranch.push_back(future.firstBranch.back() + sweep.nodes[node].outcomes);
    }
    future.probabilities = element["probabilities"].numbers(future.firstBranch.back(), Allow::kFinite);
  }
  argument.require(futures.size() == sweep.futures.size(), "all be listed");
  for (const GraphNode& node : sweep.nodes) {
    argument.require(
        node.future < 0 || statesOf(sweep, futures[node.future].nodes[0]) == sweep.futures[node.future][0].states(),
        "take the states that each node passes on");
  }
  return futures;
}

// A draw is a node and an outcome, with its weight. A pair of -1 ends a path.
std::vector<std::vector<Draw>> readPaths(const Argument& pass, const NodeSweep& sweep, const LendingPass& lending) {
  const std::vector<double> weights = pass["weights"].numbers(kAnyLength, Allow::kFinite);
  const std::vector<int> pairs = pass["draws"].indices(2 * sizeOf(weights), kMostNodeItems, -1);
  std::vector<std::vector<Draw>> paths(1);
  for (int k = 0, future = lending.root(); k < sizeOf(weights); ++k) {
    const int node = pairs[2 * k], outcome = pairs[2 * k + 1];
    if (node < 0) {
      paths.emplace_back();
      future = lending.root();
      continue;
    }
    pass.require(future >= 0, "end where the graph does");
    const std::vector<int>& nodes = lending.branching(future).nodes;
    pass.require(
        std::count(nodes.begin(), nodes.end(), node) > 0 && outcome >= 0 && outcome < sweep.nodes[node].outcomes,
        "follow the graph");
    paths.back().push_back({node, outcome, weights[k]});
    future = sweep.nodes[node].future;
  }
  paths.pop_back();
  return paths;
}

class NodesBinding : public Napi::ObjectWrap<NodesBinding> {
 public:
  using Call = const Napi::CallbackInfo&;

  explicit NodesBinding(Call call) : ObjectWrap(call) {
    const Argument model(call[0], "model");
    auto programs = readNodePrograms(model["programs"]);
    auto futures = readFutures(model);
    auto nodes = readNodes(model, programs, futures);
    sweep_.create(std::move(programs), std::move(nodes), std::move(futures), model["threads"].integer(1, kMaxThreads));
  }

  // A job is a node and an outcome. Its state follows the cuts, and those of the jobs before it, in `numbers`.
  Napi::Value run(Call call) {
    const Argument editArgument(call[0], "edits"), jobArgument(call[1], "jobs");
    const std::vector<int> edits = editArgument.indices(kAnyLength, kMostNodeItems, -1);
    const std::vector<int> pairs = jobArgument.indices(kAnyLength, kMostNodeItems, -1);
    const std::vector<double> numbers = Argument(call[2], "numbers").numbers(kAnyLength, Allow::kFinite);
    const bool detailed = Argument(call[3], "detailed").boolean();
    NodeSweep& sweep = sweep_.get(call.Env());
    int used = applyEdits(sweep, editArgument, edits, numbers);
    std::vector<NodeJob> jobs;
    std::int64_t solves = 0;
    jobArgument.require(pairs.size() % 2 == 0, "come in pairs");
    for (int k = 0; k < sizeOf(pairs); k += 2) {
      jobArgument.require(pairs[k] >= 0 && pairs[k] < sizeOf(sweep.nodes), "name a node");
      const GraphNode& node = sweep.nodes[pairs[k]];
      const int states = sweep.programs[node.program].incoming;
      jobArgument.require(pairs[k + 1] < node.outcomes && states <= sizeOf(numbers) - used,
                          "have an outcome and a state");
      jobs.push_back({pairs[k], pairs[k + 1], numbers.data() + used});
      used += states;
      solves += pairs[k + 1] < 0 ? node.outcomes : 1;
    }
    jobArgument.require(solves < kMostNodeItems, "be fewer");
    return toTypedArray(call.Env(), sweep.run(jobs, detailed));
  }

  void openLending(Call call) {
    const Argument model(call[0], "model");
    NodeSweep& sweep = sweep_.get(call.Env());
    auto futures = readBranchings(model["futures"], sweep);
    const int root = model["root"].integer(0, sizeOf(futures) - 1);
    auto initial = model["initial"].numbers(statesOf(sweep, futures[root].nodes[0]), Allow::kFinite);
    const NodeRisk risk{model["cvar"].number(0, 1), model["cvarWeight"].number(0, 1)};
    lending_ = std::make_unique<LendingPass>(sweep, std::move(futures), root, std::move(initial), risk);
  }

  Napi::Value beginPass(Call call) {
    const Argument pass(call[0], "pass");
    LendingPass& lending = lendingFor(pass);
    const auto size = [&](const char* name) { return pass[name].integer(1, kMostLent); };
    const LendingSizes sizes{size("branches"), size("drafts"), size("duals")};
    return Napi::Number::New(call.Env(), lending.begin(readPaths(pass, sweep_.get(call.Env()), lending), sizes));
  }

  // Returns the report so far.
  Napi::Value advancePass(Call call) {
    const Argument steps(call[0], "steps");
    LendingPass& lending = lendingFor(steps);
    lending.advance(steps.integer(0, kMostNodeItems));
    return toTypedArray(call.Env(), lending.report());
  }

  // The terms of each in turn.
  Napi::Value drafts(Call call) {
    const Argument future(call[0], "future");
    lendingFor(future);
    const NodeSweep& sweep = sweep_.get(call.Env());
    const CutTable& table = sweep.drafts[future.integer(0, sizeOf(sweep.drafts) - 1)];
    std::vector<double> terms;
    for (int cut = 0; cut < table.size(); ++cut) {
      for (int term = 0; term <= table.states(); ++term) terms.push_back(table.entry(cut, term));
    }
    return toTypedArray(call.Env(), terms);
  }

  Napi::Value pivots(Call call) {
    return Napi::Number::New(call.Env(), static_cast<double>(sweep_.get(call.Env()).counters().pivots));
  }

  void dispose(Call call) {
    lending_.reset();
    sweep_.dispose(call.Env());
  }

 private:
  LendingPass& lendingFor(const Argument& argument) {
    argument.require(lending_ != nullptr, "come after openLending");
    return *lending_;
  }

  Handle<NodeSweep> sweep_;
  std::unique_ptr<LendingPass> lending_;
};

}  // namespace

Napi::Function defineNodeSweep(Napi::Env env) {
  using Self = NodesBinding;
  return Self::DefineClass(env, "NodeSweep",
                           {
                               Self::InstanceMethod("run", &Self::run),
                               Self::InstanceMethod("openLending", &Self::openLending),
                               Self::InstanceMethod("beginPass", &Self::beginPass),
                               Self::InstanceMethod("advancePass", &Self::advancePass),
                               Self::InstanceMethod("drafts", &Self::drafts),
                               Self::InstanceMethod("pivots", &Self::pivots),
                               Self::InstanceMethod("dispose", &Self::dispose),
                           });
}

}  // namespace lshaped::binding
