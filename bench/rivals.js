// General solvers on a deterministic equivalent. Each returns its objective, or nothing if it did not finish.
import loadHighs from 'highs';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { writeModel } from '../dist/index.js';
import { timed } from './support.js';

/** Writes a problem's equivalent to a file for the time that `use` takes. */
export async function withEquivalent(problem, use) {
  const folder = mkdtempSync(join(tmpdir(), 'lshaped-bench-'));
  try {
    await writeModel(problem, join(folder, 'equivalent.mps'));
    return await use(join(folder, 'equivalent.mps'));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The `highs` package with its own defaults and our gap. Reading is not timed. Out of memory, it counts as stopped. */
export async function highs(file, limit) {
  const runtime = await loadHighs();
  try {
    const model = runtime.createModel({ format: 'mps', data: readFileSync(file) });
    model.options.set({ output_flag: false, time_limit: limit, mip_rel_gap: 1e-6 });
    const { seconds, value } = await timed(() => model.run());
    const solved = value.modelStatus === runtime.constants.modelStatus.optimal;
    return { seconds: Math.min(seconds, limit), objective: solved ? model.getObjectiveValue() : undefined };
  } catch (error) {
    if (error instanceof WebAssembly.RuntimeError) return { seconds: limit, objective: undefined };
    throw error;
  }
}

/** The `clp` command, timed as a whole process. Returns nothing if it is not installed. */
export async function clp(file, limit, flags = ['-solve']) {
  const { seconds, value } = await timed(() =>
    spawnSync('clp', [file, ...flags], { encoding: 'utf8', timeout: 1000 * limit }),
  );
  if (value.error?.code === 'ENOENT') return undefined;
  const found = /^Optimal objective (\S+)/m.exec(value.stdout);
  return { seconds: Math.min(seconds, limit), objective: found ? Number(found[1]) : undefined, output: value.stdout };
}
