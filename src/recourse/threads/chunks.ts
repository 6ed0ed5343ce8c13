import type { LpBackend, LpLimits } from '../../lp/backend.js';
import { createLocalOracle } from '../local/oracle.js';
import type { Evaluation, OracleSpec, SweepRequest } from '../oracle.js';
import { evenGroups } from '../oracle.js';

/** Linear programs fewer than this gain more from one unbroken chain of warm starts than from threads. */
const FEWEST_TO_SPLIT = 16;
/** A search tree gains nothing from a warm start, so integer scenarios are split at least this many ways. */
const FEWEST_INTEGER_CHUNKS = 8;
const MOST_CHUNKS = 128;

/**
 * A request cut into runs of scenarios, by a rule that knows nothing of the threads. Each chunk costs one cold start,
 * so their number grows as the root of the scenarios'. It is a power of two, which the usual thread counts divide.
 */
export function chunksOf(request: SweepRequest): SweepRequest[] {
  const size = request.to - request.from;
  let count = size < FEWEST_TO_SPLIT ? 1 : Math.min(MOST_CHUNKS, 2 ** Math.round(Math.log2(Math.sqrt(size) / 2)));
  if (request.kind === 'integer') count = Math.min(size, Math.max(count, FEWEST_INTEGER_CHUNKS));
  const starts = evenGroups(size, count).map((start) => request.from + start);
  return Array.from({ length: count }, (_, chunk) => ({ ...request, from: starts[chunk], to: starts[chunk + 1] }));
}

/**
 * Solves a chunk on programs of its own. At a degenerate optimum the duals depend on the starting basis, so only a
 * chunk that inherits none gives the same bits on whichever thread takes it.
 */
export async function solveChunk(
  spec: OracleSpec,
  backend: LpBackend,
  chunk: SweepRequest,
  limits: LpLimits,
): Promise<Evaluation> {
  const oracle = createLocalOracle(spec, backend, 1);
  try {
    return await oracle.evaluate(chunk, limits);
  } finally {
    await oracle.dispose();
  }
}
