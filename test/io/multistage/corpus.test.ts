import { expect, test } from 'vitest';
import { readGraph } from '../../../src/io/read-graph.js';
import { countStages, sizeOfTree } from '../../../src/multistage/model/topology.js';
import { validateGraph } from '../../../src/multistage/model/validate.js';
import { ALL_CASES, describeWithCorpus, multistageCases, relativeError } from '../../support/corpus.js';
import { solveEquivalent } from '../../support/graphs.js';

/** Larger equivalents take seconds each. */
const MOST_ENTRIES = ALL_CASES ? Infinity : 30_000;

describeWithCorpus('public files with more than two periods', () => {
  test.each(multistageCases('tree'))('$name', async ({ files, flags, stages, scenarios, objective }) => {
    const graph = await readGraph(files, { relax: flags.includes('--relax') });
    validateGraph(graph);
    expect([countStages(graph), sizeOfTree(graph).scenarios]).toEqual([stages, scenarios]);
    if (sizeOfTree(graph).entries > MOST_ENTRIES) return;
    const risk = flags[0] === '--cvar' ? { cvar: +flags[1], cvarWeight: +flags[3] } : undefined;
    expect(relativeError((await solveEquivalent(graph, { risk })).objective, objective)).toBeLessThan(1e-8);
  });

  test.each(multistageCases('sddp'))('$name is a line', async ({ name, files }) => {
    const graph = await readGraph(files);
    validateGraph(graph);
    expect(graph.nodes.length).toBe(Number(name.split('-').at(-1)));
  });
});
