import type * as Glpk from 'glpk.js/node';
import type { LpBackend } from '../../backend.js';
import { importOptional } from '../installation.js';
import { glpkBackend } from './adapter.js';

let loaded: Promise<LpBackend> | undefined;

/**
 * GLPK for Node, on one shared instance. The optional package glpk.js (GPL-3.0) is imported only by this call. In a
 * browser, give an instance of its browser build to `glpkBackend`.
 */
export function loadGlpk(): Promise<LpBackend> {
  loaded ??= (importOptional('glpk.js/node') as Promise<typeof Glpk>)
    .then(async ({ default: load }) => glpkBackend(await load()))
    .catch((error: unknown) => {
      loaded = undefined;
      throw error;
    });
  return loaded;
}
