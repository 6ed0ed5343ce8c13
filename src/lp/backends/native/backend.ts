import type { LinearProgram } from '../../../model/linear-program.js';
import type { LpLimits, LpSolver } from '../../backend.js';
import { sweepsNodes } from './node-types.js';
import type { Addon, NativeBackend } from './types.js';
import { cancellable } from './types.js';

/** A program with fewer rows, columns and entries than this is solved on the calling thread, as it takes only a moment. */
const FOREGROUND_SIZE = 4000;
/** And so is one whose size, times the pivots that it is likely or allowed to take, is below this. */
const FOREGROUND_WORK = 1e7;

/** The dual simplex of native/, as the addon or as WebAssembly. */
export function simplexBackend(name: 'native' | 'wasm', addon: Addon): NativeBackend {
  return {
    name,
    capabilities: { rays: true, basis: true, integer: false, quadratic: false },
    create: (program, { thetas = 0 } = {}) => createSolver(addon, program, thetas),
    Sweep: addon.Sweep,
    Barrier: addon.Barrier,
    PieceSweep: addon.PieceSweep,
    ...(sweepsNodes(addon) && { NodeSweep: addon.NodeSweep }),
  };
}

function createSolver(addon: Addon, program: LinearProgram, thetas: number): LpSolver {
  if (program.integer?.includes(1) || program.quadratic)
    throw new Error('The native and wasm backends solve only linear programs');
  const solver = new addon.Solver(program, thetas);
  let rows = program.matrix.rows;
  let entries = program.matrix.values.length;
  return {
    setColumnBounds: solver.setColumnBounds.bind(solver),
    setRowBounds: solver.setRowBounds.bind(solver),
    setCosts: solver.setCosts.bind(solver),
    setCoefficients: solver.setCoefficients.bind(solver),
    getBasis: solver.getBasis.bind(solver),
    setBasis: solver.setBasis.bind(solver),
    dispose: solver.dispose.bind(solver),
    addRows(matrix, lower, upper) {
      solver.addRows(matrix, lower, upper);
      rows += matrix.rows;
      entries += matrix.values.length;
    },
    deleteRows(deleted) {
      solver.deleteRows(deleted);
      // An estimate is enough: it only chooses the thread.
      entries *= 1 - deleted.length / Math.max(1, rows);
      rows -= deleted.length;
    },
    solve({ timeLimit = Infinity, signal, cutoff = Infinity, pivotLimit = Infinity }: LpLimits = {}) {
      const seconds = signal?.aborted ? 0 : Math.max(0, timeLimit);
      const size = rows + program.cost.length + entries;
      if (size < FOREGROUND_SIZE || size * Math.min(pivotLimit, rows + program.cost.length) < FOREGROUND_WORK)
        return solver.solve(seconds, cutoff, pivotLimit);
      return cancellable(solver.solveInBackground(seconds, cutoff, pivotLimit), solver, signal);
    },
  };
}
