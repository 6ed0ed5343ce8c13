import { problemFromMatrices } from '../../src/index.js';
import { deterministicEquivalent } from '../../src/model/derived/extensive.js';

/**
 * Binary columns should split each row's weights evenly, and pay for what they miss by. Plans are easy to find, but with 6
 * rows no search tree proves one optimal in hours. The bound stays at 7, the cost of a fixed column.
 */
export function marketSplit(rows = 6) {
  const columns = 10 * (rows - 1);
  let state = 1;
  const weight = () => (state = (state * 48_271) % 2_147_483_647) % 100;
  const T = Array.from({ length: rows }, () => Array.from({ length: columns }, weight));
  const W = T.map((_, i) => Array.from({ length: 2 * rows + 1 }, (_, j) => Number(j === i) - Number(j === rows + i)));
  const h = T.map((row) => Math.floor(row.reduce((sum, entry) => sum + entry) / 2));
  const problem = problemFromMatrices({
    first: { c: Array(columns).fill(0) },
    second: { q: Array(2 * rows + 1).fill(1), W, T, relations: '=' },
    scenarios: [{ h }],
  });
  const { first, second } = problem;
  return {
    ...problem,
    first: { ...first, columnUpper: first.cost.map(() => 1), integer: new Uint8Array(columns).fill(1) },
    second: { ...second, columnLower: second.cost.map((_, j) => (j === 2 * rows ? 7 : 0)) },
  };
}

export const marketSplitProgram = (rows?: number) => deterministicEquivalent(marketSplit(rows));
