import type { Highs, InitOptions } from 'highs';
import type { LpBackend } from '../../backend.js';
import { HighsSolver } from './solver.js';

/** How to load HiGHS. */
export interface HighsLoadOptions {
  /** The URL or path of `highs.wasm`, where a bundler has moved it from beside the package's script. */
  readonly wasm?: string;
}

const loaded = new Map<string | undefined, Promise<LpBackend>>();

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

async function instantiate(wasm: string | undefined): Promise<LpBackend> {
  // The package's types describe its CommonJS build. In the ES module the default export is the loader itself.
  const { default: load } = (await import('highs')) as unknown as { default: (options: InitOptions) => Promise<Highs> };
  const silence = (): void => undefined;
  const highs = await load({
    print: silence,
    printErr: silence,
    ...(wasm !== undefined && { locateFile: () => wasm }),
  });
  return {
    name: 'highs',
    capabilities: { rays: true, basis: true, integer: true, quadratic: true },
    create: (program) => new HighsSolver(highs, program),
  };
}
