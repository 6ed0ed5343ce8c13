#include "nodes/lending_pass.hpp"
#include "simplex/solver.hpp"
#include "test/check.hpp"
#include "test/random.hpp"

namespace lshaped {
namespace {

constexpr int kStates = 3, kOutcomes = 7;

// The node with every cut as a row, for the general method.
Solution solveWhole(Program program, const std::vector<std::vector<double>>& cuts, double firstCost) {
  const int theta = sizeOf(program.cost);
  program.cost[0] = firstCost;
  program.cost.push_back(1);
  program.columnLower.push_back(-kInfinity);
  program.columnUpper.push_back(kInfinity);
  for (const std::vector<double>& cut : cuts) {
    for (int state = 0; state < kStates; ++state) program.rows.push(state, -cut[state]);
    program.rows.push(theta, 1);
    program.rows.endLine();
    program.rowLower.push_back(cut[kStates]);
    program.rowUpper.push_back(kInfinity);
  }
  return Solver(program).solve(Limits{});
}

TEST(nodesAgreeWithTheGeneralMethodAsCutsComeAndGo) {
  int optima = 0, solved = 0;
  for (unsigned seed = 0; seed < 100; ++seed) {
    test::Dice dice(seed);
    const int rows = dice.between(0, 12), columns = dice.between(kStates, 16);
    Program program;
    program.rows = dice.matrix(rows, columns, 0.4);
    for (int i = 0; i < rows; ++i) dice.addInterval(0, 0.3, program.rowLower, program.rowUpper);
    for (int j = 0; j < columns; ++j) {
      program.cost.push_back(dice.between(-5, 5));
      dice.addInterval(seed % 4 ? 0 : dice.between(-2, 2), 0.15, program.columnLower, program.columnUpper);
    }
    std::vector<NodeProgram> programs;
    programs.emplace_back(program, dice.matrix(rows, 0, 0), 0, std::vector<int>{0, 1, 2});
    std::vector<GraphNode> nodes(1);
    nodes[0].future = 0;
    nodes[0].outcomes = kOutcomes;
    nodes[0].places = {0};
    for (int outcome = 0; outcome < kOutcomes; ++outcome) nodes[0].values.push_back(dice.between(-9, 9));
    const std::vector<double> costs = nodes[0].values;
    std::vector<FutureCuts> futures(1);
    for (int table = 0; table < 2; ++table) futures[0].emplace_back(kStates);
    NodeSweep sweep(std::move(programs), std::move(nodes), std::move(futures), 3);

    std::vector<std::vector<double>> cuts;
    for (int round = 0; round < 4; ++round) {
      for (int count = dice.between(2, 60); count > 0; --count) {
        std::vector<double>& cut = cuts.emplace_back();
        for (int term = 0; term <= kStates; ++term) cut.push_back(dice.between(-20, 20));
        sweep.futures[0][1].append(cut.data());
      }
      const int dropped = dice.between(0, sizeOf(cuts) - 1);
      sweep.futures[0][1].remove(dropped);
      cuts[dropped] = cuts.back();
      cuts.pop_back();
      const std::vector<double>& answers = sweep.run({{0, -1, nullptr}}, false);
      for (int outcome = 0; outcome < kOutcomes; ++outcome) {
        const double* answer = answers.data() + outcome * (kAnswerSlope + kStates);
        const Solution expected = solveWhole(program, cuts, costs[outcome]);
        const int status = static_cast<int>(answer[kAnswerStatus]);
        optima += expected.status == Status::kOptimal;
        solved += status == kAnswerOptimal;
        CHECK(status != kAnswerInfeasible || expected.status == Status::kInfeasible);
        CHECK(status != kAnswerOptimal ||
              (expected.status == Status::kOptimal && test::near(answer[kAnswerValue], expected.objective)));
      }
    }
  }
  // What it leaves unsolved is slow, though never wrong.
  CHECK(optima > 1000 && solved >= 0.99 * optima);
}

// A battery and a load. The columns are the charge that is left, what is drawn, and what is bought in its place.
NodeProgram battery() {
  Program program;
  program.cost = {0, 1, 40};
  program.columnLower = {0, 0, 0};
  program.columnUpper = {60, 20, 100};
  SparseMatrix technology;
  technology.push(0, -1);
  for (int row = 0; row < 2; ++row) {
    program.rows.push(row, 1);
    program.rows.push(row + 1, 1);
    program.rows.endLine();
    technology.endLine();
  }
  program.rowLower = {0, 30};
  program.rowUpper = {0, kInfinity};
  return {program, technology, 1, {0}};
}

// A pivot on rounding error can drop a theta's last row, about once in a million solves, and an inversion follows. A
// cut that comes after `enter` leads to the same state. A theta that then stayed at 0 would turn its cuts into
// constraints.
TEST(aThetaThatHasLostItsLastRowIsNoProofOfInfeasibility) {
  const NodeProgram program = battery();
  const GraphNode node;
  FutureCuts cuts;
  for (int table = 0; table < 2; ++table) cuts.emplace_back(1);
  NodeSimplex simplex;
  simplex.enter(program, node, node.basis, {&cuts, {}}, false);
  const double cut[] = {-45, 20000}, charge = 25;
  cuts[1].append(cut);
  double answer[kAnswerSlope + 2];
  simplex.solve(0, &charge, false, answer);
  CHECK(static_cast<int>(answer[kAnswerStatus]) == kAnswerOptimal);
  CHECK(test::near(answer[kAnswerValue], 40 * 30 + 20000 - 45 * 25));
}

// Three stages of the battery, in which a number of each kind is random. Returns the drafts of the last future.
std::vector<double> lendAlongBatteries(unsigned seed, int threads) {
  constexpr int kStages = 3, kLoads = 11;
  test::Dice dice(seed);
  std::vector<NodeProgram> programs;
  const NodeProgram& program = programs.emplace_back(battery());
  const struct {
    int place, least, most;
  } random[] = {{2, 200, 600},
                {program.firstLower() + 4, 50, 400},
                {program.firstUpper() + 1, 20, 300},
                {program.firstEntry() + 2, 7, 10},
                {program.firstTechnology(), -10, -6}};
  std::vector<GraphNode> nodes(kStages);
  std::vector<FutureCuts> futures(kStages);
  std::vector<Branching> branchings;
  for (int stage = 0; stage < kStages; ++stage) {
    nodes[stage].future = stage + 1 < kStages ? stage + 1 : -1;
    nodes[stage].outcomes = kLoads;
    for (int outcome = 0; outcome < kLoads; ++outcome) {
      for (int kind = 0; kind < 5; ++kind) {
        if (!(seed >> kind & 1)) continue;
        if (outcome == 0) nodes[stage].places.push_back(random[kind].place);
        nodes[stage].values.push_back(dice.between(random[kind].least, random[kind].most) / 10.0);
      }
    }
    for (int table = 0; table < 2; ++table) futures[stage].emplace_back(1);
    const double floor[] = {0, 0};
    futures[stage][1].append(floor);
    branchings.push_back({{stage}, {0, kLoads}, std::vector<double>(kLoads, 1.0 / kLoads)});
  }
  NodeSweep sweep(std::move(programs), std::move(nodes), std::move(futures), threads);
  LendingPass pass(sweep, branchings, 0, {50}, {});
  for (int round = 0; round < 12; ++round) {
    std::vector<std::vector<Draw>> paths(4);
    for (std::vector<Draw>& path : paths) {
      for (int stage = 0; stage < kStages; ++stage) path.push_back({stage, dice.between(0, kLoads - 1), 1});
    }
    // So few places make the stores give way, and each number of threads divides the steps in its own manner.
    for (int steps = pass.begin(paths, {2, 5, 4}); steps > 0; steps -= threads) pass.advance(threads);
  }

  const CutTable& drafts = sweep.drafts.back();
  std::vector<double> terms;
  for (int cut = 0; cut < drafts.size(); ++cut) terms.insert(terms.end(), {drafts.entry(cut, 0), drafts.entry(cut, 1)});
  double nearest = kInfinity;
  for (double charge = 0; charge <= 60; charge += 2.5) {
    const std::vector<double>& answers = sweep.run({{kStages - 1, -1, &charge}}, false);
    double mean = 0;
    for (int k = 0; k < kLoads; ++k) mean += answers[k * (kAnswerSlope + 2) + kAnswerValue] / kLoads;
    for (int k = 0; k < sizeOf(terms); k += 2)
      nearest = std::min(nearest, 1 - (terms[k] * charge + terms[k + 1]) / mean);
  }
  CHECK(nearest > -1e-12 && nearest < 0.02);
  return terms;
}

TEST(lentCutsTouchTheValueFromBelowOnAnyNumberOfThreads) {
  for (unsigned seed = 0; seed < 64; ++seed) CHECK(lendAlongBatteries(seed, 1) == lendAlongBatteries(seed, 3));
}

}  // namespace
}  // namespace lshaped
