#pragma once

#include "nodes/bordered_inverse.hpp"
#include "nodes/graph.hpp"
#include "simplex/limits.hpp"

namespace lshaped {

// Where each part of an answer stands, as in src/multistage/nodes/answers.ts. The outgoing state follows the slope, and
// a detailed answer goes on with the columns' values and the rows' duals.
enum AnswerField { kAnswerStatus, kAnswerValue, kAnswerCost, kAnswerIntercept, kAnswerSlope };
enum AnswerStatus { kAnswerOptimal, kAnswerInfeasible, kAnswerUnsolved };

// Has cuts for the first theta that are in no table yet.
struct CutSource {
  // Puts one that passes `level` at a state into the last table of drafts, or returns false.
  virtual bool addCutAt(const double* state, double level) = 0;

 protected:
  ~CutSource() = default;
};

// The dual simplex method for a small node with many cuts.
//
// Only the cuts that bind are rows. One joins the basis when a search of the tables finds it violated, and leaves as
// soon as its logical variable becomes basic. So a pivot costs what the node's own rows do, however many cuts there
// are. The inverse is whole and dense, and serves one outcome after another.
//
// It gives an answer only if that passes a check against the data. All else, a ray among it, is left to the caller.
//
// The variables are the program's, then the thetas, then a logical one for each cut that is a row. A line is a row of
// the program or such a cut.
class NodeSimplex {
 public:
  // Goes to a node, and starts from a basis. If that is empty, the last node's serves where `follows` allows.
  void enter(const NodeProgram& program, const GraphNode& node, const NodeBasis& basis, const NodeCuts& cuts,
             bool follows);
  // A `source` is asked once, at the optimum under the tables.
  void solve(int outcome, const double* state, bool detailed, double* answer, CutSource* source = nullptr);
  void readBasis(NodeBasis& basis) const;

  // These describe the optimum that was just proved, as the program is scaled.
  double dualOf(int row) const { return multipliers_[row]; }
  double reducedCostOf(int column) const { return cost_[column] - pivotRow_[column]; }
  template <class Visit>
  void forBindingCuts(const Visit& visit) const {
    for (const CutRow& row : cutRows_) visit(row.place);
  }

  Counters counters;

 private:
  struct CutRow {
    CutPlace place;
    double scale;
  };
  struct Candidate {
    int variable;
    double reciprocal, ratio, drop;  // of its entry, the dual step to it, and what its flip takes off the violation
  };

  // node_basis.cpp
  void adopt(const NodeProgram& program);
  void write(int place, double number);
  void invert();
  void seat(int variable, int slot);
  void computeDuals();
  void place(int variable);
  bool placeFrom(int first);
  void measureRows();
  void correctValues();

  // node_simplex.cpp
  AnswerStatus optimise(double* answer);
  Status iterate();
  int chooseRow() const;
  int chooseColumn(double sign, double violation);
  bool pivot(int slot, int entering, double sign);
  void perturb();
  void combineRows(const Weights& multipliers, double* sum);
  void packColumn(int variable);
  void solveColumn(int variable);

  // node_cuts.cpp
  int addViolatedCut();
  CutPlace findViolatedCut(int table, double level, double& height);
  void loadCut(CutPlace place);
  void dropCut(int cut);

  // node_proof.cpp
  bool proveOptimum(double* answer);
  bool proveInfeasibility(double* answer);
  bool meetsRows();
  bool boundByDuals(double costWeight, double* answer, double& terms);
  void writeDetails(double* to) const;

  int own() const { return columns_ + rows_; }
  int firstCut() const { return own() + thetas_; }
  int variables() const { return firstCut() + sizeOf(cutRows_); }
  int lines() const { return rows_ + sizeOf(cutRows_); }
  int logicalOf(int line) const { return line < rows_ ? columns_ + line : firstCut() + line - rows_; }
  double valueOf(int variable) const {
    return slotOf_[variable] < 0 ? value_[variable] : basicValue_[slotOf_[variable]];
  }
  // A variable whose cost points at a missing bound stands at a far one instead. No answer is given while one does.
  bool isFar(int v) const {
    return position_[v] == Position::kLower ? std::isinf(lower_[v])
                                            : position_[v] == Position::kUpper && std::isinf(upper_[v]);
  }

  const NodeProgram* program_ = nullptr;
  const GraphNode* node_ = nullptr;
  NodeCuts cuts_;
  CutSource* source_ = nullptr;
  const double* state_ = nullptr;
  int columns_ = 0, rows_ = 0, states_ = 0, thetas_ = 0;
  // The values of A by rows and by columns, and of T, in the outcome in hand.
  std::vector<double> byRow_, byColumn_, technology_;

  // A cut's row is `scale * (theta - slope'x) >= scale * intercept`, and `cutEntries_` has its entries on the states.
  std::vector<CutRow> cutRows_;
  DenseLines cutEntries_;
  BorderedInverse inverse_;

  // By variable. `direction_` is 1 or -1 if it is nonbasic and can move that way, and otherwise 0.
  std::vector<Position> position_;
  std::vector<double> cost_, lower_, upper_, value_, reducedCost_, direction_, pivotRow_;
  std::vector<int> slotOf_, free_, found_;
  // By slot. `weight_` is the squared norm of that row of the inverse.
  std::vector<int> basic_;
  std::vector<double> basicValue_, basicLower_, basicUpper_, weight_, column_, products_;
  // By line: T x, A y, a row of the inverse or the duals, and scratch space.
  std::vector<double> shift_, activity_, multipliers_, sides_;

  Weights inverseRow_, packed_, point_;
  std::vector<double> byState_;
  std::vector<Candidate> candidates_;
  std::vector<int> flips_;
  CutTable::Search search_;

  bool inverseStale_ = true, dualsStale_ = true, columnsStale_ = true, anyFar_ = false;
  int updates_ = 0, nextTable_ = 0;
  double reach_ = 0, largestValue_ = 0, dualScale_ = 0;
  double feasibility() const { return tolerance::kNodeFeasibility + tolerance::kZero * largestValue_; }
  double optimality() const { return tolerance::kNodeOptimality * dualScale_; }
};

}  // namespace lshaped
