// The second stage of a problem with its randomness: as it arrives, and scaled for the sweep.
#pragma once

#include "simplex/program.hpp"

namespace lshaped {

// The order matches TARGET_KINDS in the TypeScript backend.
enum class TargetKind { kRhs, kRowLower, kRowUpper, kCost, kColumnLower, kColumnUpper, kTechnology, kRecourse };

struct Target {
  TargetKind kind;
  int row;
  int column;
  double base;

  // Such a target changes only the right-hand side h - Tx, so an optimal basis stays dual feasible.
  bool movesRhs() const { return kind == TargetKind::kRhs || kind == TargetKind::kTechnology; }
};

// Scenario s gives this factor the outcome (s / stride) % outcomes.lines().
struct RandomFactor {
  int firstTarget = 0, endTarget = 0;
  std::vector<double> probability;
  SparseMatrix outcomes;  // a line for each outcome: the targets that it sets, and their values
  int stride = 1;

  int outcomeIn(int scenario) const { return scenario / stride % outcomes.lines(); }
};

// The matrices store an entry for each of their targets. Factors run from the slowest to the fastest.
struct RecourseData {
  Program program;
  SparseMatrix technology;
  int firstStageColumns = 0;
  std::vector<Target> targets;
  std::vector<RandomFactor> factors;
};

// What all threads read and none changes.
//
// The scaled right-hand side of a scenario is -T x plus a term for each target that moves it: the target's value
// times its row's scale, and times -x_j for an entry of T. `technology` and the rows' sides are zero at such targets.
struct Recourse {
  explicit Recourse(RecourseData data);

  Scaling scaling;
  ScaledProgram program;
  SparseMatrix technology;  // rows scaled
  int firstStageColumns;
  std::vector<Target> targets;
  std::vector<RandomFactor> factors;
  std::vector<int> rhsTargets;
  double penalty = kInfinity;  // the scaled cost from which a column is a penalty; infinite if none ever is
  bool hasFaintCost = false;
  int scenarios = 1;
  // Each run of this many scenarios differs only in the right-hand side.
  int runLength = 1;
};

// The first-stage point of a sweep, in the terms of that sum.
struct Point {
  void set(const Recourse& recourse, const std::vector<double>& x, double rowTolerance);

  // A row may miss by this times the size of its terms before its scenario counts as infeasible.
  double tolerance = 0;
  std::vector<double> rhs;         // -T x
  std::vector<double> rhsError;    // see ScaledProgram
  std::vector<double> multiplier;  // by target
};

}  // namespace lshaped
