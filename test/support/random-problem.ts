import { Triplets } from '../../src/sparse/triplets.js';

/** Seeded choices, from a linear congruential generator whose output is scrambled. */
export function dice(seed) {
  let state = seed >>> 0;
  const uniform = () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    const mixed = Math.imul(state ^ (state >>> 15), 0x2c1b3c6d);
    return ((mixed ^ (mixed >>> 13)) >>> 0) / 2 ** 32;
  };
  const between = (low, high) => low + Math.floor(uniform() * (high - low + 1));
  const shuffled = (items) =>
    items
      .map((item) => [uniform(), item])
      .sort(([a], [b]) => a - b)
      .map(([, item]) => item);
  return { between, shuffled, chance: (p) => uniform() < p, pick: (items) => items[between(0, items.length - 1)] };
}

export const list = (length, make) => Array.from({ length }, (_, k) => make(k));

export function sparse(dense, columns, keepZeros = false) {
  const entries = new Triplets();
  dense.forEach((row, i) =>
    row.forEach((value, j) => value !== undefined && (keepZeros || value !== 0) && entries.add(i, j, value)),
  );
  return entries.toMatrix(dense.length, columns);
}

/**
 * A problem from its plain form. A column is `{ cost, lower, upper, integer }`, a row `{ lower, upper, x, y }` with dense
 * coefficients, and a factor `{ targets, outcomes: [{ weight, values }] }`, where a missing value keeps the base.
 */
export function toProblem({ sense = 'minimize', constant = 0, x, y, firstRows = [], rows, factors = [], quadratic }) {
  const stage = (columns, stageRows, key, rowPrefix) => ({
    columnNames: list(columns.length, (j) => `${key}${j}`),
    rowNames: list(stageRows.length, (i) => `${rowPrefix}${i}`),
    cost: Float64Array.from(columns, ({ cost }) => cost),
    columnLower: Float64Array.from(columns, ({ lower = 0 }) => lower),
    columnUpper: Float64Array.from(columns, ({ upper = Infinity }) => upper),
    rowLower: Float64Array.from(stageRows, ({ lower = -Infinity }) => lower),
    rowUpper: Float64Array.from(stageRows, ({ upper = Infinity }) => upper),
    matrix: sparse(
      stageRows.map((row) => row[key]),
      columns.length,
    ),
    ...(columns.some(({ integer }) => integer) && { integer: Uint8Array.from(columns, ({ integer }) => +!!integer) }),
  });
  const total = (outcomes) => outcomes.reduce((sum, { weight }) => sum + weight, 0);
  return {
    name: 'test',
    sense,
    constant,
    first: stage(x, firstRows, 'x', 'a'),
    second: { ...stage(y, rows, 'y', 'r'), ...(quadratic && { quadratic: sparse(quadratic, y.length) }) },
    technology: sparse(
      rows.map((row) => row.x),
      x.length,
    ),
    factors: factors.map(({ targets, outcomes }, f) => ({
      kind: 'discrete',
      name: `f${f}`,
      targets: targets.map((target) => ({ row: -1, column: -1, ...target })),
      probabilities: Float64Array.from(outcomes, ({ weight }) => weight / total(outcomes)),
      outcomes: sparse(
        outcomes.map(({ values }) => values),
        targets.length,
        true,
      ),
    })),
  };
}

/** Order x at 1, and buy what a demand of 10, 20 or 40 still needs at 3: 26 at best, for an order of 20. */
export const newsvendor = (changes = {}) => ({
  x: [{ cost: 1 }],
  y: [{ cost: 3 }],
  rows: [{ lower: 0, x: [1], y: [1] }],
  factors: [
    {
      targets: [{ kind: 'rhs', row: 0 }],
      outcomes: [
        { weight: 5, values: [10] },
        { weight: 4, values: [20] },
        { weight: 1, values: [40] },
      ],
    },
  ],
  ...changes,
});

/**
 * A small model in plain form. Its small whole numbers make it degenerate. It is built around a point, loosely enough
 * that a good share are infeasible or unbounded. `kind` is `linear`, `integer`, `binary`, `mixed` or `quadratic`.
 */
