import { DisjointSets } from '../../sparse/disjoint-sets.js';
import { Triplets } from '../../sparse/triplets.js';
import type { Formulas } from '../parameters.js';
import { loadOutcome, reordered, tabulate, termsOf, valueOf } from '../parameters.js';
import type { ContinuousFactor, DiscreteFactor, Distribution, Factor, SimulatedFactor, Target } from '../problem.js';
import { OutcomePicker, quantileFunction } from '../sampling/distributions.js';
import { listParameters } from './parameters.js';
import type { Mixture, Simulation, Source, Table } from './sources.js';

/** The most values that a product of tables is written out to, at 12 bytes each. A larger one is left to sampling. */
const MAX_PRODUCT_VALUES = 2 ** 25;

/** The order of a factor's targets. Checkpoints know a problem by its data in order, so it must not change. */
const RANKS: Record<Target['kind'], number> = {
  cost: 0,
  rhs: 1,
  rowLower: 1,
  rowUpper: 1,
  columnLower: 2,
  columnUpper: 3,
  recourse: 4,
  technology: 5,
};

/** Sources that share a number, and all the numbers that they set, by their places among the formulas. */
interface Cluster {
  readonly name: string;
  readonly sources: readonly Source[];
  readonly numbers: readonly number[];
  readonly targets: readonly Target[];
}

/**
 * The independent factors of a model. No number may belong to two, so sources that meet in one become one factor, with
 * the same joint law. It is of the plainest kind that holds that law: a list, a sum of draws, or else a simulation.
 * The formulas come back in the order of the factors' targets.
 */
export async function factorsOf(
  sources: readonly Source[],
  formulas: Formulas,
): Promise<{ factors: Factor[]; ordered: Formulas }> {
  const values = new Float64Array(formulas.names.length);
  const clusters = clustersOf(sources, formulas);
  const factors = clusters.map(
    async (cluster) =>
      listed(cluster, formulas, values) ?? summed(cluster, formulas) ?? simulated(cluster, formulas, values),
  );
  const order = clusters.flatMap(({ numbers }) => numbers);
  return { factors: await Promise.all(factors), ordered: reordered(formulas, order) };
}

function clustersOf(sources: readonly Source[], { names, targets, starts, termStarts, indices }: Formulas): Cluster[] {
  const sourceOf = new Int32Array(names.length);
  for (const [s, { parameters }] of sources.entries()) for (const index of parameters) sourceOf[index] = s;
  const sets = new DisjointSets(sources.length);
  const anchors = targets.map((_, k) => {
    const [from, to] = [termStarts[starts[k]], termStarts[starts[k + 1]]];
    for (let p = from; p < to; p++) sets.join(sourceOf[indices[p]], sourceOf[indices[from]]);
    return sourceOf[indices[from]];
  });
  const groups = new Map<number, { sources: Source[]; numbers: number[] }>();
  for (const [s, source] of sources.entries()) {
    if (!groups.get(sets.find(s))?.sources.push(source)) groups.set(sets.find(s), { sources: [source], numbers: [] });
  }
  const ranks = targets.map(({ kind }) => RANKS[kind]);
  const order = ranks.map((_, k) => k).sort((a, b) => ranks[a] - ranks[b]);
  for (const k of order) groups.get(sets.find(anchors[k]))?.numbers.push(k);
  return [...groups.values()]
    .filter((group) => group.numbers.length > 0)
    .map((group) => ({
      ...group,
      name: listParameters(group.sources.flatMap(({ titles }) => titles)),
      targets: group.numbers.map((k) => targets[k]),
    }));
}

