import { analyze as analyzeOn } from './analysis/analyze.js';
import { evaluate as evaluateOn } from './analysis/evaluate.js';
import { solveWithRisk } from './analysis/risk.js';
import { saa as saaOn } from './analysis/saa.js';
import { secondStage as secondStageOn } from './analysis/second-stage.js';
import { bind } from './bind.js';
import { nodePlatform } from './node.js';

export type { ReadOptions } from './io/read.js';
export { readModel } from './io/read.js';
export { writeModel } from './io/write.js';
export * from './library.js';

/** Solves a two-stage stochastic program. Every outcome is a status; only bad input throws, as an `InputError`. */
export const solve = bind(nodePlatform, solveWithRisk);

/** The second-stage values and duals of one scenario, given by its number or its name, under a fixed first stage. */
export const secondStage = bind(nodePlatform, secondStageOn);

/** Solves every scenario under a fixed first stage, and describes the outcomes. */
export const evaluate = bind(nodePlatform, evaluateOn);

/** What perfect information, and what planning for more than the mean, are worth: the EVPI and the VSS. */
export const analyze = bind(nodePlatform, analyzeOn);

/** Sample average approximation: a plan, with statistical bounds on the optimum, from repeated samples. */
export const saa = bind(nodePlatform, saaOn);
