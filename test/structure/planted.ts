// Plain programs with a planted structure, written in the ways that modelling tools write them.
import { Triplets } from '../../src/sparse/triplets.js';
import { randomNumbers } from '../support/lone-files.js';

/** A program under construction. A term is `[column, coefficient]`. */
class Draft {
  columns = [];
  rows = [];
  objective = [];

  constructor(readonly random) {}

  whole = (most) => 1 + Math.floor(this.random() * most);
  any = (items) => items[Math.floor(this.random() * items.length)];
  column = (name, lower = 0, upper = Infinity, integer = 0) => this.columns.push({ name, lower, upper, integer }) - 1;

  /** Each row is multiplied by some number, which may turn it round. */
  row(name, terms, lower, upper, scale = 1) {
    const sides = [lower * scale + 0, upper * scale + 0];
    if (scale < 0) sides.reverse();
    this.rows.push({ name, terms: times(scale, terms), lower: sides[0], upper: sides[1] });
  }

  /** A column for a sum, as a term. */
  sum(name, terms, { lower = -Infinity, inequality = false, constant = 0 } = {}) {
    const column = this.column(name, lower);
    const upper = inequality ? Infinity : constant;
    this.row(`is_${name}`, [[column, 1], ...times(-1, terms)], constant, upper, this.any([1, -1, 2]));
    return [[column, 1]];
  }

  build({ maximize = false, shuffle = false }) {
    const [columns, rows] = [this.columns, this.rows].map((items) => {
      const keyed = items.map((item, k) => ({ ...item, k, key: shuffle ? this.random() : k }));
      return keyed.sort((a, b) => a.key - b.key);
    });
    const [places, entries, cost] = [[], new Triplets(), new Float64Array(columns.length)];
    columns.forEach(({ k }, j) => (places[k] = j));
    rows.forEach(({ terms }, i) => {
      for (const [column, value] of terms) entries.add(i, places[column], value);
    });
    for (const [column, value] of this.objective) cost[places[column]] += maximize ? -value : value;
    const vector = (items, key) => Float64Array.from(items, (item) => item[key]);
    const integer = Uint8Array.from(columns, (column) => column.integer);
    return {
      name: 'planted',
      sense: maximize ? 'maximize' : 'minimize',
      constant: 5,
      columnNames: columns.map(({ name }) => name),
      rowNames: rows.map(({ name }) => name),
      cost,
      columnLower: vector(columns, 'lower'),
      columnUpper: vector(columns, 'upper'),
      rowLower: vector(rows, 'lower'),
      rowUpper: vector(rows, 'upper'),
      matrix: entries.toMatrix(rows.length, columns.length),
      integer: integer.includes(1) ? integer : undefined,
    };
  }
}

const times = (scale, terms) => terms.map(([column, value]) => [column, scale * value]);
const range = (length) => Array.from({ length }, (_, k) => k);

/** Each scenario's first stage, as a term for each plant. */
function plans(draft, { scenarios, plants, copies, scaled, integer }) {
  const plan = (label, own) => {
    const terms = range(plants).map((p) => {
      const scale = own && scaled ? draft.any(integer ? [1, -1] : [1, -1, 2, -0.5, 3]) : 1;
      const bounds = [own && scaled ? draft.any([0, 0, 1]) : 0, own && scaled ? 5 + draft.whole(30) : 40];
      const [lower, upper] = bounds.map((bound) => bound * scale + 0).sort((a, b) => a - b);
      return [draft.column(`x${p}${label}`, lower, upper, Number(integer)), 1 / scale];
    });
    draft.row(`budget${label}`, terms, -Infinity, 12 * plants);
    return terms;
  };
  if (!copies) return Array(scenarios).fill(plan('', false));
  const all = range(scenarios).map((s) => plan(`_${s}`, true));
  const master = copies === 'master' && range(plants).map((p) => [draft.column(`x${p}`, -Infinity), 1]);
  all.forEach((own, s) => {
    const others = { star: s ? [all[0]] : [], chain: all.slice(s - 1, s), master: [master], ring: [all.at(s - 1)] };
    for (const other of others[copies]) {
      for (const p of range(plants))
        draft.row(`tie${p}_${s}`, [own[p], ...times(-1, [other[p]])], 0, 0, draft.any([1, -1, 4]));
    }
  });
  return all;
}

