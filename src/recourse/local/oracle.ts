import type { LpBackend } from '../../lp/backend.js';
import { isNative } from '../../lp/backends/native/types.js';
import type { OracleSpec, RecourseOracle } from '../oracle.js';
import { openByShape } from '../shapes/oracle.js';
import { createFunctionOracle } from './function-oracle.js';
import { createLpOracle } from './lp-oracle.js';
import { NativeOracle } from './native-oracle.js';

/** The best oracle that starts no worker itself. Only `native` and `wasm` make use of `threads`. */
export function createLocalOracle(spec: OracleSpec, backend: LpBackend, threads: number, share = 1): RecourseOracle {
  if (spec.problem.recourse) return createFunctionOracle(spec, spec.problem.recourse);
  return openByShape(spec, threads, (own, allowed) =>
    isNative(backend) ? new NativeOracle(own, backend, allowed, share) : createLpOracle(own, backend),
  );
}
