// Every tolerance of the native solver. They apply to the scaled program, whose entries and costs are near 1.
#pragma once

namespace lshaped::tolerance {

// A computed entry below this is rounding error, and is dropped to keep vectors sparse.
constexpr double kZero = 1e-14;
// A value this near to its bound, or a dual this near to zero, is reported as exactly there.
constexpr double kSpeck = 1e-13;
// A column whose largest remaining entry is below this depends on the others.
constexpr double kSingular = 1e-11;
// An LU pivot is at least this share of its column's largest entry; recovery raises the share.
constexpr double kThreshold = 0.1;
constexpr double kStrictThreshold = 0.7;

// How far a value may pass a bound, or a reduced cost have the wrong sign. A gap of 1e-6 in a sum of many cuts needs
// more than the customary 1e-7, which only recovery falls back to.
constexpr double kFeasibility = 1e-9;
constexpr double kOptimality = 1e-9;
constexpr double kRecoveryLoosening = 10;
// The rounding error of a solve, relative to its largest result. It is added to the two above.
constexpr double kRoundoff = 2e-15;

// The ratio tests ignore smaller entries. The limit is lower on fresh factors, where they are more than noise.
constexpr double kPivot = 1e-7;
constexpr double kFreshPivot = 1e-9;
// A pivot below this is taken only from fresh factors.
constexpr double kSmallPivot = 1e-5;
// The pivot as computed from its row and from its column, and an update's own check, agree to this relative error.
constexpr double kPivotAgreement = 1e-7;

// An optimum is believed when its residuals are within these multiples of the feasibility and optimality tolerances.
// The second applies once fresh factors and refinement have done what they can.
constexpr double kResidual = 4;
constexpr double kRefinedResidual = 1000;

// The relative size of the random changes to costs and bounds that break ties, and are removed before the end.
constexpr double kPerturbation = 5e-7;

// A sweep leaves a scenario to the checked programs where these cannot be trusted: a feasibility tolerance that huge
// values have raised this far, or a cost this many times the least, which magnifies any error of its column.
constexpr double kCoarse = 1e-7;
constexpr double kPenalty = 1e5;
// A cost this large in the objective's own units is a penalty too: the ordinary costs may all be in the first stage.
constexpr double kLargeCost = 1e4;
// Where the least scaled cost is below this, the optimality tolerance may hide it.
constexpr double kFaintCost = 1e-6;
// Updated duals keep the rounding of every cost that has passed through the basis. Where the largest is this many times
// the least, that would show in the cuts, so the duals of an optimum are computed afresh.
constexpr double kWideCosts = 1e7;

// The method for masters works unscaled. A constraint may miss by a share of its activity, and a share of what its
// normal makes of the largest value. A multiplier may have the wrong sign by a share of the thetas' costs.
constexpr double kMasterSide = 1e-11;
constexpr double kMasterNoise = 1e-13;
constexpr double kMasterMultiplier = 1e-12;

// The method for a policy graph's nodes checks each answer, and aims a digit below what the checks allow. A value may
// pass a bound by the first, and a step of the duals may overshoot by the second times the largest of them.
constexpr double kNodeFeasibility = 1e-10;
constexpr double kNodeOptimality = 1e-13;
// Such overshoots add up. A reduced cost within this many of them counts as zero.
constexpr double kNodeDualSlack = 10;
// Its pivots are at least this share of their row of the inverse, and its pricing weights at least the second.
constexpr double kNodePivot = 1e-10;
constexpr double kNodeWeight = 1e-8;
// A cut is violated if it passes its theta by this share, and its row by more than this share of the largest value.
constexpr double kNodeCut = 1e-11;
constexpr double kNodeCutRounding = 1e-13;
// A lent cut, or a dual to lend, is kept if it raises what was known by this share.
constexpr double kNodeLift = 1e-8;
// A cut's row is scaled by its largest slope, but by no less than this share of an ordinary one.
constexpr double kNodeFlatSlope = 1e-3;
// The objective may lie this share above the bound that the duals prove. A path adds up one such gap for each stage.
constexpr double kNodeGap = 1e-9;
// A state that misses feasibility by less than this share of the terms may do so only by its own rounding.
constexpr double kNodeClearMiss = 1e-6;

// The search of an integer program rounds a value this near to a whole number.
constexpr double kIntegrality = 1e-6;
// The bound that the duals prove at a whole point may fall short of its value by this share.
constexpr double kWholeGap = 1e-9;
// Rounding a sum of rows magnifies its errors by one over its side's distance from a whole number, which is at least
// the first. A coefficient within the second of 0, or of a whole number, is taken for that. Its terms, and the ratio of
// the cut's entries, stay below the third.
constexpr double kCutFraction = 0.01;
constexpr double kCutNoise = 1e-13;
constexpr double kCutRange = 1e6;
// A cut that is nearer than this to the point that it removes is not worth a row.
constexpr double kCutDepth = 1e-5;

// A dual ray may leave this much, relative to its terms, on a column that has no bound on that side.
constexpr double kRayNoise = 1e-9;
// A sum below this share of its terms' sizes has cancelled, and is zero.
constexpr double kCancellation = 1e-12;

}  // namespace lshaped::tolerance
