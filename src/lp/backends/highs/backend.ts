import type { Highs, InitOptions } from 'highs';
import type { LpBackend } from '../../backend.js';
import { HighsSolver } from './solver.js';

/** How to load HiGHS. */
export interface HighsLoadOptions {
  /** The URL or path of `highs.wasm`, where a bundler has moved it from beside the package's script. */
  readonly wasm?: string;
}

/** Starts an instance of HiGHS. */
export type HighsLoader = (options: InitOptions) => Promise<Highs>;

const loaded = new Map<string | undefined, Promise<LpBackend>>();
let spareLoader: HighsLoader | undefined;

/** Gives what to try if the package `highs` does not load. */
export function setSpareLoader(loader: HighsLoader): void {
  spareLoader = loader;
}

/** HiGHS in WebAssembly, with warm starts, rays, integer columns and convex quadratic costs. It is compiled once. */
export function loadHighs({ wasm }: HighsLoadOptions = {}): Promise<LpBackend> {
  let backend = loaded.get(wasm);
  if (!backend) {
    backend = instantiate(wasm);
    loaded.set(wasm, backend);
    backend.catch(() => loaded.delete(wasm));
  }
  return backend;
}

const loadInstalled: HighsLoader = async (options) => {
  // The package's types describe its CommonJS build. In the ES module the default export is the loader itself.
  const { default: load } = (await import('highs')) as unknown as { default: HighsLoader };
  return load(options);
};

async function instantiate(wasm: string | undefined): Promise<LpBackend> {
  const silence = (): void => undefined;
  // The loader makes its options into the instance, so each attempt has its own.
  const options = (): InitOptions => ({
    print: silence,
    printErr: silence,
    ...(wasm !== undefined && { locateFile: () => wasm }),
  });
  const highs = await loadInstalled(options()).catch((error: unknown) => {
    if (!spareLoader) throw error;
    return spareLoader(options());
  });
  return {
    name: 'highs',
    capabilities: { rays: true, basis: true, integer: true, quadratic: true },
    create: (program) => new HighsSolver(highs, program),
  };
}
