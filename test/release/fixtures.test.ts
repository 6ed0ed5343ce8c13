// The folder b05a321 records what that release offered and wrote. If a test of it fails, the product has broken a
// promise: mend the product. A later release gets a folder of its own.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { released } from './support.js';

test('no fixture of the release has been edited, added or removed', () => {
  const paths = readdirSync(released(), { recursive: true, encoding: 'utf8' }).map((path) =>
    path.replaceAll('\\', '/'),
  );
  const hash = createHash('sha256');
  for (const path of paths.filter((path) => statSync(released(path)).isFile()).sort()) {
    hash.update(`${path}\0`).update(readFileSync(released(path)));
  }
  expect(hash.digest('hex')).toBe('70f8368251fe600a3e481515dd16e561ad1fc812477ffcfe3405e7f71ecd788f');
});
