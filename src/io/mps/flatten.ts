import { findFootprints, restrict } from '../../model/templates/padding.js';
import { ownShapes } from '../../model/templates/shapes.js';
import { deterministicEquivalent } from '../../model/derived/extensive.js';
import { lower } from '../../model/linking/lower.js';
import { expectationRows } from '../../model/linking/rows.js';
import type { Problem } from '../../model/problem.js';
import { countScenarios } from '../../model/scenarios.js';
import { emptyMatrix, indicesWhere, pick, pickRows } from '../../sparse/matrix.js';

/**
 * The deterministic equivalent of scenarios with their own shapes or with linking rows, as a problem with only a first stage. Rows and
 * columns keep their own names if no two are the same. Otherwise, those of each scenario end in its `suffix`.
 */
export function flatten(given: Problem, suffix: (scenario: number) => string): Problem {
  const problem = given.linking?.length ? lower(given).problem : given;
  const across = expectationRows(problem);
  // A linking row is written once, at the end, and not as the free row that it leaves in each scenario.
  const written = Array.from(problem.first.rowNames, () => true);
  const { name, sense, constant, sample, first, second } = problem;
  const [footprints, shapeOf] = [findFootprints(problem), ownShapes(problem)];
  const [columnNames, rowNames] = (['column', 'row'] as const).map((what) => {
    const [places, key] = [`${what}s`, `${what}Names`] as const;
    const lists = Array.from({ length: countScenarios(problem) }, (_, scenario) => {
      const shape = shapeOf(scenario);
      const own = new Map(Array.from(shape[places], (place, k) => [place, shape[key][k]]));
      const kept = footprints?.distinct[footprints.of[scenario]][places] ?? second[key].keys();
      const isOwn = (place: number): boolean => what === 'column' || written[written.push(!across.includes(place)) - 1];
      return [...kept].filter(isOwn).map((place) => own.get(place) ?? second[key][place]);
    });
    const last = what === 'row' ? across.map((row) => second.rowNames[row]) : [];
    const plain = [first[key], ...lists, last].flat();
    if (new Set(plain).size === plain.length) return plain;
    return [first[key], ...lists.map((list, scenario) => list.map((one) => one + suffix(scenario))), last].flat();
  });
  const none = new Int32Array(0);
  const whole = { ...deterministicEquivalent(problem), columnNames };
  const rows = indicesWhere(whole.rowLower.length, (row) => written.at(row) ?? true);
  return {
    name,
    sense,
    constant,
    sample,
    first: {
      ...whole,
      rowNames,
      rowLower: pick(whole.rowLower, rows),
      rowUpper: pick(whole.rowUpper, rows),
      matrix: pickRows(whole.matrix, rows),
    },
    second: restrict(second, { rows: none, columns: none }),
    technology: emptyMatrix(0, columnNames.length),
    factors: [],
  };
}
