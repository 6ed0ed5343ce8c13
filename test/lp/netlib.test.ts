import { expect, it } from 'vitest';
import { readMps } from '../../src/io/read.js';
import { VerifiedLp } from '../../src/lp/verification/verified-lp.js';
import { loadHighs } from '../../src/lp/backends/highs/backend.js';
import { describeWithCorpus, lpCases, relativeError } from '../support/corpus.js';

/** All of them take a minute. These are degenerate, badly scaled, barely infeasible, or given up on by HiGHS. */
const TELLING = /^(afiro|agg|degen2|forplan|perold|pilot4|infeasible-(cplex2|klein1|refinery|pilot4i))$/;
const cases = lpCases().filter(({ name }) => process.env.LSHAPED_ALL_NETLIB || TELLING.test(name));

describeWithCorpus('Netlib through VerifiedLp on highs', () => {
  it.each(cases)('$name', async ({ file, status, objective }) => {
    const program = await readMps(file);
    const lp = new VerifiedLp(await loadHighs(), program);
    const solution = await lp.solve();
    lp.dispose();
    expect(solution.status).toBe(status);
    if (status !== 'optimal') return;
    expect(relativeError(solution.objective + program.constant, objective)).toBeLessThan(1e-7);
    expect(relativeError(solution.bound + program.constant, objective)).toBeLessThan(1e-7);
  });
});
