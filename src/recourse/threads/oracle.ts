import type { LpBackend } from '../../lp/backend.js';
import { createLocalOracle } from '../local.js';
import type { OracleSpec, RecourseOracle } from '../oracle.js';

/** The oracle for one of the package's WebAssembly backends. */
export function createThreadedOracle(spec: OracleSpec, backend: LpBackend, threads: number): RecourseOracle {
  return createLocalOracle(spec, backend, threads);
}
