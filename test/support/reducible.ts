import { dice, list, randomModel } from './random-problem.js';

/** A random model with more rows and columns in its second stage, of every kind that the presolve removes. */
export function reducibleModel(seed) {
  const model = structuredClone(randomModel(seed));
  const d = dice(seed ^ 0x5bd1e995);
  const { x, y, rows } = model;
  const sign = model.sense === 'minimize' ? 1 : -1;
  const factor = () => d.pick([-3, -2, -1, -0.5, 0.5, 1, 1, 2]);
  const anyOf = (items) => d.between(0, items.length - 1);
  const at = (j) => y[j].at ?? 0;

  const addColumn = (column, entryIn = () => 0) => {
    rows.forEach((row, i) => row.y.push(entryIn(row, i)));
    return y.push({ at: 0, cost: d.between(-1, 5) * sign, lower: 0, upper: d.pick([3, Infinity]), ...column }) - 1;
  };
  /** A row that the model's hidden point meets, or now and then misses. */
  const addRow = (entries, kind = d.pick(['lower', 'upper', 'both', 'equal']), moving = d.chance(0.3)) => {
    const row = { x: x.map(() => (moving ? d.between(-1, 1) : 0)), y: y.map((_, j) => entries.get(j) ?? 0) };
    const miss = d.chance(0.03) ? d.between(-9, 9) : 0;
    const level =
      miss + x.reduce((sum, c, j) => sum + c.at * row.x[j], 0) + row.y.reduce((sum, a, j) => sum + a * at(j), 0);
    const room = () => (kind === 'equal' ? 0 : d.between(0, 4));
    rows.push({
      ...row,
      lower: kind === 'upper' ? -Infinity : level - room(),
      upper: kind === 'lower' ? Infinity : level + room(),
    });
  };
  const someEntries = () => new Map(list(d.between(1, 3), () => [anyOf(y), factor()]));
  const sparsely = () => (d.chance(0.3) ? factor() : 0);

  const additions = {
    emptyRow: () => addRow(new Map()),
    emptyColumn: () => addColumn({}),
    fixedColumn: () => addColumn({ lower: 0.5, upper: 0.5, at: 0.5 }, sparsely),
    singletonRow: () => addRow(new Map([[anyOf(y), factor()]])),
    ordinaryRow: () => addRow(someEntries(), undefined, false),
    doubleton: () =>
      addRow(
        new Map([
          [anyOf(y), factor()],
          [addColumn({ lower: -4 }, sparsely), factor()],
        ]),
        'equal',
        false,
      ),
    freeSingleton() {
      const entries = someEntries();
      addRow(entries.set(addColumn({ lower: d.pick([-Infinity, -500]), upper: Infinity }), factor()), undefined, false);
    },
    forcingRow() {
      const columns = list(2, () => addColumn({}, sparsely));
      const entry = factor();
      rows.push({
        x: x.map(() => 0),
        y: y.map((_, j) => (columns.includes(j) ? entry : 0)),
        lower: entry < 0 ? 0 : -Infinity,
        upper: entry > 0 ? 0 : Infinity,
      });
    },
    parallelRow() {
      const [source, ratio] = [rows[anyOf(rows)], factor()];
      if (source) addRow(new Map(source.y.map((entry, j) => [j, ratio * entry])), undefined, false);
    },
    parallelColumn() {
      const [source, ratio] = [anyOf(y), factor()];
      addColumn({ cost: ratio * y[source].cost + d.pick([0, 0, 1]) * sign }, (row) => ratio * row.y[source]);
    },
  };
  for (let count = d.between(3, 10); count > 0; count--) d.pick(Object.values(additions))();
  return model;
}
