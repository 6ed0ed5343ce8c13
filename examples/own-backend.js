// A backend of one's own: a textbook simplex method on a dense tableau. It gives only values and duals. lshaped keeps
// the data between solves, finds the rays, and checks each answer before it believes it.
import { fileURLToPath } from 'node:url';
import { oneShotSolver, readModel, solve } from 'lshaped';
import { checkBackend } from 'lshaped/conformance';

const ZERO = 1e-9;

/** Every finite side and bound as a row `terms'x <= limit`. `row` and `sign` say which dual it counts towards. */
function inequalities({ matrix, rowLower, rowUpper, columnLower, columnUpper }) {
  const all = [];
  const add = (terms, lower, upper, row) => {
    if (upper < Infinity) all.push({ terms, limit: upper, row, sign: -1 });
    if (lower > -Infinity) all.push({ terms: terms.map((term) => -term), limit: -lower, row, sign: 1 });
  };
  for (let i = 0; i < matrix.rows; i++) {
    const terms = Array(matrix.columns).fill(0);
    for (let k = matrix.starts[i]; k < matrix.starts[i + 1]; k++) terms[matrix.indices[k]] = matrix.values[k];
    add(terms, rowLower[i], rowUpper[i], i);
  }
  columnLower.forEach((lower, j) => add(unit(matrix.columns, j), lower, columnUpper[j]));
  return all;
}

const unit = (length, place) => Array.from({ length }, (_, k) => Number(k === place));

function pivot({ rows, objectives, basis }, row, column) {
  rows[row] = rows[row].map((entry) => entry / rows[row][column]);
  for (const other of [...rows, ...objectives]) {
    const factor = other === rows[row] ? 0 : other[column];
    rows[row].forEach((entry, k) => (other[k] -= factor * entry));
  }
  basis[row] = column;
}

/** Pivots by Bland's rule, which cannot cycle. Returns whether the objective has a least value. */
function minimize(tableau, objective, columns) {
  const { rows, basis } = tableau;
  for (;;) {
    const column = objective.findIndex((reducedCost, k) => k < columns && reducedCost < -ZERO);
    if (column < 0) return true;
    const ratio = (i) => rows[i].at(-1) / rows[i][column];
    const blocking = [...rows.keys()].filter((i) => rows[i][column] > ZERO);
    if (blocking.length === 0) return false;
    pivot(tableau, blocking.sort((a, b) => ratio(a) - ratio(b) || basis[a] - basis[b])[0], column);
  }
}

/** The columns are x's positive and negative parts, a slack for each row, and one artificial that loosens every row. */
function simplex(program) {
  const cost = [...program.cost];
  const limits = inequalities(program);
  const [firstSlack, artificial] = [2 * cost.length, 2 * cost.length + limits.length];
  const split = (terms) => [...terms, ...terms.map((term) => -term)];
  const rows = limits.map(({ terms, limit }, i) => [...split(terms), ...unit(limits.length, i), -1, limit]);
  const [looseness, objective] = [unit(artificial + 2, artificial), [...split(cost), ...unit(limits.length + 2)]];
  const tableau = { rows, objectives: [looseness, objective], basis: rows.map((_, i) => firstSlack + i) };

  const worst = [...rows.keys()].sort((a, b) => rows[a].at(-1) - rows[b].at(-1))[0];
  if (rows[worst]?.at(-1) < 0) {
    pivot(tableau, worst, artificial);
    minimize(tableau, looseness, artificial);
    if (-looseness.at(-1) > ZERO) return { status: 'infeasible' };
    const left = tableau.basis.indexOf(artificial);
    if (left >= 0)
      pivot(
        tableau,
        left,
        rows[left].findIndex((entry) => Math.abs(entry) > ZERO),
      );
  }
  if (!minimize(tableau, objective, artificial)) return { status: 'unbounded' };

  const level = (column) => rows[tableau.basis.indexOf(column)]?.at(-1) ?? 0;
  const duals = new Float64Array(program.matrix.rows);
  limits.forEach(({ row, sign }, i) => row === undefined || (duals[row] += sign * objective[firstSlack + i]));
  const values = Float64Array.from(cost, (_, j) => level(j) - level(cost.length + j));
  return { status: 'optimal', objective: -objective.at(-1), values, duals };
}

const backend = {
  name: 'tableau',
  capabilities: { rays: false, basis: false, integer: false, quadratic: false },
  create: (program) =>
    oneShotSolver(program, (current, { signal, timeLimit }) =>
      signal?.aborted || timeLimit <= 0 ? { status: 'stopped' } : simplex(current),
    ),
};

const cases = await checkBackend(backend);
const failures = cases.filter(({ passed }) => !passed);
console.log(`${failures.length} of ${cases.length} conformance cases failed.`);
for (const { name, message } of failures) console.log(`  ${name}: ${message}`);

const result = await solve(await readModel(fileURLToPath(new URL('farmer/farmer', import.meta.url))), { backend });
console.log(`${result.backend}: ${result.status}, ${result.objective.toFixed(0)}`);
