// The part of the standard WebAssembly API that is used. TypeScript declares it only together with the whole DOM.

/** Compiled code, which threads share when it is posted to them. */
export type CompiledModule = object;

export interface Memory {
  readonly buffer: ArrayBuffer;
}

interface Api {
  compile(bytes: Uint8Array): Promise<CompiledModule>;
  instantiate(module: CompiledModule, imports: object): Promise<object>;
  readonly Instance: new (module: CompiledModule, imports: object) => { readonly exports: unknown };
}

/** Throws where there is none, as under `node --jitless`. */
export function webAssembly(): Api {
  const { WebAssembly } = globalThis as { WebAssembly?: Api };
  if (!WebAssembly) throw new Error('this runtime has no WebAssembly');
  return WebAssembly;
}
