import { Triplets } from '../../sparse/triplets.js';
import type { ContinuousFactor, DiscreteFactor, Distribution, Factor, SimulatedFactor, Target } from '../problem.js';
import { OutcomePicker, quantileFunction } from '../sampling/distributions.js';
import type { Atom, Term } from './expression.js';
import type { Mixture, Simulation, Source, Table } from './sources.js';
import { namesOf } from './sources.js';

/** The most values that a product of tables is written out to, at 12 bytes each. A larger one is left to sampling. */
const MAX_PRODUCT_VALUES = 2 ** 25;

/** A number of the second stage that is a polynomial in the parameters. */
export interface RandomNumber {
  readonly target: Target;
  readonly terms: readonly Term[];
}

/** Sources that share a number, and all the numbers that they set. */
interface Cluster {
  readonly name: string;
  readonly sources: readonly Source[];
  readonly numbers: readonly RandomNumber[];
  readonly targets: readonly Target[];
}

/** The value of terms, with their variables left out, where parameter `p` is `values[p.index]`. */
export function valueOf(terms: readonly Term[], values: Float64Array): number {
  let total = 0;
  for (const { coefficient, parameters } of terms) {
    let product = coefficient;
    for (const { index } of parameters) product *= values[index];
    total += product;
  }
  return total;
}

/**
 * The independent factors of a model. No number may belong to two, so sources that meet in one become one factor, with
 * the same joint law. It is of the plainest kind that holds that law: a list, a sum of draws, or else a simulation.
 */
export function factorsOf(
  sources: readonly Source[],
  numbers: readonly RandomNumber[],
  parameterCount: number,
): Promise<Factor[]> {
  const values = new Float64Array(parameterCount);
  const factors = clustersOf(sources, numbers).map(
    async (cluster) => listed(cluster, values) ?? summed(cluster) ?? simulated(cluster, values),
  );
  return Promise.all(factors);
}

function clustersOf(sources: readonly Source[], numbers: readonly RandomNumber[]): Cluster[] {
  const sourceOf = new Map(sources.flatMap(({ parameters }, s) => parameters.map((atom) => [atom, s] as const)));
  const parents = sources.map((_, s) => s);
  const root = (start: number): number => {
    let s = start;
    while (parents[s] !== s) s = parents[s] = parents[parents[s]];
    return s;
  };
  const anchors = numbers.map(({ terms }) => {
    const met = terms.flatMap(({ parameters }) => parameters.map((atom) => sourceOf.get(atom) ?? 0));
    for (const s of met) parents[root(s)] = root(met[0]);
    return met[0];
  });
  const groups = new Map<number, { sources: Source[]; numbers: RandomNumber[] }>();
  for (const [s, source] of sources.entries()) {
    if (!groups.get(root(s))?.sources.push(source)) groups.set(root(s), { sources: [source], numbers: [] });
  }
  for (const [k, number] of numbers.entries()) groups.get(root(anchors[k]))?.numbers.push(number);
  return [...groups.values()]
    .filter((group) => group.numbers.length > 0)
    .map((group) => ({
      ...group,
      name: namesOf(group.sources.flatMap(({ parameters }) => parameters)),
      targets: group.numbers.map(({ target }) => target),
    }));
}