/** Plants are built, and then ship to towns in each scenario. */
function transport(draft, options) {
  const { scenarios, plants, towns, firm, sums, limits = 0, cvar } = options;
  const weights = range(scenarios).map(() => draft.whole(4));
  const probabilities = weights.map((weight) => weight / weights.reduce((a, b) => a + b));
  const table = (most) => range(towns).map(() => range(plants).map(() => draft.whole(most)));
  const [prices, freights, fumes] = [table(9)[0], table(9), range(limits).map(() => table(5))];
  const blocks = plans(draft, options).map((plan, s) => {
    const ships = range(towns).map((t) => range(plants).map((p) => draft.column(`ship${p}_${t}_${s}`)));
    const over = (rates) => ships.flatMap((own, t) => own.map((column, p) => [column, rates[t][p]]));
    const [cost, shorts] = [over(freights), []];
    for (const p of range(plants))
      draft.row(`limit${p}_${s}`, [...ships.map((own) => [own[p], 1]), ...times(-1, [plan[p]])], -Infinity, 0);
    for (const t of range(towns)) {
      const short = firm ? [] : [[draft.column(`short${t}_${s}`), 1]];
      shorts.push(short);
      cost.push(...times(options.varied ? 20 + draft.whole(20) : 30, short));
      const demand = (draft.whole(20) * plants) / towns;
      draft.row(`demand${t}_${s}`, [...ships[t].map((column) => [column, 1]), ...short], demand, Infinity);
    }
    const building = plan.map(([column, value], p) => [column, value * prices[p]]);
    const named = (name, terms) =>
      sums ? draft.sum(`${name}_${s}`, terms, { lower: draft.any([0, -Infinity]) }) : terms;
    return {
      building: options.copies ? named('building', building) : building,
      cost: named('cost', cost),
      shorts,
      ships,
      fumes: fumes.map((rates, k) => (sums ? draft.sum(`fumes${k}_${s}`, over(rates)) : over(rates))),
    };
  });
  const mean = (termsOf) => blocks.flatMap((block, s) => times(probabilities[s], termsOf(block)));
  for (const k of range(limits)) {
    const permits = draft.random() < 0.3 ? [[draft.column(`permits${k}`), -1]] : [];
    const limit = plants * (5 + draft.whole(25));
    const lower = draft.any([-Infinity, -Infinity, limit - 3, limit]);
    draft.row(`emissions${k}`, [...mean(({ fumes }) => fumes[k]), ...permits], lower, limit, draft.any([1, -2]));
    draft.objective.push(...times(-3, permits));
  }
  // A short row has one column of each scenario.
  for (const t of range(options.shortLimits ?? 0)) {
    const terms = mean(({ shorts, ships }) => (options.onShips ? [[ships[t][0], 1]] : shorts[t]));
    draft.row(`service${t}`, terms, -Infinity, draft.whole(3), draft.any([1, -2]));
  }
  const [building, operating] = [mean(({ building }) => building), mean(({ cost }) => cost)];
  const terms = cvar ? withTail(draft, cvar, blocks, probabilities, building, operating) : [...building, ...operating];
  const total = { inequality: draft.random() < 0.5, constant: draft.any([0, 7]) };
  draft.objective.push(...(options.total ? draft.sum('total', terms, total) : terms));
}

/** The blend of Rockafellar and Uryasev. The loss may have the first stage's cost in it, or an offset for each scenario. */
function withTail(draft, cvar, blocks, probabilities, building, operating) {
  const { alpha, weight, named, whole, offset, floor = -Infinity, unit = 1 } = cvar;
  const threshold = draft.column('threshold', floor);
  const excesses = blocks.map((block, s) => {
    const excess = draft.column(`excess_${s}`);
    const loss = times(-1 / unit, [...block.cost, ...(whole ? block.building : [])]);
    const side = offset ? draft.whole(50) : 0;
    draft.row(`tail_${s}`, [[excess, 1], [threshold, 1], ...loss], side, Infinity, draft.any([1, -1, 0.5]));
    return [excess, probabilities[s] / (1 - alpha)];
  });
  const terms = [[threshold, 1], ...excesses];
  const tail = named ? draft.sum('tail', terms, { inequality: true }) : terms;
  return [...times(whole ? 1 - weight : 1, building), ...times(1 - weight, operating), ...times(weight * unit, tail)];
}

