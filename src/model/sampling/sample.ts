import type { SparseMatrix } from '../../sparse/matrix.js';
import { InputError } from '../errors.js';
import { MAX_STORED_VALUES } from '../limits.js';
import type { ContinuousFactor, DiscreteFactor, Problem, Sample, SimulatedFactor } from '../problem.js';
import { checkOutcomeValues } from '../validation/validate.js';
import { OutcomePicker, quantileFunction } from './distributions.js';
import { RandomStream } from './random.js';

/** A simulation may ask for any number of uniforms. Those that would take a hypercube past this size are plain draws. */
const MAX_STRATIFIED_VALUES = 2 ** 25;

/** What to draw. */
interface SampleOptions extends Sample {
  /** Samples with one seed and different streams are independent. The default is 0. */
  readonly stream?: number;
}

/** Scenario `s` takes row `picks[s]` of `outcomes`. */
interface Draws {
  readonly outcomes: SparseMatrix;
  readonly picks: Uint8Array | Int32Array;
}

/** A valid problem with one factor of `size` equally likely scenarios in place of its own. Every machine draws the same. */
export async function sampleProblem(problem: Problem, options: SampleOptions): Promise<Problem> {
  const { size, seed, sampling, stream = 0 } = options;
  checkSize(problem, size);
  const random = await RandomStream.open(seed, stream);
  const uniforms = new Float64Array(size);
  const nextDimension = (): Float64Array => random.fill(uniforms, sampling);
  const draws: Draws[] = [];
  for (const factor of problem.factors) {
    if (factor.kind === 'discrete') {
      draws.push(drawDiscrete(factor, nextDimension()));
      continue;
    }
    const outcomes =
      factor.kind === 'continuous'
        ? await drawContinuous(factor, size, nextDimension)
        : simulate(factor, options, random);
    checkOutcomeValues(problem, factor, outcomes);
    draws.push({ outcomes, picks: new Int32Array(size).map((_, scenario) => scenario) });
  }
  const factor: DiscreteFactor = {
    kind: 'discrete',
    name: 'sample',
    targets: problem.factors.flatMap(({ targets }) => targets),
    probabilities: uniforms.fill(1 / size),
    outcomes: joinDraws(draws, size),
  };
  return { ...problem, factors: [factor], sample: { size, seed, sampling } };
}

function checkSize({ factors }: Problem, size: number): void {
  let width = 0;
  for (const factor of factors) {
    let widest = factor.targets.length;
    if (factor.kind === 'discrete') {
      const { starts } = factor.outcomes;
      widest = factor.probabilities.reduce((most, _, k) => Math.max(most, starts[k + 1] - starts[k]), 0);
    }
    width += Math.max(1, widest);
  }
  const largest = Math.floor(MAX_STORED_VALUES / Math.max(1, width));
  if (size > largest) {
    throw new InputError(`A sample of ${size} would store over ${MAX_STORED_VALUES} values. Draw at most ${largest}.`);
  }
}

function drawDiscrete({ probabilities, outcomes }: DiscreteFactor, uniforms: Float64Array): Draws {
  const picker = new OutcomePicker(probabilities);
  const picks = probabilities.length <= 256 ? new Uint8Array(uniforms.length) : new Int32Array(uniforms.length);
  for (let scenario = 0; scenario < picks.length; scenario++) picks[scenario] = picker.pick(uniforms[scenario]);
  return { outcomes, picks };
}

/** A matrix that stores every entry. */
function fullMatrix(rows: number, columns: number): SparseMatrix {
  const starts = new Int32Array(rows + 1).map((_, row) => row * columns);
  const indices = new Int32Array(rows * columns).map((_, k) => k % columns);
  return { rows, columns, starts, indices, values: new Float64Array(rows * columns) };
}

async function drawContinuous(
  { distributions, offsets, weights }: ContinuousFactor,
  size: number,
  nextDimension: () => Float64Array,
): Promise<SparseMatrix> {
  const draws: Float64Array[] = [];
  for (const law of distributions) {
    const quantile = await quantileFunction(law);
    draws.push(nextDimension().map((uniform) => quantile(uniform)));
  }
  const outcomes = fullMatrix(size, offsets.length);
  for (let scenario = 0, position = 0; scenario < size; scenario++) {
    for (let target = 0; target < offsets.length; target++) {
      let value = offsets[target];
      for (let k = weights.starts[target]; k < weights.starts[target + 1]; k++) {
        value += weights.values[k] * draws[weights.indices[k]][scenario];
      }
      outcomes.values[position++] = value;
    }
  }
  return outcomes;
}

/** Under Latin hypercube sampling, the k-th uniform that each draw asks for is the k-th dimension of the hypercube. */
function simulate(factor: SimulatedFactor, { size, sampling }: SampleOptions, random: RandomStream): SparseMatrix {
  const width = factor.targets.length;
  const outcomes = fullMatrix(size, width);
  const stratified = sampling === 'latin-hypercube' ? Math.floor(MAX_STRATIFIED_VALUES / size) : 0;
  const dimensions: (Float64Array | undefined)[] = [];
  for (let scenario = 0; scenario < size; scenario++) {
    let asked = 0;
    const values = factor.draw(() => {
      if (asked >= stratified) return random.uniform();
      return (dimensions[asked++] ??= random.fill(new Float64Array(size), sampling))[scenario];
    }) as ArrayLike<number> | undefined;
    if (values?.length !== width) {
      throw new InputError(`The draw function of ${factor.name} must return a list of ${width} numbers, one a target.`);
    }
    // A typed array would turn null into 0.
    for (let k = 0; k < width; k++)
      outcomes.values[scenario * width + k] = typeof values[k] === 'number' ? values[k] : NaN;
  }
  return outcomes;
}

/** The factors' drawn outcomes side by side. */
function joinDraws(draws: readonly Draws[], size: number): SparseMatrix {
  const starts = new Int32Array(size + 1);
  for (const drawn of draws) addLengths(drawn, starts);
  for (let scenario = 0; scenario < size; scenario++) starts[scenario + 1] += starts[scenario];
  const columns = draws.reduce((sum, { outcomes }) => sum + outcomes.columns, 0);
  const joined = {
    rows: size,
    columns,
    starts,
    indices: new Int32Array(starts[size]),
    values: new Float64Array(starts[size]),
  };
  const next = starts.slice();
  // A few scenarios at a time, so that the rows being written stay in the cache from one factor to the next.
  const batch = 128;
  for (let from = 0; from < size; from += batch) {
    let firstColumn = 0;
    for (const drawn of draws) {
      copyDraws(drawn, joined, next, firstColumn, from, Math.min(size, from + batch));
      firstColumn += drawn.outcomes.columns;
    }
  }
  return joined;
}

function addLengths({ outcomes: { starts }, picks }: Draws, lengths: Int32Array): void {
  for (let s = 0; s < picks.length; s++) lengths[s + 1] += starts[picks[s] + 1] - starts[picks[s]];
}

function copyDraws(
  drawn: Draws,
  joined: SparseMatrix,
  next: Int32Array,
  firstColumn: number,
  from: number,
  to: number,
): void {
  const { starts, indices, values } = drawn.outcomes;
  for (let scenario = from; scenario < to; scenario++) {
    const pick = drawn.picks[scenario];
    let position = next[scenario];
    for (let k = starts[pick]; k < starts[pick + 1]; k++) {
      joined.indices[position] = firstColumn + indices[k];
      joined.values[position++] = values[k];
    }
    next[scenario] = position;
  }
}
