// Solves off the page's thread. A message is a job, or "cancel".
import { glpkBackend, solve } from 'lshaped';
import { buildProblem } from './model.js';

const METHODS = { textbook: { cuts: 'single', stabilization: 'none' }, default: {} };
let controller;
let glpk;

/** glpk.js is GPL-3.0, so lshaped leaves it to the application to import it. */
const loadGlpk = () => (glpk ??= import('glpk.js').then(async ({ default: GLPK }) => glpkBackend(await GLPK())));

self.onmessage = async ({ data }) => {
  if (data === 'cancel') return controller?.abort();
  controller = new AbortController();
  try {
    const result = await solve(await buildProblem(data.scenarios, data.levels), {
      ...METHODS[data.method],
      backend: data.backend === 'glpk' ? await loadGlpk() : data.backend,
      signal: controller.signal,
      onProgress: (progress) => self.postMessage({ progress }),
    });
    self.postMessage({ result });
  } catch (error) {
    self.postMessage({ error: error.message });
  }
};
