import type { LinearProgram } from '../model/linear-program.js';
import { hasIntegers } from '../model/linear-program.js';
import type { LpBackend } from './backend.js';
import type { NativeBackend } from './backends/native/types.js';
import { isNative } from './backends/native/types.js';

/** With fewer rows, the simplex method seldom takes a second, and its vertex is the better answer. */
const FEWEST_BARRIER_ROWS = 5000;
/**
 * The simplex method's time grows about as the square of the rows. The barrier method's thirty or so factorisations take
 * as long where each has this many multiplications for each pair of rows, on programs whose factors are at all dear.
 */
const WORK_PER_PAIR_OF_ROWS = 10;
/** It is not begun if a factorisation would take more multiplications than this, which is some seconds. */
const MOST_WORK = 5e10;

/** How a program is to be solved whole, and why. */
export type AlgorithmChoice = { readonly reason: string } & (
  | { readonly algorithm: 'simplex' }
  /** The barrier method counts the multiplications of a factorisation before it makes one, and gives way above `mostWork`. */
  | { readonly algorithm: 'barrier'; readonly backend: NativeBackend; readonly mostWork: number }
);

/** What the choice goes by. An equivalent need not be built to know it. */
export interface ProgramOutline {
  readonly rows: number;
  /** Whether it has neither integer columns nor a quadratic cost. */
  readonly linear: boolean;
}

export function outlineOf(program: LinearProgram): ProgramOutline {
  return { rows: program.matrix.rows, linear: !program.quadratic && !hasIntegers(program) };
}

/**
 * Chooses between the simplex and the barrier method. On a large program the barrier method may take three times as long
 * as the simplex method, which may take a hundred times as long as it. No size tells which, so it takes the lesser risk.
 */
export function chooseAlgorithm(backend: LpBackend, { rows, linear }: ProgramOutline): AlgorithmChoice {
  if (!linear) return { algorithm: 'simplex', reason: 'the program is not linear' };
  if (!isNative(backend)) return { algorithm: 'simplex', reason: `the barrier method is not part of ${backend.name}` };
  if (rows < FEWEST_BARRIER_ROWS) return { algorithm: 'simplex', reason: `the program has only ${rows} rows` };
  const mostWork = Math.min(MOST_WORK, WORK_PER_PAIR_OF_ROWS * rows * rows);
  return { algorithm: 'barrier', backend, mostWork, reason: `the program has ${rows} rows` };
}