export function randomModel(seed, kind = 'linear') {
  const d = dice(seed);
  const sign = d.chance(0.3) ? -1 : 1;
  const open = d.pick([0, 0, 0.2, 0.4, 0.9]);
  const column = () => {
    const at = d.between(-2, 4);
    const [lower, upper] = d.chance(0.1) ? [at, at] : [at - d.between(0, 4), at + d.between(0, 5)];
    return {
      at,
      cost: d.between(-4, 6) * sign,
      lower: d.chance(open / 2) ? -Infinity : lower,
      upper: d.chance(open) ? Infinity : upper,
    };
  };
  const whole = (c) => ({ ...c, integer: true, lower: Math.max(c.lower, -6), upper: Math.min(c.upper, 9) });
  const wholeOrOpen = (c) => (d.chance(0.1) ? { ...c, integer: true } : whole(c));
  const x = list(d.between(1, 4), column).map((c) => {
    if (kind === 'binary') return { ...c, at: d.between(0, 1), lower: 0, upper: 1, integer: true };
    if (kind === 'mixed') return d.chance(0.35) ? wholeOrOpen(c) : c;
    return kind === 'integer' && d.chance(0.7) ? whole(c) : c;
  });
  const y = list(d.between(1, 5), column).map((c, j) => {
    if (kind === 'mixed') return j === 0 || d.chance(0.6) ? wholeOrOpen(c) : c;
    return kind === 'binary' && d.chance(0.6) ? whole(c) : c;
  });
  const entries = (columns) => columns.map(() => (d.chance(0.6) ? d.between(-3, 3) : 0));
  const row = (ys) => {
    const coefficients = { x: entries(x), y: entries(ys) };
    const miss = d.chance(0.2) ? d.between(-12, 12) : 0;
    const at = [...x, ...ys].reduce((sum, c, k) => sum + c.at * [...coefficients.x, ...coefficients.y][k], miss);
    const [lower, upper] = [at - d.between(0, 6) / 2, at + d.between(0, 6) / 2];
    const sides = d.pick([{ lower }, { upper }, { lower }, { upper }, { lower, upper }, { lower: at, upper: at }]);
    return { lower: -Infinity, upper: Infinity, ...sides, ...coefficients };
  };
  const firstRows = list(d.between(0, 2), () => row([]));
  const rows = list(d.between(0, 4), () => row(y));
  // Penalised slacks give some rows complete recourse.
  const slackShare = d.pick([0, 0.5, 1]);
  rows.forEach((chosen) => {
    for (const entry of d.chance(slackShare) ? [1, -1] : []) {
      y.push({ cost: d.between(3, 12) * sign, lower: 0, upper: Infinity });
      for (const other of rows) other.y.push(other === chosen ? entry : 0);
    }
  });
  const model = { sense: sign > 0 ? 'minimize' : 'maximize', constant: d.between(-1, 1) * 10, x, y, firstRows, rows };
  const root = list(d.between(1, 3), () => entries(y));
  const square = (i, j) => sign * root.reduce((sum, line) => sum + line[i] * line[j], 0);
  const quadratic = kind === 'quadratic' ? list(y.length, (i) => list(y.length, (j) => square(i, j))) : undefined;
  return { ...model, quadratic, factors: randomFactors(d, model) };
}

export function randomFactors(d, { x, y, rows }) {
  const places = [];
  const place = (kind, row, column, base) => Number.isFinite(base) && places.push({ kind, row, column, base });
  rows.forEach(({ lower, upper, ...row }, i) => {
    if (lower < upper && Number.isFinite(upper - lower)) {
      place('rowLower', i, -1, lower);
      place('rowUpper', i, -1, upper);
    } else place('rhs', i, -1, Number.isFinite(lower) ? lower : upper);
    x.forEach((_, j) => d.chance(0.3) && place('technology', i, j, row.x[j]));
    y.forEach((_, j) => d.chance(0.1) && place('recourse', i, j, row.y[j]));
  });
  y.forEach(({ cost, lower, upper }, j) => {
    if (d.chance(0.3)) place('cost', -1, j, cost);
    if (d.chance(0.3) && upper - lower > 1) place('columnLower', -1, j, lower);
    if (d.chance(0.3) && upper - lower > 1) place('columnUpper', -1, j, upper);
  });
  // Models in which only right-hand sides vary, over many scenarios, are those that share bases.
  const sidesOnly = d.chance(0.3);
  const pool = d.shuffled(places.filter(({ kind }) => !sidesOnly || kind === 'rhs' || kind === 'technology'));
  return list(d.between(0, 3), () => {
    const chosen = pool.splice(0, d.between(1, 3));
    const outcome = (k) => ({
      weight: k > 0 && d.chance(0.1) ? 0 : d.between(1, 5),
      values: chosen.map(({ base }) => (d.chance(0.2) ? undefined : base + d.between(-2, 2) / 2)),
    });
    return {
      targets: chosen.map(({ kind, row, column }) => ({ kind, row, column })),
      outcomes: list(d.between(1, sidesOnly ? 6 : 3), outcome),
    };
  });
}

/** The same model with its rows permuted, rescaled and one repeated, and its outcomes permuted and one split in two. */
export function disguise(model, seed) {
  const d = dice(seed);
  const sources = d.shuffled([
    ...model.rows.keys(),
    ...(model.rows.length > 0 ? [d.between(0, model.rows.length - 1)] : []),
  ]);
  const scales = sources.map(() => 10 ** d.between(-3, 3));
  const scaled = ({ lower, upper, x, y }, scale) => ({
    lower: lower * scale,
    upper: upper * scale,
    x: x.map((value) => value * scale),
    y: y.map((value) => value * scale),
  });
  const factors = model.factors.map(({ targets, outcomes }) => {
    const copies = targets.flatMap((target, from) =>
      target.row < 0
        ? [{ target, from, scale: 1 }]
        : sources.flatMap((source, row) =>
            source === target.row ? [{ target: { ...target, row }, from, scale: scales[row] }] : [],
          ),
    );
    const half = { ...outcomes[0], weight: outcomes[0].weight / 2 };
    return {
      targets: copies.map(({ target }) => target),
      outcomes: d.shuffled([half, half, ...outcomes.slice(1)]).map(({ weight, values }) => ({
        weight,
        values: copies.map(({ from, scale }) => (values[from] === undefined ? undefined : values[from] * scale)),
      })),
    };
  });
  return {
    ...model,
    firstRows: d.shuffled([...model.firstRows, ...model.firstRows]).map((row) => scaled(row, 10 ** d.between(-3, 3))),
    rows: sources.map((source, row) => scaled(model.rows[source], scales[row])),
    factors: d.shuffled(factors),
  };
}
