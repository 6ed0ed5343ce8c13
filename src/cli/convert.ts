import { writeModel } from '../io/write.js';
import type { Problem } from '../model/problem.js';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** `lshaped convert`: writes the model in the format that `output` names, and lists the files. */
export async function convert(problem: Problem, output: string): Promise<void> {
  // A signal would otherwise end the process before the unfinished file is removed.
  const interruption = new AbortController();
  const interrupt = (): void => {
    interruption.abort();
  };
  for (const signal of SIGNALS) process.once(signal, interrupt);
  try {
    const { files, warnings } = await writeModel(problem, output, interruption.signal);
    for (const warning of [...(problem.warnings ?? []), ...warnings]) process.stderr.write(`warning: ${warning}\n`);
    for (const { path, replaced } of files) process.stdout.write(`${replaced ? 'Replaced' : 'Wrote'} ${path}\n`);
  } catch (error) {
    if (!interruption.signal.aborted) throw error;
    process.stderr.write('Stopped early. Nothing was written.\n');
    process.exitCode = 4;
  } finally {
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
}
