declare const HIGHS_WASM: string;

/** highs.wasm, gzipped and in base 64. scripts/highs.js fills it in. */
export const binary = HIGHS_WASM;
