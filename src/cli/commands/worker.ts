import type { Command } from 'commander';
import { SOLVE_RULES } from '../../solve/options.js';
import type { Platform } from '../../solve/platform.js';
import { flag, TLS_HELP } from '../flags.js';
import { interruptible } from '../output.js';
import { stderr } from '../streams.js';

/** Adds `lshaped worker`. */
export function addWorker(program: Command, { backends, processors }: Platform): void {
  program
    .command('worker')
    .description('solve scenarios and train policies for the solves that use a Redis server, until interrupted')
    .addOption(
      flag(
        '--redis <url>',
        `the Redis server to serve (required); ${TLS_HELP}`,
        SOLVE_RULES.redis,
      ).makeOptionMandatory(),
    )
    .addOption(
      flag('--threads <n>', 'threads on native and wasm (default: one for each processor)', SOLVE_RULES.threads),
    )
    .action(({ redis, threads = processors }: { redis: string; threads?: number }) =>
      interruptible(async (signal) => {
        const interrupted = new Promise((resolve) => {
          signal.addEventListener('abort', resolve);
        });
        const { RangeWorker } = await import('../../recourse/cluster/worker.js');
        const { openTrainer } = await import('../../platform/multistage-node.js');
        const notify = (message: string): void => {
          stderr.write(`${message}\n`);
        };
        const worker = await RangeWorker.start({ redis, backends, threads, notify, openGraph: openTrainer });
        await interrupted;
        await worker.close();
      }),
    );
}
