import type { LinearProgram } from '../../model/linear-program.js';
import type { LpLimits, LpSolution, LpSolver } from '../backend.js';
import { MutableProgram } from '../mutable-program.js';

/** Solves a program from nothing. */
export type SolveOnce = (program: LinearProgram, limits: LpLimits) => LpSolution | Promise<LpSolution>;

/** Makes a persistent solver of a function that keeps no state: it holds the data and hands over all of it each time. */
export function oneShotSolver(program: LinearProgram, solveOnce: SolveOnce): LpSolver {
  let data: MutableProgram | undefined = new MutableProgram(program);
  const live = (): MutableProgram => {
    if (!data) throw new Error('The program has been disposed');
    return data;
  };
  return {
    setColumnBounds(columns, lower, upper) {
      live().setColumnBounds(columns, lower, upper);
    },
    setRowBounds(rows, lower, upper) {
      live().setRowBounds(rows, lower, upper);
    },
    setCosts(columns, costs) {
      live().setCosts(columns, costs);
    },
    setCoefficients(rows, columns, values) {
      live().setCoefficients(rows, columns, values);
    },
    addRows(matrix, lower, upper) {
      live().addRows(matrix, lower, upper);
    },
    deleteRows(rows) {
      live().deleteRows(rows);
    },
    solve: (limits = {}) => solveOnce(live().current, limits),
    dispose() {
      data = undefined;
    },
  };
}
