import { yieldToEventLoop } from '../base/deadline.js';
import { sizeOf } from '../model/linear-program.js';
import type { Problem } from '../model/problem.js';
import { countScenarios, ScenarioSpace } from '../model/scenarios.js';
import type { OpenComponent } from '../recourse/components/oracle.js';
import { ComponentOracle } from '../recourse/components/oracle.js';
import { splitIntoComponents } from '../recourse/components/split.js';
import type { OpenOracle, OracleSpec, RecourseOracle } from '../recourse/oracle.js';
import { evenGroups, groupOf } from '../recourse/oracle.js';
import { concatenate } from '../sparse/matrix.js';
import type { MethodOptions } from './options.js';

/** The second stage as the loop sees it: an oracle, and the thetas that its cuts bound. */
export interface Subproblems {
  readonly spec: OracleSpec;
  readonly oracle: RecourseOracle;
  /** Where rows were added to the second stage, the user's row that each came from. */
  readonly sourceRows?: Int32Array;
  /** The groups that a scenario lies in: one for each part. */
  readonly groupsOf: (scenario: number) => number[];
  /** The whole second stage, or each of its components. Their groups stand end to end. */
  readonly parts: readonly OpenPart[];
  /** The probability of each group. */
  readonly weights: Float64Array;
}

export interface Part extends OracleSpec {
  /** For each factor of its `ScenarioSpace`, the place among those of the whole. */
  readonly factors: readonly number[];
}

interface OpenPart extends Part {
  readonly oracle: RecourseOracle;
}

/** Has the last word on the groups and the first bases of each part, before its oracle is opened. */
export type Adjust = (parts: readonly Part[]) => Part[];

/** Opens an oracle with about as many groups as the techniques have. Each component of the second stage has its share of them. */
export async function openSubproblems(
  problem: Problem,
  { openOracle, techniques }: MethodOptions,
  where: Parameters<OpenOracle>[2],
  adjust: Adjust = (parts) => [...parts],
): Promise<Subproblems> {
  const { groups, components } = techniques;
  await yieldToEventLoop();
  const split = components ? splitIntoComponents(problem) : undefined;
  await yieldToEventLoop();
  const shareOf = (part: Problem): number => (split ? sizeOf(part.second) / sizeOf(problem.second) : 1);
  const specs = adjust(
    (split ?? [wholePart({ problem })]).map(({ problem: part, factors }) => {
      const scenarios = countScenarios(part);
      return {
        problem: part,
        factors,
        techniques,
        groupStarts: evenGroups(scenarios, Math.min(scenarios, Math.ceil(shareOf(part) * groups))),
      };
    }),
  );
  const parts: OpenPart[] = [];
  for (const { bases, factors, ...spec } of specs)
    parts.push({
      ...spec,
      factors,
      oracle: await openOracle({ ...spec, bases }, 'point', { ...where, share: shareOf(spec.problem) }),
    });
  const weights = concatenate(...parts.map(weightsOf));
  if (!split) {
    const [{ oracle, groupStarts }] = parts;
    const spec = { problem, techniques, groupStarts };
    return { spec, oracle, groupsOf: (scenario) => [groupOf(spec.groupStarts, scenario)], parts, weights };
  }
  const oracle = new ComponentOracle(
    problem,
    split.map((component, b): OpenComponent => ({ ...component, ...parts[b] })),
  );
  const spec = { problem, techniques, groupStarts: evenGroups(countScenarios(problem), 1) };
  return { spec, oracle, groupsOf: oracle.groupsOf, parts, weights };
}

/** A whole second stage as its own only part. */
export function wholePart<Spec extends Pick<OracleSpec, 'problem'>>(spec: Spec): Spec & Pick<Part, 'factors'> {
  return { ...spec, factors: [...spec.problem.factors.keys()] };
}

function weightsOf({ problem, groupStarts }: OracleSpec): Float64Array {
  return new ScenarioSpace(problem).groupProbabilities(groupStarts);
}
