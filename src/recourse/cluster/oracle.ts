import type { LpBackend } from '../../lp/backend.js';
import { InputError } from '../../model/errors.js';
import type { OracleSpec, RecourseOracle } from '../oracle.js';

export const createClusterOracle: (spec: OracleSpec, url: string, backend: LpBackend, builtIn: boolean) => Promise<RecourseOracle> = () =>
  Promise.reject(new InputError('The option redis is not supported.'));
