// HiGHS in Node, from the installed package. Its script names modules of Node, so no browser's bundle may reach this file.
import type { HighsFactory, StartHighs } from './instances.js';
import { highsLoader, SILENT } from './instances.js';

let startSpare: StartHighs | undefined;

/** Gives what to try if the package `highs` does not load. */
export function setSpareHighs(start: StartHighs): void {
  startSpare = start;
}

const startInstalled: StartHighs = async (wasm) => {
  // The package's types describe its CommonJS build. In the ES module the default export is the factory itself.
  const { default: factory } = (await import('highs')) as unknown as { default: HighsFactory };
  return factory({ ...SILENT, ...(wasm !== undefined && { locateFile: () => wasm }) });
};

export const loadHighs = highsLoader((wasm) =>
  startInstalled(wasm).catch((error: unknown) => {
    if (!startSpare) throw error;
    return startSpare(wasm);
  }),
);