/** Every combination of the tables' outcomes, with the last table turning fastest. */
function listed({ name, sources, numbers, targets }: Cluster, values: Float64Array): DiscreteFactor | undefined {
  if (!sources.every((source) => source.kind === 'table')) return undefined;
  const rows = sources.reduce((count, { probabilities }) => count * probabilities.length, 1);
  const columns = numbers.length;
  if (sources.length > 1 && rows * columns > MAX_PRODUCT_VALUES) return undefined;
  const probabilities = new Float64Array(rows).fill(1);
  const outcomes = {
    rows,
    columns,
    starts: new Int32Array(rows + 1).map((_, row) => row * columns),
    indices: new Int32Array(rows * columns).map((_, k) => k % columns),
    values: new Float64Array(rows * columns),
  };
  const outcomeNames: string[] | undefined = sources.some(({ names }) => names) ? [] : undefined;
  for (let row = 0; row < rows; row++) {
    let stride = rows;
    const picks = sources.map((table) => {
      stride /= table.probabilities.length;
      const outcome = Math.floor(row / stride) % table.probabilities.length;
      probabilities[row] *= table.probabilities[outcome];
      for (const [p, { index }] of table.parameters.entries()) values[index] = table.columns[p][outcome];
      return outcome;
    });
    outcomeNames?.push(picks.map((outcome, s) => sources[s].names?.[outcome] ?? outcome + 1).join(' & '));
    for (let k = 0; k < columns; k++) outcomes.values[row * columns + k] = valueOf(numbers[k].terms, values);
  }
  return { kind: 'discrete', name, targets, probabilities, outcomes, ...(outcomeNames && { outcomeNames }) };
}

/** A table of one parameter is a single draw. One of several is not a sum of independent draws. */
function asMixture(source: Source): Mixture | undefined {
  if (source.kind === 'mixture') return source;
  if (source.kind === 'simulation' || source.parameters.length > 1) return undefined;
  const { parameters, columns, probabilities } = source;
  const law: Distribution = { kind: 'discrete', values: [...columns[0]], probabilities: [...probabilities] };
  return { kind: 'mixture', parameters, distributions: [law], offsets: [0], weights: [[1]] };
}

/** Numbers that are linear in parameters that are linear in independent draws. Unlike a simulation, it can be saved. */
function summed({ name, sources, numbers, targets }: Cluster): ContinuousFactor | undefined {
  if (numbers.some(({ terms }) => terms.some(({ parameters }) => parameters.length > 1))) return undefined;
  const distributions: Distribution[] = [];
  const recipes = new Map<Atom | undefined, { offset: number; weights: readonly number[]; firstDraw: number }>();
  for (const mixture of sources.map(asMixture)) {
    if (!mixture) return undefined;
    for (const [p, atom] of mixture.parameters.entries()) {
      recipes.set(atom, { offset: mixture.offsets[p], weights: mixture.weights[p], firstDraw: distributions.length });
    }
    distributions.push(...mixture.distributions);
  }
  const offsets = new Float64Array(numbers.length);
  const entries = new Triplets();
  for (const [row, { terms }] of numbers.entries()) {
    for (const { coefficient, parameters } of terms) {
      const { offset, weights, firstDraw } = recipes.get(parameters.at(0)) ?? { offset: 1, weights: [], firstDraw: 0 };
      offsets[row] += coefficient * offset;
      for (const [k, weight] of weights.entries()) if (weight) entries.add(row, firstDraw + k, coefficient * weight);
    }
  }
  const weights = entries.toMatrix(numbers.length, distributions.length);
  return { kind: 'continuous', name, targets, distributions, offsets, weights };
}

async function simulated({ name, sources, numbers, targets }: Cluster, values: Float64Array): Promise<SimulatedFactor> {
  // A function may ask for more numbers in one draw than in another, so it goes last: the others keep their dimensions.
  const ordered = sources.toSorted((a, b) => Number(a.kind === 'simulation') - Number(b.kind === 'simulation'));
  const drawers = await Promise.all(ordered.map(drawerOf));
  const draw = (random: () => number): number[] => {
    for (const [s, { parameters }] of ordered.entries()) {
      for (const [p, value] of drawers[s](random).entries()) values[parameters[p].index] = value;
    }
    return numbers.map(({ terms }) => valueOf(terms, values));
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

function tableDrawer({ probabilities, columns }: Table): Simulation['draw'] {
  const picker = new OutcomePicker(probabilities);
  return (random) => {
    const outcome = picker.pick(random());
    return columns.map((column) => column[outcome]);
  };
}
