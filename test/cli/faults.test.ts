import { expect, it } from 'vitest';
import { startCli } from '../support/cli.js';
import { corpusPath, describeWithCorpus, faultCases, relativeError } from '../support/corpus.js';

describeWithCorpus('inputs that once gave a wrong answer or a refusal', () => {
  it.each(faultCases())('$name gives its value', async ({ arguments: args, expected, tolerance = 2e-6 }) => {
    const { code, stdout, stderr } = await startCli([...args, '--json'], { cwd: corpusPath('.') }).done;
    expect(code, stderr).toBe(0);
    const { objective, firstStage } = JSON.parse(stdout);
    const found = { ...firstStage, objective };
    for (const [key, value] of Object.entries(expected)) {
      expect(found[key], key).toBeTypeOf('number');
      expect(relativeError(found[key], value), `${key} is ${found[key]}`).toBeLessThanOrEqual(tolerance);
    }
  });
});
