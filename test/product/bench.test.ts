// The benchmarks are too slow to run here, but they reach into src/ by paths that no compiler checks.
import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ROOT } from '../support/cli.js';

const users = readdirSync(`${ROOT}bench`)
  .filter((file) => file.endsWith('.js'))
  .map((file) => [file, readFileSync(`${ROOT}bench/${file}`, 'utf8')])
  .filter(([, text]) => text.includes('await internals('));

test.each(users)('bench/%s finds what it takes from src/', async (_, text) => {
  const calls = [...text.matchAll(/\{([^{}]*)\} =\s+await internals\(\[([^\]]*)\]/g)];
  expect(calls).toHaveLength(text.split('await internals(').length - 1);
  for (const [, names, paths] of calls) {
    const modules = await Promise.all(paths.match(/[\w/-]+/g).map((path) => import(`${ROOT}src/${path}.ts`)));
    expect(modules.flatMap(Object.keys)).toEqual(expect.arrayContaining(names.match(/(?<!: )\b\w+/g)));
  }
});
