import { writeModel } from '../../io/write.js';
import type { Problem } from '../../model/problem.js';
import { EXIT, interruptible, printWarnings } from '../output.js';
import { stderr, stdout } from '../streams.js';

/** `lshaped convert`: writes the model in the format that `output` names, and lists the files. */
export function convert(problem: Problem, output: string): Promise<void> {
  // A signal would otherwise end the process before the unfinished file is removed.
  return interruptible(async (signal) => {
    try {
      const { files, warnings } = await writeModel(problem, output, { signal });
      printWarnings([...(problem.warnings ?? []), ...warnings]);
      for (const { path, replaced } of files) stdout.write(`${replaced ? 'Replaced' : 'Wrote'} ${path}\n`);
    } catch (error) {
      if (!signal.aborted) throw error;
      stderr.write('Stopped early. Nothing was written.\n');
      process.exitCode = EXIT.stoppedEarly;
    }
  });
}