/** Reservoirs under a tree of inflows, which branches in its first `forks` stages. */
function tree(draft, { stages, branches, reservoirs, forks = stages }) {
  const grow = (node, before, stage, probability) => {
    const [bought, dear] = [draft.column(`buy${node}`, 0, 10), draft.column(`dear${node}`)];
    const flows = range(reservoirs).map((r) => [draft.column(`flow${r}${node}`, 0, 25), 1]);
    const levels = flows.map((flow, r) => {
      const [level, spill] = [draft.column(`level${r}${node}`, 0, 40), draft.column(`spill${r}${node}`)];
      const terms = [[level, 1], flow, [spill, 1], ...(before ? [[before[r], -1]] : [])];
      const inflow = draft.whole(20);
      draft.row(`water${r}${node}`, terms, inflow, inflow);
      return level;
    });
    draft.row(`load${node}`, [...flows, [bought, 1], [dear, 1]], 18 * reservoirs, 18 * reservoirs);
    draft.objective.push([bought, 3 * probability], [dear, 20 * probability]);
    const count = stage === stages ? 0 : stage <= forks ? branches : 1;
    for (const k of range(count)) grow(`${node}${k}`, levels, stage + 1, probability / count);
  };
  grow('_', undefined, 1, 1);
}

/** Knapsacks that have nothing to do with each other. */
function knapsacks(draft, { blocks, integer }) {
  for (const b of range(blocks)) {
    const items = range(3).map((k) => draft.column(`item${k}_${b}`, 0, draft.whole(4), Number(integer && k > 0)));
    for (const k of range(2)) {
      const sizes = items.map((item) => [item, draft.whole(7)]);
      draft.row(`room${k}_${b}`, sizes, -Infinity, 5 + draft.whole(10));
    }
    draft.objective.push(...items.map((item) => [item, -draft.whole(9)]));
  }
}

/** A program by its options. It is a tree if they have `stages`, and separate if they have `blocks`. */
export function planted(options, seed = 1) {
  const draft = new Draft(randomNumbers(seed));
  const write = options.stages ? tree : options.blocks ? knapsacks : transport;
  write(draft, { scenarios: 8, plants: 3, towns: 4, integer: false, ...options });
  return draft.build(options);
}

export const KINDS = ['plain', 'copies', 'sums', 'linking', 'short', 'cvar', 'tree', 'separate', 'mixed'];

/** Options for a small program of some kind. */
export function drawOptions(kind, seed) {
  const { any, whole } = new Draft(randomNumbers(seed + 1e6));
  const coin = () => any([false, true]);
  const common = { maximize: coin(), shuffle: true };
  if (kind === 'tree')
    return {
      ...common,
      stages: 2 + whole(3),
      branches: 2,
      reservoirs: whole(2),
      forks: whole(4),
      shuffle: whole(4) > 1,
    };
  if (kind === 'separate') return { ...common, blocks: 1 + whole(5), integer: coin() };
  const has = (feature) => kind === feature || (kind === 'mixed' && coin());
  const sums = has('sums');
  const tail = { alpha: any([0.25, 0.5, 0.9]), weight: any([0.25, 0.5, 1]), named: coin(), whole: coin() };
  return {
    ...common,
    scenarios: 1 + whole(6),
    plants: 1 + whole(2),
    towns: 1 + whole(3),
    firm: whole(5) === 1,
    varied: coin(),
    integer: whole(8) === 1,
    copies: has('copies') && any(['star', 'chain', 'master', 'ring']),
    scaled: coin(),
    sums: sums && whole(4) > 1,
    total: sums && whole(4) > 1,
    limits: has('linking') ? whole(2) : 0,
    cvar: has('cvar') && { ...tail, offset: coin(), floor: any([-Infinity, -Infinity, 0, 300]), unit: any([1, 8]) },
    ...(kind === 'short' && { shortLimits: whole(2), onShips: coin(), plants: 4, towns: 2 + whole(4) }),
  };
}
