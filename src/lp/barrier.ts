import type { LinearProgram } from '../model/linear-program.js';
import type { Deadline } from '../base/deadline.js';
import { countNonzeros, dot, maxNorm } from '../sparse/matrix.js';
import type { BarrierRequest, InteriorPoint, NativeBackend } from './backends/native/types.js';
import { cancellable } from './backends/native/types.js';
import type { Presolved } from './presolve/presolve.js';
import { presolve } from './presolve/presolve.js';
import { withoutNegligible } from './scaling/equilibration.js';
import { NOISE } from './tolerances.js';
import type { Optimum, ProvenBound } from './verification/certificates.js';
import { Rejection, verifyBound, verifyOptimum, verifyPoint } from './verification/certificates.js';
import { reducedCostSums } from './verification/products.js';

/** The barrier method aims for this share of the gap, since its own measure leaves out what the checks allow for rounding. */
const GAP_SHARE = 0.9;
/** Up to this gap, a few more iterations give an exact optimum, which the barrier method seeks at this accuracy. */
const [NARROW_GAP, EXACT] = [1e-6, 1e-8];
/** A point with a larger error is seldom near enough to feasible to be settled. */
const COARSEST = 1e-4;
/** The shares of the largest dual below which the rest are tried as zeros. */
const FAINT_DUALS = [0, 1e-12, 1e-10, 1e-8];

/** The barrier method's best point, of which nothing is checked. */
export async function runBarrier(
  backend: NativeBackend,
  program: LinearProgram,
  request: BarrierRequest,
  deadline: Deadline,
): Promise<InteriorPoint> {
  const barrier = new backend.Barrier(program);
  try {
    const { timeLimit: seconds, signal } = deadline.limits;
    return await cancellable(barrier.run({ constant: 0, ...request, seconds }), barrier, signal);
  } finally {
    barrier.dispose();
  }
}

/** What is proven of a linear program: a feasible point, if one was found, and a bound. */
export interface Bracket {
  readonly values?: Float64Array;
  readonly bound: number;
  /** The duals of the rows and the reduced costs that prove the bound, if it is finite. */
  readonly duals?: Float64Array;
  readonly reducedCosts?: Float64Array;
  /** The same again, if they pass as an optimum just as a simplex method's would. */
  readonly optimum?: Optimum;
}

export interface BracketRequest {
  /** The relative gap that is enough, and the objective's constant, which counts in it. */
  readonly gap: number;
  readonly constant?: number;
  /** The multiplications that a factorisation may take. */
  readonly mostWork: number;
  readonly threads: number;
  readonly deadline: Deadline;
}

const NOTHING: Bracket = { bound: -Infinity };

/**
 * Brackets an optimum by the presolve and the barrier method, and checks both ends on the program itself. A narrow gap
 * usually gives an exact optimum, though not a vertex where there are several. A wide one gives a point inside the bounds.
 */
export async function bracketByBarrier(
  backend: NativeBackend,
  program: LinearProgram,
  request: BracketRequest,
): Promise<Bracket> {
  // An availability of 1e-17 leaves a column a range that is thinner than rounding, in which no point settles.
  const matrix = withoutNegligible(program.matrix);
  if (matrix.values.length === countNonzeros(program.matrix.values))
    return bracketThrough(program, backend, program, request);
  const first = await bracketThrough({ ...program, matrix }, backend, program, request);
  if (isEnough(program, first, request) || request.deadline.reached) return first;
  return narrower(program, first, await bracketThrough(program, backend, program, request));
}

function isEnough(program: LinearProgram, bracket: Bracket, { gap, constant = 0 }: BracketRequest): boolean {
  const value = constant + valueOf(program, bracket);
  return value < Infinity && value - constant - bracket.bound <= gap * Math.max(1, Math.abs(value));
}

/** Runs the method on a `standIn` with the same rows and columns, and checks its points on the program. */
async function bracketThrough(
  standIn: LinearProgram,
  backend: NativeBackend,
  program: LinearProgram,
  wanted: BracketRequest,
): Promise<Bracket> {
  const { gap, constant = 0, mostWork, threads, deadline } = wanted;
  const presolved = await presolve(standIn, deadline);
  const request = { mostWork, threads, curvature: new Float64Array(0), constant: constant + (presolved?.offset ?? 0) };
  let bracket = NOTHING;
  for (const accuracy of accuraciesFor(gap)) {
    if (deadline.reached) break;
    const point = await runBarrier(backend, presolved?.program ?? standIn, { ...request, accuracy }, deadline);
    if (point.error === Infinity) break;
    bracket = narrower(program, bracket, check(program, presolved, point));
    // A second run takes the same steps, so it cannot help where those failed.
    if (isEnough(program, bracket, wanted) || point.error > Math.max(accuracy, gap)) break;
  }
  return bracket;
}

/** What to ask for, and what next if that point fails the checks. One inside the bounds and one on them fail in different ways. */
function accuraciesFor(gap: number): number[] {
  const inside = Math.min(COARSEST, GAP_SHARE * gap);
  return gap > NARROW_GAP ? [inside, EXACT] : gap > NARROW_GAP / 2 ? [EXACT, inside] : [EXACT];
}

function valueOf(program: LinearProgram, { values }: Bracket): number {
  return values ? dot(program.cost, values) : Infinity;
}

function narrower(program: LinearProgram, old: Bracket, fresh: Bracket): Bracket {
  if (fresh.optimum) return fresh;
  const { values } = valueOf(program, old) < valueOf(program, fresh) ? old : fresh;
  return { ...(old.bound > fresh.bound ? old : fresh), values };
}

function check(program: LinearProgram, presolved: Presolved | undefined, point: InteriorPoint): Bracket {
  const claimed = ontoBounds(program, presolved?.postsolve.values(point.values, false) ?? point.values);
  const dualsWithout = (share: number): Float64Array => {
    const least = share * maxNorm(point.duals);
    const duals = least > 0 ? point.duals.map((dual) => (Math.abs(dual) < least ? 0 : dual)) : point.duals;
    if (!presolved) return duals;
    return presolved.postsolve.duals(duals, reducedCostSums(presolved.program, point.values, duals).sums, false).duals;
  };
  const optimum = point.settled && point.error <= EXACT ? verifyOptimum(program, claimed, dualsWithout(0)) : undefined;
  if (optimum && !(optimum instanceof Rejection)) return { ...optimum, optimum };
  // An unsettled point may have run away, to values so large that any row seems met beside them.
  const values = point.settled ? verifyPoint(program, claimed) : undefined;
  const proof = proofOf(program, claimed, dualsWithout);
  return { ...NOTHING, ...proof, values: values instanceof Rejection ? undefined : values };
}

/** The way back from the presolve may leave a column a rounding error away from the bound that holds it. */
function ontoBounds({ columnLower, columnUpper }: LinearProgram, values: Float64Array): Float64Array {
  for (let j = 0; j < values.length; j++) {
    const near = NOISE * Math.abs(values[j]);
    if (values[j] - columnLower[j] <= near) values[j] = columnLower[j];
    else if (columnUpper[j] - values[j] <= near) values[j] = columnUpper[j];
  }
  return values;
}

/** Duals that should be zero only tend to it, which may be enough to point a reduced cost at a missing bound. */
function proofOf(
  program: LinearProgram,
  values: Float64Array,
  dualsWithout: (share: number) => Float64Array,
): ProvenBound | undefined {
  for (const share of FAINT_DUALS) {
    const proof = verifyBound(program, values, dualsWithout(share));
    if (!(proof instanceof Rejection)) return proof;
  }
  return undefined;
}
