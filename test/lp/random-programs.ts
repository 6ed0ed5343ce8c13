import fc from 'fast-check';
import { at, denseMatrix, numbers } from '../../src/lp/conformance/dense.js';

const small = fc.integer({ min: -4, max: 4 });
const entry = fc.oneof(
  fc.constant(0),
  small,
  small.map((value) => value / 3),
);
const width = fc.integer({ min: 0, max: 6 });

/** Sides or bounds around a centre: small whole numbers make ties and degeneracy common. */
const interval = fc.tuple(fc.integer({ min: 0, max: 9 }), small, width, width).map(([kind, centre, below, above]) => {
  if (kind === 0) return [-Infinity, Infinity];
  if (kind === 1) return [centre, centre];
  if (kind <= 3) return [-Infinity, centre + above];
  if (kind <= 5) return [centre - below, Infinity];
  return kind === 6 ? [0, Infinity] : [centre - below, centre + above];
});

const index = fc.nat(1000);
const exponent = fc.integer({ min: -5, max: 5 });

/** A dense program, the powers of ten that rescale it, and edits of it. */
export const scenarios = fc.integer({ min: 1, max: 7 }).chain((count) => {
  const each = (arbitrary) => fc.array(arbitrary, { minLength: count, maxLength: count });
  const row = fc.record({ entries: each(entry), sides: interval, exponent });
  return fc.record({
    cost: each(small),
    bounds: each(interval),
    rows: fc.array(row, { maxLength: 7 }),
    columnExponents: each(exponent),
    costExponent: exponent,
    edits: fc.array(
      fc.record({
        kind: fc.constantFrom('bounds', 'sides', 'cost', 'entry', 'add', 'delete'),
        rowIndex: index,
        columnIndex: index,
        value: small,
        row,
      }),
      { maxLength: 5 },
    ),
  });
});

/** The program of a scenario and its edits, in the given units or in the rescaled ones. */
export function inUnits(scenario, rescaled: boolean) {
  const power = (exponent: number) => (rescaled ? 10 ** exponent : 1);
  const columnUnits = scenario.columnExponents.map(power);
  const costUnit = power(scenario.costExponent);
  const rowUnits = scenario.rows.map((row) => power(row.exponent));
  const scaleRow = ({ entries, sides, exponent }) => [
    sides[0] * power(exponent),
    entries.map((value, j) => value * power(exponent) * columnUnits[j]),
    sides[1] * power(exponent),
  ];
  const dense = {
    cost: scenario.cost.map((value, j) => value * costUnit * columnUnits[j]),
    bounds: scenario.bounds.map((pair, j) => pair.map((bound) => bound / columnUnits[j])),
    rows: scenario.rows.map(scaleRow),
  };
  function edit(lp, { kind, rowIndex, columnIndex, value, row }) {
    const [i, j] = [rowIndex % rowUnits.length, columnIndex % columnUnits.length];
    const sides = (unit: number) => row.sides.map((side) => numbers(side * unit));
    if (kind === 'bounds') lp.setColumnBounds(at(j), ...sides(1 / columnUnits[j]));
    else if (kind === 'cost') lp.setCosts(at(j), numbers(value * costUnit * columnUnits[j]));
    else if (kind === 'add' || rowUnits.length === 0) {
      lp.addRows(denseMatrix([scaleRow(row)[1]], columnUnits.length), ...sides(power(row.exponent)));
      rowUnits.push(power(row.exponent));
    } else if (kind === 'sides') lp.setRowBounds(at(i), ...sides(rowUnits[i]));
    else if (kind === 'entry') lp.setCoefficients(at(i), at(j), numbers(value * rowUnits[i] * columnUnits[j]));
    else {
      lp.deleteRows(at(i));
      rowUnits.splice(i, 1);
    }
  }
  return { dense, costUnit, edit };
}
