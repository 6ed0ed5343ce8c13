import { dice, list, toProblem } from './random-problem.js';

/** Three plants serve three markets with the given numbers of demand levels, and one yield is random. */
export function transport(...levels) {
  const d = dice(3);
  const arcs = list(9, (k) => ({ plant: k % 3, market: Math.floor(k / 3) }));
  const random = (target, count, value) => ({
    targets: [target],
    outcomes: list(count, () => ({ weight: d.between(1, 9), values: [value()] })),
  });
  return toProblem({
    x: list(3, () => ({ cost: 2 })),
    y: [...arcs.map(() => ({ cost: d.between(1, 9) })), ...list(3, () => ({ cost: 30 }))],
    rows: [
      ...list(3, (i) => ({
        upper: 0,
        x: list(3, (j) => -(i === j)),
        y: [...arcs.map(({ plant }) => +(plant === i)), 0, 0, 0],
      })),
      ...list(3, (i) => ({
        lower: 0,
        x: [0, 0, 0],
        y: [...arcs.map(({ market }) => +(market === i)), ...list(3, (j) => +(i === j))],
      })),
    ],
    factors: [
      ...levels.map((count, k) => random({ kind: 'rhs', row: 3 + k }, count, () => d.between(0, 100) / 10)),
      random({ kind: 'technology', row: 0, column: 0 }, 2, () => -d.between(5, 15) / 10),
    ],
  });
}
