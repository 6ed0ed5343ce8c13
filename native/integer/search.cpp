#include "integer/search.hpp"

#include <memory>
#include <optional>

#include "integer/gomory.hpp"

namespace lshaped {
namespace {

constexpr int kCutRounds = 12;
// Rounds of cuts end when one raises the bound by less than this share of what the earlier ones did.
constexpr double kCutProgress = 0.02;
// A dive ends once its bound has used up this share of the gap, or after so many nodes for each integer column. One
// with no bounds could lead it on for ever.
constexpr double kDiveShare = 0.6;
constexpr int kDiveLength = 4;
// A bound further off than this would only magnify the rounding of later reduced costs.
constexpr double kMostSteps = 1000;

struct SearchNode {
  double bound;
  int number;
  ColumnBox box;  // of the piece's integers
  std::shared_ptr<const std::vector<Position>> basis;
  // The pseudocost of the branch that made it, and how far that moved its column.
  int pseudocost = -1;
  double distance = 0;

  // The heap has its greatest on top.
  bool operator<(const SearchNode& other) const {
    return bound > other.bound || (bound == other.bound && number > other.number);
  }
};

class PieceSearch {
 public:
  PieceSearch(IntegerPiece& piece, const PieceJob& job, const Limits& limits)
      : piece_(piece), job_(job), limits_(limits), relaxation_(piece, job), best_(job.cutoff) {
    const Program& program = relaxation_.solver.program();
    for (const int column : piece.integers) {
      root_.lower.push_back(program.columnLower[column]);
      root_.upper.push_back(program.columnUpper[column]);
    }
  }

  PieceAnswer run(int nodesWithoutCuts) {
    if (!piece_.needsCuts) {
      search(std::min(nodesWithoutCuts, job_.nodeLimit));
      piece_.needsCuts = answer_.status == Status::kStopped && answer_.nodes >= nodesWithoutCuts;
    }
    if (piece_.needsCuts) search(job_.nodeLimit);
    answer_.pivots = relaxation_.pivots;
    return std::move(answer_);
  }

 private:
  double cutoff() const { return best_ - job_.tolerance; }
  void close(double bound) { closed_ = std::min(closed_, bound); }

  void search(int nodeLimit) {
    open_.clear();
    closed_ = kInfinity;
    answer_.status = Status::kOptimal;
    load(root_);
    const Status status = solveRoot();
    if (status == Status::kInfeasible) close(relaxation_.bound);
    if (status == Status::kOptimal) explore(nodeLimit);
    if (status == Status::kUnbounded) answer_.points = {relaxation_.values};
    if (status != Status::kInfeasible && status != Status::kOptimal) {
      answer_.status = status;
      return;
    }
    if (!open_.empty()) close(open_.front().bound);
    answer_.bound = std::max(answer_.bound, closed_);
  }

  Status solveRoot() {
    Status status = relaxation_.solve(limits_, cutoff());
    const double first = relaxation_.bound;
    for (int round = 0; piece_.needsCuts && status == Status::kOptimal && round < kCutRounds; ++round) {
      const double before = relaxation_.bound;
      answer_.bound = std::max(answer_.bound, before);
      std::vector<IntegerCut> cuts = relaxation_.recallCuts();
      const bool recalled = !cuts.empty();
      if (!recalled) cuts = findGomoryCuts(piece_, relaxation_);
      if (cuts.empty()) break;
      relaxation_.retireCuts();
      relaxation_.addCuts(std::move(cuts));
      status = relaxation_.solve(limits_, cutoff());
      if (!recalled && relaxation_.bound - before <= kCutProgress * (before - first)) break;
    }
    if (status == Status::kOptimal) relaxation_.retireCuts();
    if (status == Status::kOptimal || status == Status::kInfeasible) relaxation_.remember();
    return status;
  }

  void explore(int nodeLimit) {
    std::optional<SearchNode> next = SearchNode{relaxation_.bound, 0, root_, nullptr};
    while (next || !open_.empty()) {
      const bool diving = next.has_value();
      SearchNode node = diving ? std::move(*next) : pop();
      next.reset();
      if (node.bound >= cutoff()) {
        close(node.bound);
      } else if (answer_.nodes >= nodeLimit || limits_.reached()) {
        answer_.status = Status::kStopped;
        return close(node.bound);
      } else {
        diveLength_ = diving ? diveLength_ + 1 : 0;
        if (!diving) relaxation_.solver.setPositions(*node.basis);
        next = visit(std::move(node));
      }
    }
  }

  // Solves a node, and returns the child to dive into.
  std::optional<SearchNode> visit(SearchNode node) {
    ++answer_.nodes;
    load(node.box);
    const Status status = relaxation_.solve(limits_, cutoff());
    if (status != Status::kOptimal && status != Status::kInfeasible) {
      answer_.status = status == Status::kStopped ? status : Status::kFailed;
      close(node.bound);
      return std::nullopt;
    }
    learn(node);
    node.bound = std::max(node.bound, relaxation_.bound);
    int place = -1;
    if (status == Status::kOptimal && (place = chooseBranch(tolerance::kIntegrality)) < 0) {
      offerPoint(chooseBranch(0) < 0 ? tolerance::kCoarse : tolerance::kFeasibility);
      // Behind a huge coefficient, no fraction is too small to matter.
      const double shortfall = cutoff() - node.bound - tolerance::kWholeGap * std::abs(node.bound);
      if (shortfall > 0) place = chooseBranch(0);
      if (place < 0 && shortfall > relaxation_.rounding()) answer_.status = Status::kFailed;
    }
    if (place >= 0) return branch(std::move(node), place);
    close(node.bound);
    return std::nullopt;
  }

