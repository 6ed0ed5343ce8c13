import { hasIntegers } from '../model/linear-program.js';
import type { Problem } from '../model/problem.js';
import { countScenarios } from '../model/scenarios.js';
import type { SolveOptions } from '../solve/options.js';

/** The bytes of bytecode that a function runs between two looks at whether to optimise it: three times V8's default. */
const INTERRUPT_BUDGET = 200_000;
/** With fewer scenarios, too few functions get warm to repay loading `node:v8`. */
const FEWEST_SCENARIOS = 100;

/**
 * Makes V8 slower to optimise. Node 20 has no middle tier, and its optimising compiler otherwise takes a tenth of the
 * processors' time in a short solve, much of it for code that then hardly runs. Later versions lack the flag.
 *
 * V8 refuses bytecode that was cached under other flags. So solves that go on to load more code or threads are left alone.
 */
export async function deferOptimization(problem: Problem, { backend = 'auto' }: SolveOptions): Promise<void> {
  if (!process.versions.v8.startsWith('11.3.') || (backend !== 'auto' && backend !== 'native')) return;
  if (hasIntegers(problem.first) || hasIntegers(problem.second) || countScenarios(problem) < FEWEST_SCENARIOS) return;
  (await import('node:v8')).setFlagsFromString(`--interrupt-budget=${INTERRUPT_BUDGET}`);
}
