import { InputError } from '../../base/errors.js';
import type { MethodOptions, Techniques } from '../../lshaped/options.js';
import { chooseGroups, groupsAsked } from './groups.js';
import { chooseRoute } from './route.js';
import type { Route } from './choices.js';
import type { Choice, Situation } from './strategy.js';
import { Strategy } from './strategy.js';
import { chooseTechniques } from './techniques.js';
import { Traits } from './traits.js';

/** What a solve will do. */
export interface Chosen extends Route {
  /** The choices of the L-shaped method, which are made only if it comes to that. */
  decomposition(warnings: Set<string>): Pick<MethodOptions, 'techniques' | 'techniquesFor'> & Pick<Route, 'nested'>;
  /** The choices with their reasons, as the profile shows them. */
  readonly shown: Strategy['shown'];
}

/**
 * Makes all the choices of a solve. `own` is the situation of the L-shaped method, which may work on another problem than the
 * user's, and `savedGroups` are those of a checkpoint that it resumes.
 */
export function chooseStrategy(situation: Situation, own = situation, savedGroups?: number): Chosen {
  const strategy = new Strategy(situation.settings.forced);
  const traits = new Traits(situation.problem, situation.backend);
  const route = chooseRoute(strategy, situation, traits);
  const decomposition: Chosen['decomposition'] = (warnings) => {
    const ownTraits =
      own.problem.technology === situation.problem.technology ? traits : new Traits(own.problem, own.backend);
    const groups = settleGroups(own, chooseGroups(own, ownTraits), savedGroups, warnings);
    // The method for a chance constraint has groups, and none of the other techniques. The nested one has none at all.
    const byChance = traits.integerRecourse && !!own.problem.linking?.length;
    if (byChance) strategy.choose('groups', groups);
    return {
      nested: route.nested,
      techniques: chooseTechniques(
        byChance || route.nested ? new Strategy(own.settings.forced) : strategy,
        own,
        ownTraits,
        groups,
      ),
      techniquesFor: (problem) => chooseForSample({ ...own, problem }),
    };
  };
  return { ...route, decomposition, shown: strategy.shown };
}

/** A checkpoint's cuts belong to its own groups. */
function settleGroups(
  { problem, settings }: Situation,
  chosen: Choice<number>,
  saved: number | undefined,
  warnings: Set<string>,
): Choice<number> {
  const [wanted, groups] = [groupsAsked(problem, settings.cuts), saved ?? chosen[0]];
  if (wanted !== undefined && groups !== wanted) {
    if (groups !== chosen[0])
      throw new InputError(
        `The checkpoint has cuts for ${groups} groups, not ${chosen[0]}. Resume with --cuts ${groups} or auto.`,
      );
    warnings.add(
      `The option cuts asks for ${wanted} groups of scenarios. The master holds ${groups}, so it has that many.`,
    );
  }
  return saved === undefined ? chosen : [saved, "The checkpoint's cuts belong to so many."];
}

/** The option `cuts` counts groups of the problem's own scenarios, so a sample is free of it. */
function chooseForSample(sample: Situation): Techniques {
  const { problem, backend, settings } = sample;
  const traits = new Traits(problem, backend);
  const groups = chooseGroups({ ...sample, settings: { ...settings, cuts: 'auto' } }, traits);
  return chooseTechniques(new Strategy({ ...settings.forced, groups: undefined }), sample, traits, groups);
}
