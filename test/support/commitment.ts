import { dice, list, toProblem } from './random-problem.js';

/** Units are switched on by the hour, at a price for each start. Their output has a floor, a ceiling and a ramp. */
export function commitment(units, hours) {
  const d = dice(8);
  const plants = list(units, () => ({ size: d.between(20, 60), price: d.between(2, 9), start: d.between(30, 200) }));
  const cells = units * hours;
  const plantOf = (j) => plants[Math.floor((j % cells) / hours)];
  const x = list(2 * cells, (j) => ({
    cost: j < cells ? 2 * plantOf(j).size : plantOf(j).start,
    upper: 1,
    integer: true,
  }));
  const y = list(cells + hours, (j) => ({ cost: j < cells ? plantOf(j).price : 100 }));
  const dense = (columns, entries) => columns.map((_, j) => entries[j] ?? 0);
  const rows = list(hours, (h) => ({ lower: 0, x: dense(x, {}), y: y.map((_, j) => Number(j % hours === h)) }));
  const firstRows = [];
  for (let j = 0; j < cells; j++) {
    const before = j % hours > 0 ? { [j - 1]: -1 } : {};
    rows.push({ upper: 0, x: dense(x, { [j]: -plantOf(j).size }), y: dense(y, { [j]: 1 }) });
    rows.push({ upper: plantOf(j).size / 2, x: dense(x, {}), y: dense(y, { ...before, [j]: 1 }) });
    firstRows.push({ upper: 0, x: dense(x, { ...before, [j]: 1, [cells + j]: -1 }) });
  }
  const outcomes = list(3, () => ({ weight: 1, values: list(hours, () => units * d.between(5, 18)) }));
  return toProblem({
    x,
    y,
    rows,
    firstRows,
    factors: [{ targets: list(hours, (row) => ({ kind: 'rhs', row })), outcomes }],
  });
}