  void learn(const SearchNode& node) {
    const double reached = std::min(relaxation_.bound, best_);
    if (node.pseudocost < 0 || reached == kInfinity || node.distance < tolerance::kIntegrality) return;
    piece_.pseudocosts[node.pseudocost].add(std::max(0.0, reached - node.bound) / node.distance);
  }

  // The place among the integers whose two branches promise the largest product of rises, or -1 if all are whole.
  int chooseBranch(double integrality) const {
    Pseudocost all;
    for (const Pseudocost& own : piece_.pseudocosts) all.sum += own.sum, all.count += own.count;
    const double guess = all.sum > 0 ? all.meanOr(1) : 1, least = 1e-6 * guess;
    int chosen = -1;
    double bestScore = -1;
    const Program& program = relaxation_.solver.program();
    for (int place = 0; place < sizeOf(piece_.integers); ++place) {
      const int column = piece_.integers[place];
      const double value = relaxation_.values[column], fraction = value - std::floor(value);
      if (std::min(fraction, 1 - fraction) <= integrality) continue;
      if (value < program.columnLower[column] || value > program.columnUpper[column]) continue;
      const double score = std::max(least, fraction * piece_.pseudocosts[2 * place].meanOr(guess)) *
                           std::max(least, (1 - fraction) * piece_.pseudocosts[2 * place + 1].meanOr(guess));
      if (score > bestScore) bestScore = score, chosen = place;
    }
    return chosen;
  }

  std::optional<SearchNode> branch(SearchNode down, int place) {
    fixByReducedCosts(down.box);
    const double value = relaxation_.values[piece_.integers[place]], fraction = value - std::floor(value);
    down.basis = std::make_shared<const std::vector<Position>>(relaxation_.solver.positions());
    SearchNode up = down;
    down.box.upper[place] = std::floor(value);
    up.box.lower[place] = std::floor(value) + 1;
    down.pseudocost = 2 * place, down.distance = fraction, down.number = ++made_;
    up.pseudocost = 2 * place + 1, up.distance = 1 - fraction, up.number = ++made_;
    // Switching something on settles more than switching it off.
    if (fraction < 0.3) std::swap(down, up);
    push(std::move(down));
    const double lowest = open_.front().bound;
    const bool tooLong = diveLength_ > kDiveLength * (sizeOf(piece_.integers) + 1);
    if (!tooLong && up.bound - lowest <= kDiveShare * (best_ - lowest)) return up;
    push(std::move(up));
    return std::nullopt;
  }

  // Leaves out the values at which a column's reduced cost lifts the bound to the cutoff.
  void fixByReducedCosts(ColumnBox& box) {
    const double room = cutoff() - relaxation_.bound;
    for (int place = 0; place < sizeOf(piece_.integers); ++place) {
      const int column = piece_.integers[place];
      const double slope = relaxation_.reducedCosts[column];
      double& lower = box.lower[place];
      double& upper = box.upper[place];
      if (slope == 0 || relaxation_.values[column] != (slope > 0 ? lower : upper)) continue;
      const double steps = std::floor(room / std::abs(slope));
      if (!(steps < std::min(upper - lower, kMostSteps))) continue;
      close(relaxation_.bound + (steps + 1) * std::abs(slope));
      if (slope > 0) {
        upper = lower + steps;
      } else {
        lower = upper - steps;
      }
    }
  }

  // Takes the relaxation's optimum, with its integers rounded, if it is the best and misses no row by more than a
  // share of its terms. The caller checks any point that it makes a plan of.
  void offerPoint(double allowed) {
    const Program& program = relaxation_.solver.program();
    std::vector<double> point = relaxation_.values;
    for (int j = 0; j < sizeOf(point); ++j) {
      if (piece_.isInteger[j]) point[j] = std::round(point[j]);
      point[j] = std::clamp(point[j], program.columnLower[j], program.columnUpper[j]);
    }
    const double value = dotProduct(program.cost.data(), point.data(), sizeOf(point));
    if (!(value < best_) || !meetsRows(point, allowed)) return;
    best_ = value;
    answer_.points.push_back(std::move(point));
  }

  bool meetsRows(const std::vector<double>& point, double allowed) const {
    const Program& program = piece_.program;
    const SparseMatrix& rows = program.rows;
    for (int i = 0; i < rows.lines(); ++i) {
      double activity = 0, size = 1;
      for (int k = rows.start[i]; k < rows.start[i + 1]; ++k) {
        const double term = rows.value[k] * point[rows.index[k]];
        activity += term;
        size += std::abs(term);
      }
      const double miss = std::max(program.rowLower[i] - activity, activity - program.rowUpper[i]);
      if (miss > allowed * size) return false;
    }
    return true;
  }

  void load(const ColumnBox& box) {
    for (int place = 0; place < sizeOf(piece_.integers); ++place)
      relaxation_.solver.setColumnBounds(piece_.integers[place], box.lower[place], box.upper[place]);
  }

  void push(SearchNode node) {
    open_.push_back(std::move(node));
    std::push_heap(open_.begin(), open_.end());
  }

  SearchNode pop() {
    std::pop_heap(open_.begin(), open_.end());
    SearchNode node = std::move(open_.back());
    open_.pop_back();
    return node;
  }

  IntegerPiece& piece_;
  const PieceJob& job_;
  const Limits& limits_;
  Relaxation relaxation_;
  ColumnBox root_;
  std::vector<SearchNode> open_;
  // The value to beat, and the least bound of what has been left behind.
  double best_, closed_ = kInfinity;
  int made_ = 0, diveLength_ = 0;
  PieceAnswer answer_;
};

}  // namespace

PieceAnswer searchPiece(IntegerPiece& piece, const PieceJob& job, int nodesWithoutCuts, const Limits& limits) {
  return PieceSearch(piece, job, limits).run(nodesWithoutCuts);
}

}  // namespace lshaped
