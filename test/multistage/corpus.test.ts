import { expect, it } from 'vitest';
import { oneShotSolver } from '../../src/index.js';
import { readGraph, solve } from '../../src/multistage.js';
import { plainBackends } from '../../src/platform/node-backends.js';
import { describeLong, describeWithCorpus, multistageCases, relativeError } from '../support/corpus.js';

/** A user's backend at its barest: no bases, no rays, and nothing kept between solves. */
async function bareBackend() {
  const native = await plainBackends.native();
  const solveOnce = async (program, limits) => {
    const solver = native.create(program);
    const { status, objective, values, duals } = await solver.solve(limits);
    solver.dispose();
    return status === 'optimal' ? { status, objective, values, duals } : { status };
  };
  const capabilities = { rays: false, basis: false, integer: false, quadratic: false };
  return { name: 'bare', capabilities, create: (program) => oneShotSolver(program, solveOnce) };
}

/** `runsOf` gives the options under which a case must have its value. */
function checkValues(runsOf) {
  const runs = multistageCases('tree').flatMap((entry) => runsOf(entry).map((options) => [entry.name, options, entry]));
  it.each(runs)('%s has its value under %j', { timeout: 120_000 }, async (_, options, { files, flags, objective }) => {
    const result = await solve(await readGraph(files), {
      ...options,
      ...(options.backend === 'bare' && { backend: await bareBackend() }),
      ...(flags.includes('--cvar') && { cvar: Number(flags[1]), cvarWeight: Number(flags[3]) }),
      relax: flags.includes('--relax'),
      paths: 0,
    });
    expect(result.status).toBe('optimal');
    expect(relativeError(result.objective, objective)).toBeLessThan(1.1e-6);
  });
}

const onEveryBackend = ['wasm', 'highs', 'glpk', 'bare'].flatMap((backend) =>
  ['lshaped', 'extensive'].map((method) => ({ method, backend })),
);

describeWithCorpus('the public trees', () => {
  checkValues(({ scenarios }) => [
    ...['lshaped', ...(scenarios < 300 ? ['extensive', 'sddp'] : [])].map((method) => ({ method })),
    ...(scenarios < 10 ? onEveryBackend : []),
  ]);

  it.each(['wati-10-32', 'fxm-3-6', 'stocfor3'])(
    '%s stays with the nested method, though its gap closes late',
    async (name) => {
      const { files } = multistageCases('tree').find((entry) => entry.name === name);
      expect(await solve(await readGraph(files))).toMatchObject({ status: 'optimal', method: 'lshaped' });
    },
  );

  describeLong('that take longer', () => {
    checkValues(({ scenarios }) =>
      scenarios >= 300 ? [{ method: 'extensive' }] : scenarios >= 10 && scenarios < 40 ? onEveryBackend : [],
    );
  });
});
