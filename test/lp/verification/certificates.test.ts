import { describe, expect, it } from 'vitest';
import {
  dualObjective,
  Rejection,
  verifyDualRay,
  verifyOptimum,
  verifyPrimalRay,
} from '../../../src/lp/verification/certificates.js';
import { fromDense, numbers } from '../../../src/lp/conformance/dense.js';

const INF = Infinity;

describe('certificates', () => {
  it('weighs each multiplier by the side that its sign selects, and skips zeros', () => {
    const program = fromDense({
      cost: [0, 0],
      rows: [
        [1, [1, 1], 2],
        [-INF, [1, 0], INF],
      ],
      bounds: [
        [3, 4],
        [5, 6],
      ],
    });
    expect(dualObjective(program, numbers(-1, 0), numbers(10, -100))).toBe(-2 + 30 - 600);
  });

  const units = [1e-9, 1, 1e9];
  it.each(units.flatMap((row) => units.map((column) => [row, column])))(
    'gives the same verdicts with a row times %d and a column times %d',
    (row, column) => {
      const program = fromDense({
        cost: [-2 * column, -3, 1],
        rows: [
          [-INF, [row * column, row, 0], 4 * row],
          [-INF, [column, 3, 0], 6],
          [0, [0, 0, 1], 0],
          [-INF, [column, 0, 1], 9],
        ],
      });
      const passes = ([x, y, z], [first, second]) =>
        !(verifyOptimum(program, numbers(x / column, y, z), numbers(first / row, second, 0, 0)) instanceof Rejection);
      expect(passes([3, 1, 0], [-1.5, -0.5])).toBe(true);
      expect(passes([3 + 1e-13, 1, 1e-16], [-1.5 + 1e-13, -0.5])).toBe(true);
      expect(passes([3 + 1e-6, 1, 0], [-1.5, -0.5])).toBe(false);
      expect(passes([3 - 1e-6, 1, 0], [-1.5, -0.5])).toBe(false);
      expect(passes([3, 1, 0], [-1.5 + 1e-6, -0.5])).toBe(false);
    },
  );

  it('returns exact zeros for noise that points at a missing side', () => {
    const program = fromDense({
      cost: [1],
      rows: [
        [1, [1], INF],
        [0, [1], INF],
      ],
      bounds: [[-INF, INF]],
    });
    expect(verifyOptimum(program, numbers(1), numbers(1 + 1e-13, -1e-13))).toMatchObject({
      duals: numbers(1 + 1e-13, 0),
      reducedCosts: numbers(0),
    });
  });

  it('lets no huge dual excuse a cost that could still fall', () => {
    const dependent = fromDense({
      cost: [-1, 0],
      rows: [
        [0, [1, -1], 0],
        [0, [1, -1], 0],
      ],
    });
    expect(verifyOptimum(dependent, numbers(0, 0), numbers(1e12, -1e12))).toBeInstanceOf(Rejection);
    const penalised = fromDense({
      cost: [-1, 1e11],
      rows: [
        [0, [0, 1], INF],
        [-INF, [1, -1], 1],
      ],
    });
    expect(verifyOptimum(penalised, numbers(0, 0), numbers(1e11, 0))).toBeInstanceOf(Rejection);
  });

  it('rejects a dual ray that a small entry lets a column escape', () => {
    const rows = [
      [1, [1, 1e-13], INF],
      [-INF, [1, 0], 0],
    ];
    expect(verifyDualRay(fromDense({ cost: [0, 0], rows }), numbers(1, -1))).toBeInstanceOf(Rejection);
    const boxed = fromDense({
      cost: [0, 0],
      rows,
      bounds: [
        [0, INF],
        [0, 1],
      ],
    });
    expect(verifyDualRay(boxed, numbers(1, -1))).not.toBeInstanceOf(Rejection);
  });

  it('rejects a primal ray that a small entry blocks, that curves, or that is zero', () => {
    const open = { cost: [-1], rows: [] };
    expect(verifyPrimalRay(fromDense(open), numbers(1))).toEqual(numbers(1));
    expect(verifyPrimalRay(fromDense(open), numbers(0))).toBeInstanceOf(Rejection);
    expect(verifyPrimalRay(fromDense({ ...open, rows: [[-INF, [1e-13], 1]] }), numbers(1))).toBeInstanceOf(Rejection);
    expect(verifyPrimalRay(fromDense({ ...open, quadratic: [[1e-13]] }), numbers(1))).toBeInstanceOf(Rejection);
  });
});
