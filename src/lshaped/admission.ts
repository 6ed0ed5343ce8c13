import { InputError } from '../model/errors.js';
import type { Sense, Stage } from '../model/linear-program.js';
import { hasIntegers } from '../model/linear-program.js';
import type { Problem } from '../model/problem.js';

/** Throws unless the quadratic cost of a minimisation, if it has one, is convex. `sense` is that of the user's model. */
export async function requireConvex({ quadratic, columnNames }: Stage, sense: Sense): Promise<void> {
  if (!quadratic) return;
  const { findConcaveColumn } = await import('../model/convexity.js');
  const column = findConcaveColumn(quadratic);
  if (column === undefined) return;
  const [wanted, verb] = sense === 'minimize' ? ['convex', 'minimised'] : ['concave', 'maximised'];
  throw new InputError(
    `The quadratic cost is not ${wanted}, so it cannot be ${verb}: it curves the wrong way along ${columnNames[column]}.`,
  );
}

/** Throws unless the L-shaped method is exact for the problem. Nothing is ever relaxed silently. */
export function requireDecomposable({ first, second }: Problem): void {
  if (first.quadratic) throw new InputError('A quadratic cost in the first stage needs --method extensive.');
  if (!hasIntegers(second)) return;
  const other = first.columnNames.find(
    (_, j) => !first.integer?.[j] || first.columnLower[j] <= -1 || first.columnUpper[j] >= 2,
  );
  if (other === undefined) return;
  throw new InputError(
    `Integer recourse decomposes only under a binary first stage, and ${other} is not binary. ` +
      'Solve it exactly with --method extensive, or solve its relaxation with --relax.',
  );
}
