// Writes programs as the lone files that planners have.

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
