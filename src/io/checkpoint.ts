import type { CheckpointFile } from '../lshaped/platform.js';
import { InputError } from '../model/errors.js';
import type { Problem } from '../model/problem.js';

export const openCheckpoint: (path: string, problem: Problem) => Promise<CheckpointFile> = () =>
  Promise.reject(new InputError('The option checkpoint is not supported.'));
