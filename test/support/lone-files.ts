// Writes programs as the lone files that planners have.
import { nodePlatform } from '../../src/platform/node.js';
import { settle } from '../../src/solve/options.js';
import { solveProgram } from '../../src/solve/program.js';
import { Triplets } from '../../src/sparse/triplets.js';

/** Seeded numbers in [0, 1). */
export function randomNumbers(seed) {
  let state = (seed * 7919 + 104729) % 2147483647;
  const next = () => (state = (state * 48271) % 2147483647) / 2147483647;
  for (let k = 0; k < 5; k++) next();
  return next;
}

function permutation(count, random) {
  const order = Int32Array.from({ length: count }, (_, k) => k);
  for (let k = random ? count - 1 : 0; k > 0; k--) {
    const other = Math.floor(random() * (k + 1));
    [order[k], order[other]] = [order[other], order[k]];
  }
  return order;
}

const signed = (value) => (value < 0 ? `- ${-value}` : `+ ${value}`);
const side = (value) => (Number.isFinite(value) ? value : value > 0 ? '+inf' : '-inf');

/** A program in the LP format. With `random`, its rows and columns come in a random order, under meaningless names. */
export function lpText(program, random?) {
  const { cost, columnLower, columnUpper, rowLower, rowUpper, matrix, integer, quadratic, constant = 0 } = program;
  const [columns, rows] = [matrix.columns, matrix.rows].map((count) => permutation(count, random));
  const names = new Array(columns.length);
  columns.forEach((column, k) => (names[column] = (!random && program.columnNames?.[column]) || `v${k}`));
  const termsOf = ({ starts, indices, values }, row, suffix = '') =>
    Array.from(permutation(starts[row + 1] - starts[row], random), (k) => {
      return `${signed(values[starts[row] + k])} ${names[indices[starts[row] + k]]}${suffix}`;
    }).join(' ');
  const lines = [program.sense === 'maximize' ? 'Maximize' : 'Minimize', ` obj: ${signed(constant)}`];
  for (const j of columns) lines.push(` ${signed(cost[j])} ${names[j]}`);
  if (quadratic)
    lines.push(` + [ ${Array.from(columns, (j) => termsOf(quadratic, j, ` * ${names[j]}`)).join(' ')} ] / 2`);
  lines.push('Subject To');
  rows.forEach((i, k) => {
    const [lower, upper, terms] = [rowLower[i], rowUpper[i], termsOf(matrix, i) || `0 ${names[0]}`];
    const label = ` ${(!random && program.rowNames?.[i]) || `r${k}`}:`;
    if (lower === upper) lines.push(`${label} ${terms} = ${lower}`);
    else if (upper === Infinity) lines.push(`${label} ${terms} >= ${side(lower)}`);
    else lines.push(`${label} ${lower > -Infinity ? `${lower} <= ` : ''}${terms} <= ${upper}`);
  });
  lines.push('Bounds');
  for (const j of columns) {
    if (columnLower[j] !== 0 || columnUpper[j] < Infinity)
      lines.push(` ${side(columnLower[j])} <= ${names[j]} <= ${side(columnUpper[j])}`);
  }
  lines.push('General', ...[...columns].filter((j) => integer?.[j]).map((j) => ` ${names[j]}`), 'End', '');
  return lines.join('\n');
}

/**
 * A program whose `linking` first columns, `x0` on, join some blocks. Each of `blocks` is the number of a shape, whose
 * size `sizeOf` gives. Blocks of one shape differ in their sides and in a weight on their costs. Any x is feasible unless
 * `firm` is set, which takes away the columns that make up for a shortfall.
 */
export function plantedProgram(seed, blocks, { linking = 3, sizeOf = (shape) => 4 + 2 * shape, firm = false } = {}) {
  const random = randomNumbers(seed);
  const [columns, rows, entries] = [[], [], new Triplets()];
  const whole = (draw, most) => 1 + Math.floor(draw() * most);
  for (let j = 0; j < linking; j++) {
    columns.push({ name: `x${j}`, cost: whole(random, 3) * blocks.length, upper: 60 });
    entries.add(0, j, 1);
  }
  rows.push({ name: 'budget', lower: -Infinity, upper: 50 * linking });
  blocks.forEach((shape, block) => {
    const [draw, size, weight] = [randomNumbers(1000 * seed + shape), sizeOf(shape), whole(random, 4) / 2];
    const [supply, demand] = [rows.length, rows.length + linking];
    for (let j = 0; j < linking; j++) {
      entries.add(rows.length, j, -1);
      rows.push({ name: `supply_${block}_${j}`, lower: -Infinity, upper: 0 });
    }
    for (let i = 0; i < size; i++) {
      const amount = (whole(random, 40) * linking) / size / 2;
      rows.push({ name: `demand_${block}_${i}`, lower: amount, upper: [amount, amount + 1, Infinity][i % 3] });
      for (const j of new Set([0, i % linking, whole(draw, linking) - 1])) {
        entries.add(supply + j, columns.length, 1);
        entries.add(demand + i, columns.length, whole(draw, 2));
        columns.push({
          name: `y_${block}_${i}_${j}`,
          cost: weight * whole(draw, 9),
          upper: j ? whole(draw, 20) : Infinity,
        });
      }
      if (firm) continue;
      entries.add(demand + i, columns.length, 1);
      columns.push({ name: `short_${block}_${i}`, cost: weight * 30, upper: Infinity });
    }
  });
  const vector = (items, key) => Float64Array.from(items, (item) => item[key] ?? 0);
  return {
    name: 'planted',
    sense: 'minimize',
    constant: 7,
    columnNames: columns.map(({ name }) => name),
    rowNames: rows.map(({ name }) => name),
    cost: vector(columns, 'cost'),
    columnLower: vector(columns, 'lower'),
    columnUpper: vector(columns, 'upper'),
    rowLower: vector(rows, 'lower'),
    rowUpper: vector(rows, 'upper'),
    matrix: entries.toMatrix(rows.length, columns.length),
  };
}

/** Solves a program in one piece. */
export const solveWhole = (program) => solveProgram(program, settle({}), nodePlatform);

export const wholeValue = async (program) => (await solveWhole(program)).objective;
