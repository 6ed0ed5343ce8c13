// The module and its workers' script as strings, which any bundler carries along. scripts/embed.js fills them in.
declare const LSHAPED_WASM: string;
declare const LSHAPED_WASM_WORKER: string;

/** native/wasm/lshaped.wasm, in base 64. */
export const binary = LSHAPED_WASM;
/** A classic script that defines `lshaped.serve`, from serve.ts. */
export const workerScript = LSHAPED_WASM_WORKER;
