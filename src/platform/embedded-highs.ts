// HiGHS in one file, WebAssembly and all, which a bundler carries along like any script. scripts/highs.js builds it.
import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import highs from 'highs';
import type { HighsLoader } from '../lp/backends/highs/backend.js';

/** The build fills this in with highs.wasm, gzipped and in base 64. */
declare const HIGHS_WASM: string;
declare const WebAssembly: {
  compile(bytes: Uint8Array): Promise<object>;
  Instance: new (module: object, imports: object) => object;
};

const load = highs as unknown as HighsLoader;

/** Loads the embedded WebAssembly, unless the options locate another. */
export const loadEmbedded: HighsLoader = async (options) => {
  if (options.locateFile) return load(options);
  const module = await WebAssembly.compile(await promisify(gunzip)(Buffer.from(HIGHS_WASM, 'base64')));
  const instantiateWasm = (imports: object, receive: (instance: object) => void): void => {
    receive(new WebAssembly.Instance(module, imports));
  };
  const embedded = { ...options, instantiateWasm };
  return load(embedded);
};
