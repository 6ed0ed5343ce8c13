import { build } from 'esbuild';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';
import { ROOT } from './scripts/addon.js';
import { wasmConstants } from './scripts/embed.js';

const [SOURCE, COMPILED] = [join(ROOT, 'src'), join(ROOT, 'build-test')];
const define = await wasmConstants();

const filesIn = (folder, ending) =>
  readdirSync(join(ROOT, folder), { recursive: true })
    .filter((file) => file.endsWith(ending))
    .map((file) => join(ROOT, folder, file));

/**
 * Hands the tests each file of src/ with its types stripped, for Node itself to load. Vitest's own loader puts a getter
 * before every imported name, which slows the solver's inner loops.
 */
const compiledSource = {
  name: 'compiled-source',
  enforce: 'pre',
  async buildStart() {
    const entryPoints = filesIn('src', '.ts');
    await build({ entryPoints, outdir: COMPILED, format: 'esm', target: 'node20', sourcemap: true, define });
  },
  resolveId(name, importer) {
    const path = importer && name.startsWith('.') && resolve(dirname(importer), name);
    // The compiled file of a source that has gone may still be there.
    const isSource = path && path.startsWith(SOURCE + sep) && existsSync(path.replace(/\.js$/, '.ts'));
    return isSource ? COMPILED + path.slice(SOURCE.length) : undefined;
  },
};

/** The longest file is a short one, and would otherwise start last and run alone. */
class CorpusFirst extends BaseSequencer {
  async sort(files) {
    const isCorpus = ({ moduleId }) => Number(moduleId.endsWith('solve/corpus.test.ts'));
    return (await super.sort(files)).sort((a, b) => isCorpus(b) - isCorpus(a));
  }
}

// The tests connect only to loopback, and each of the many processes that they start would parse these certificates.
delete process.env.NODE_EXTRA_CA_CERTS;

const tests = filesIn('test', '.test.ts');
const apart = tests.filter((file) => /vi\.mock\(|process\.on\('worker'/.test(readFileSync(file, 'utf8')));
const timeouts = { testTimeout: 120_000, hookTimeout: 120_000 };

export default defineConfig({
  test: {
    maxWorkers: '100%',
    sequence: { sequencer: CorpusFirst },
    projects: [
      // These files share their processes, so the source and the backends are loaded and optimised once in each.
      {
        plugins: [compiledSource],
        test: {
          ...timeouts,
          name: 'shared',
          include: ['test/**/*.test.ts'],
          exclude: apart,
          isolate: false,
          setupFiles: ['test/support/clean-up.ts'],
          server: { deps: { external: [/\/build-test\//] } },
        },
      },
      // A mock needs Vitest's loader, and modules of its own. A test that listens to workers must see them all start.
      {
        define: { ...define },
        test: { ...timeouts, name: 'apart', include: apart, setupFiles: ['test/support/clean-up.ts'] },
      },
    ],
  },
});