/** Every combination of the tables' outcomes, with the last table turning fastest. */
function listed(
  { name, sources, numbers, targets }: Cluster,
  formulas: Formulas,
  values: Float64Array,
): DiscreteFactor | undefined {
  if (!sources.every((source) => source.kind === 'table')) return undefined;
  const rows = sources.reduce((count, { probabilities }) => count * probabilities.length, 1);
  if (sources.length > 1 && rows * numbers.length > MAX_PRODUCT_VALUES) return undefined;
  const probabilities = new Float64Array(rows).fill(1);
  const outcomeNames: string[] | undefined = sources.some(({ names }) => names) ? [] : undefined;
  const load = (row: number): void => {
    let stride = rows;
    const picks = sources.map((table) => {
      stride /= table.probabilities.length;
      const outcome = Math.floor(row / stride) % table.probabilities.length;
      probabilities[row] *= table.probabilities[outcome];
      loadOutcome(table, outcome, values);
      return outcome;
    });
    outcomeNames?.push(picks.map((outcome, s) => sources[s].names?.[outcome] ?? outcome + 1).join(' & '));
  };
  const outcomes = tabulate(formulas, numbers, rows, load, values);
  return { kind: 'discrete', name, targets, probabilities, outcomes, ...(outcomeNames && { outcomeNames }) };
}

/** A table of one parameter is a single draw. One of several is not a sum of independent draws. */
function asMixture(source: Source): Mixture | undefined {
  if (source.kind === 'mixture') return source;
  if (source.kind === 'simulation' || source.parameters.length > 1) return undefined;
  const { parameters, titles, values, probabilities } = source;
  const law: Distribution = { kind: 'discrete', values: [...values], probabilities: [...probabilities] };
  return { kind: 'mixture', parameters, titles, distributions: [law], offsets: [0], weights: [[1]] };
}

/** Numbers that are linear in parameters that are linear in independent draws. Unlike a simulation, it can be saved. */
function summed({ name, sources, numbers, targets }: Cluster, formulas: Formulas): ContinuousFactor | undefined {
  const polynomials = numbers.map((k) => termsOf(formulas, k));
  if (polynomials.some((terms) => terms.some(({ parameters }) => parameters.length > 1))) return undefined;
  const distributions: Distribution[] = [];
  const recipes = new Map<number | undefined, { offset: number; weights: readonly number[]; firstDraw: number }>();
  for (const mixture of sources.map(asMixture)) {
    if (!mixture) return undefined;
    for (const [p, index] of mixture.parameters.entries()) {
      recipes.set(index, { offset: mixture.offsets[p], weights: mixture.weights[p], firstDraw: distributions.length });
    }
    distributions.push(...mixture.distributions);
  }
  const offsets = new Float64Array(numbers.length);
  const entries = new Triplets();
  for (const [row, terms] of polynomials.entries()) {
    for (const { coefficient, parameters } of terms) {
      const { offset, weights, firstDraw } = recipes.get(parameters.at(0)) ?? { offset: 1, weights: [], firstDraw: 0 };
      offsets[row] += coefficient * offset;
      for (const [k, weight] of weights.entries()) if (weight) entries.add(row, firstDraw + k, coefficient * weight);
    }
  }
  const weights = entries.toMatrix(numbers.length, distributions.length);
  return { kind: 'continuous', name, targets, distributions, offsets, weights };
}

async function simulated(
  { name, sources, numbers, targets }: Cluster,
  formulas: Formulas,
  values: Float64Array,
): Promise<SimulatedFactor> {
  // A function may ask for more numbers in one draw than in another, so it goes last: the others keep their dimensions.
  const ordered = sources.toSorted((a, b) => Number(a.kind === 'simulation') - Number(b.kind === 'simulation'));
  const drawers = await Promise.all(ordered.map(drawerOf));
  const draw = (random: () => number): number[] => {
    for (const [s, { parameters }] of ordered.entries()) {
      const drawn = drawers[s](random);
      for (let p = 0; p < parameters.length; p++) values[parameters[p]] = drawn[p];
    }
    return numbers.map((k) => valueOf(formulas, k, values));
  };
  return { kind: 'simulated', name, targets, draw };
}

async function drawerOf(source: Source): Promise<Simulation['draw']> {
  if (source.kind === 'simulation') return source.draw;
  if (source.kind === 'table') return tableDrawer(source);
  const quantiles = await Promise.all(source.distributions.map(quantileFunction));
  return (random) => {
    const draws = quantiles.map((quantile) => quantile(random()));
    return source.weights.map((row, p) =>
      row.reduce((total, weight, k) => total + weight * draws[k], source.offsets[p]),
    );
  };
}

function tableDrawer({ probabilities, parameters, values }: Table): Simulation['draw'] {
  const picker = new OutcomePicker(probabilities);
  return (random) => values.subarray(picker.pick(random()) * parameters.length);
}
