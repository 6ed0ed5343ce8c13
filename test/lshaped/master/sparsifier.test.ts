import { expect, it } from 'vitest';
import { Sparsifier } from '../../../src/lshaped/master/sparsifier.js';

const within = (lower, upper) =>
  new Sparsifier({ columnLower: new Float64Array(lower), columnUpper: new Float64Array(upper) });
const plain = ({ intercept, columns, slope }) => [intercept, [...columns], [...slope]];

it('takes the nonzeros of one slope among several, however small where a bound is missing', () => {
  const sparsifier = within([0, 0, 0], [Infinity, Infinity, Infinity]);
  const slopes = Float64Array.of(7, 8, 9, 1e-30, 0, -2);
  expect(plain(sparsifier.toCut(1, 5, slopes, 3))).toEqual([5, [0, 2], [1e-30, -2]]);
  expect(plain(sparsifier.toCut(0, 4, slopes, 0))).toEqual([4, [0, 1, 2], [7, 8, 9]]);
});

it('replaces a negligible entry by its least value within the bounds', () => {
  const [tiny, far] = [2 ** -60, 2 ** 20];
  const cut = within([far, 0, 2 * far], [far + 1, 1, 2 * far + 1]).toCut(0, 1, Float64Array.of(tiny, 3, -tiny), 0);
  expect(plain(cut)).toEqual([1 - tiny * far, [1], [3]]);
});
