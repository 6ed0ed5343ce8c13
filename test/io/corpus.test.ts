import { isDeepStrictEqual } from 'node:util';
import { expect, it } from 'vitest';
import { readModel } from '../../src/io/read.js';
import { writeModel } from '../../src/io/write.js';
import { ScenarioSpace } from '../../src/model/scenarios.js';
import { describeWith, describeWithCorpus, relativeError, smpsCases } from '../support/corpus.js';
import { folderWith } from '../support/scratch.js';
import { hasClp, refusal, solveWithClp } from './support.js';

const read = ({ files, flags }) =>
  readModel(files, { maximize: flags.includes('--maximize'), relax: flags.includes('--relax') });

async function throughJsonAndSmps(problem) {
  const path = folderWith();
  await writeModel(problem, path('a.json'));
  await writeModel(await readModel(path('a.json')), path('b.smps'));
  return readModel(path('b.smps'));
}

/** The numbers of a problem. Each outcome maps its targets to their values, in whatever order a file lists them. */
function numbersOf({ sense, constant, first, second, technology, factors }) {
  const outcomesOf = ({ targets, probabilities, outcomes: { starts, indices, values } }) => {
    const keys = targets.map(({ kind, row, column }) => `${kind} ${row} ${column}`);
    return Array.from(probabilities, (probability, k) => {
      const own = Array.from(indices.subarray(starts[k], starts[k + 1]), (index, n) => [
        keys[index],
        values[starts[k] + n] + 0,
      ]);
      return { probability, values: new Map(own) };
    });
  };
  const plain = (key, value) => (ArrayBuffer.isView(value) ? value.join() : value);
  return [JSON.stringify({ sense, constant, first, second, technology }, plain), factors.map(outcomesOf)];
}

describeWithCorpus('the corpus', () => {
  it.each(smpsCases('quick', 'edge', 'medium', 'speed', 'integer', 'convex'))(
    '$name keeps every number from SMPS to JSON to SMPS',
    async (entry) => {
      const problem = await read(entry);
      expect(isDeepStrictEqual(numbersOf(await throughJsonAndSmps(problem)), numbersOf(problem))).toBe(true);
    },
  );

  // What is left of this tier is valid input that only a solution method can refuse.
  it.each(smpsCases('refuse').filter(({ message }) => !message.includes('--method')))(
    '$name is refused',
    async (entry) => {
      const error = await refusal(read(entry).then((problem) => new ScenarioSpace(problem)));
      expect(error.message).toMatch(new RegExp(entry.message, 'i'));
    },
  );

  describeWith('Clp', hasClp)('Clp', () => {
    it.each(smpsCases('quick', 'edge', 'convex'))(
      'solves the equivalent of $name after the round trip',
      async (entry) => {
        const problem = await throughJsonAndSmps(await read(entry));
        const path = folderWith()('equivalent.mps');
        await writeModel(problem, path);
        const { status, objective } = solveWithClp(path, problem.sense);
        expect(status).toBe(entry.status);
        if (status === 'optimal') expect(relativeError(objective, entry.objective)).toBeLessThan(2e-6);
      },
    );
  });
});
