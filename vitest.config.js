import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';
import { wasmConstants } from './scripts/embed.js';

/** The longest file is a short one, and would otherwise start last and run alone. */
class CorpusFirst extends BaseSequencer {
  async sort(files) {
    const isCorpus = ({ moduleId }) => Number(moduleId.endsWith('solve/corpus.test.ts'));
    return (await super.sort(files)).sort((a, b) => isCorpus(b) - isCorpus(a));
  }
}

export default defineConfig({
  define: await wasmConstants(),
  test: {
    include: ['test/**/*.test.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: '100%',
    sequence: { sequencer: CorpusFirst },
  },
});
