import type { Problem } from '../model/problem.js';

/** How the first stage of a lone file was had: named by the user, found in one of three ways, or not at all. */
export type Origin = 'named' | 'integers' | 'linking' | 'integers-and-linking' | 'whole';

/** Kept beside the problems, since it says something of a reading and nothing of the problem, which is plain data. */
const origins = new WeakMap<Problem, Origin>();

/** Records how a problem was split, and returns it. */
export function noteOrigin(problem: Problem, origin: Origin | undefined): Problem {
  if (origin) origins.set(problem, origin);
  return problem;
}

/** How a problem, as `readModel` returned it, was split. Undefined unless it came from a lone file. */
export function originOf(problem: Problem): Origin | undefined {
  return origins.get(problem);
}
