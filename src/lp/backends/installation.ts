// Finds what is installed, whether this code runs from its package or from inside an application's bundle.
import { readFileSync } from 'node:fs';
import Module from 'node:module';
import { dirname, isAbsolute, join } from 'node:path';
import { LoadFault } from './load.js';

/** The build fills this in from package.json. */
declare const LSHAPED_VERSION: string | undefined;

const MEND = 'Install this version of lshaped beside the bundle, or keep lshaped out of the bundle as an external';

/** Node's own `require` at a path or file URL. Bundlers rewrite `createRequire` where it is imported by name. */
export const requireAt = (place: string): NodeJS.Require => Module.createRequire(place);

/** Where this code may be. A CommonJS bundle has no `import.meta`, and webpack fixes it on the machine that builds. */
function* places(): Generator<string> {
  yield import.meta.url;
  if (typeof __filename === 'string') yield __filename;
  yield process.argv[1];
}

interface Manifest {
  readonly path: string;
  readonly name: string;
  readonly version: string;
}

function readManifest(path: string): Manifest {
  const { name, version } = JSON.parse(readFileSync(path, 'utf8')) as Manifest;
  return { path, name, version };
}

/** The package.json of a file in the package's own dist/. Node's resolver takes milliseconds to find the same. */
function manifestAbove(place: string): Manifest | undefined {
  try {
    const manifest =
      place === import.meta.url && isAbsolute(place) ? readManifest(join(place, '../../package.json')) : undefined;
    return manifest?.name === 'lshaped' ? manifest : undefined;
  } catch {
    return undefined;
  }
}

/** The folder of the installed package, which holds the addon and the threads' script. Throws if there is none. */
export function packageRoot(): string {
  let found = 'is not installed beside it';
  for (const place of places()) {
    try {
      const { path, version } = manifestAbove(place) ?? readManifest(requireAt(place).resolve('lshaped/package.json'));
      if (typeof LSHAPED_VERSION === 'undefined' || version === LSHAPED_VERSION) return dirname(path);
      found = `is installed beside it in version ${version}, not ${LSHAPED_VERSION}`;
    } catch {
      // The next place may have it.
    }
  }
  throw new LoadFault(`lshaped runs from a bundle, and its package, which holds the addon, ${found}`, MEND);
}

/** Imports an optional package when it is needed. A bundler neither fails without it, nor copies it into the bundle. */
export function importOptional(name: string): Promise<unknown> {
  return import(/* webpackIgnore: true */ /* @vite-ignore */ name);
}
