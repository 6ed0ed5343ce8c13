import { isNative } from '../../lp/backends/native/types.js';
import type { Techniques } from '../../lshaped/options.js';
import type { SweepTechniques } from '../../recourse/oracle.js';
import { chooseStart } from './start.js';
import type { Choice, Situation, Strategy } from './strategy.js';
import { asked } from './strategy.js';
import type { Traits } from './traits.js';
import { FEWEST_ROWS_TO_SPLIT } from './traits.js';

/** How the L-shaped method goes about a problem. Its groups have been settled. */
export function chooseTechniques(
  strategy: Strategy,
  situation: Situation,
  traits: Traits,
  groups: Choice<number>,
): Techniques {
  const { settings, wrapped } = situation;
  const textbook = settings.stabilization === 'none';
  return {
    stabilizer: strategy.choose('stabilizer', chooseStabilizer(situation, traits)),
    groups: strategy.choose('groups', groups),
    components: strategy.choose('components', chooseComponents(situation, traits)) && !wrapped,
    feasibilityCuts: strategy.choose('feasibilityCuts', chooseFeasibilityCuts(situation, traits)),
    cutRetirement: strategy.choose(
      'cutRetirement',
      textbook ? asked(false, 'stabilization') : [true, 'Slack cuts only slow the master.'],
    ),
    rayProbes: strategy.choose(
      'rayProbes',
      traits.largeScenarios && traits.firstStageIntegers > 0 && !traits.integerRecourse
        ? [true, 'The recession programs of large scenarios are degenerate, and slow to solve.']
        : [false],
    ),
    ...chooseStart(strategy, situation, traits),
    ...chooseForTree(strategy, situation, traits),
    ...chooseForSweeps(strategy, situation, traits),
  };
}

function chooseStabilizer(
  { settings, backend, wrapped, direct }: Situation,
  traits: Traits,
): Choice<Techniques['stabilizer']> {
  if (settings.stabilization !== 'auto') return asked(settings.stabilization, 'stabilization');
  if (traits.firstStageIntegers > 0)
    return ['in-out', 'It gives the deepest cuts, for which the root of a tree is solved.'];
  if (direct) return ['in-out', 'The feasible plans have a curved edge, which is best cut from inside.'];
  if (traits.wide) {
    const reason = `In ${traits.reachingColumns} columns a box proves no bound, and the master is slow.`;
    return [isNative(backend) && !wrapped ? 'proximal' : 'short in-out', reason];
  }
  return traits.largeScenarios
    ? ['level', 'The scenarios are large, and it takes the fewest sweeps.']
    : ['trust-region', 'Sweeps are cheap, and it takes the least time for each point.'];
}

function chooseComponents({ problem, settings, backend, wrapped }: Situation, traits: Traits): Choice<boolean> {
  const { cuts, stabilization, checkpoint, redis } = settings;
  // Only the native sweep is cheap enough to call for each.
  const suits = isNative(backend) && problem.second.matrix.rows >= FEWEST_ROWS_TO_SPLIT;
  if (!suits || traits.components < 2) return [false];
  if (cuts !== 'auto' || stabilization === 'none') return asked(false, cuts === 'auto' ? 'stabilization' : 'cuts');
  if (checkpoint ?? redis ?? wrapped) return [false, 'A checkpoint, a cluster and a tail go by whole scenarios.'];
  return [true, `The second stage falls into ${traits.components}, whose own cuts are sparse.`];
}

function chooseFeasibilityCuts({ settings }: Situation, traits: Traits): Choice<Techniques['feasibilityCuts']> {
  if (settings.feasibilityCuts !== 'auto') return asked(settings.feasibilityCuts, 'feasibilityCuts');
  return traits.largeScenarios
    ? ['all', 'A large scenario is solved to its end by its own thread, so its cut is free.']
    : ['first', 'One cut is enough to move on, and spares the rest of the sweep.'];
}

function chooseForTree(
  strategy: Strategy,
  { problem, settings }: Situation,
  { firstStageIntegers, integerRecourse }: Traits,
) {
  const inTree = (reason: string, applies = true): Choice<boolean> =>
    firstStageIntegers > 0 && applies ? [true, reason] : [false];
  // What a linking row implies of a column holds on average only.
  const tightens = settings.stabilization !== 'none' && !problem.second.quadratic && !problem.linking?.length;
  return {
    links: strategy.choose(
      'links',
      inTree('Bounds that an integer column switches off tighten the relaxation.', tightens),
    ),
    coefficientTightening: strategy.choose(
      'coefficientTightening',
      inTree('So do rows that it switches off.', tightens),
    ),
    corePoint: strategy.choose(
      'corePoint',
      inTree('Duals from inside the bounds give stronger cuts.', !problem.recourse),
    ),
    roundingCuts: strategy.choose('roundingCuts', inTree('Rounded cuts close much of the gap at the root.')),
    strongBranching: strategy.choose(
      'strongBranching',
      inTree('A column is probed until its past branchings can be trusted.'),
    ),
    neighbourhoods:
      strategy.choose('neighbourhoods', inTree('Small trees find plans early.', !integerRecourse)) && !integerRecourse,
    pacing: strategy.choose('pacing', inTree('Each source of cuts gets work in proportion to what it gains.')),
    propagation: strategy.choose(
      'propagation',
      inTree("The first stage's rows fix more of a neighbourhood.", !integerRecourse),
    ),
    restriction: strategy.choose(
      'restriction',
      inTree('Its master is faster without the fixed columns.', !integerRecourse),
    ),
  };
}

/** The native sweep tries what it is allowed, and keeps to what repays its count of pivots. */
function chooseForSweeps(strategy: Strategy, { problem, backend }: Situation, traits: Traits): SweepTechniques {
  const linear = !problem.recourse && !problem.second.quadratic;
  // At changing prices a sweep shares and keeps nothing but each scenario's own basis.
  const native = linear && isNative(backend) && !problem.linking?.length;
  const allowed = (reason: string): Choice<boolean> => (native ? [true, reason] : [true]);
  const outsideTree = (reason: string): Choice<boolean> =>
    traits.firstStageIntegers === 0
      ? allowed(reason)
      : [false, native ? 'Its duals would cost a search tree more nodes.' : undefined];
  return {
    scenarioPresolve: strategy.choose(
      'scenarioPresolve',
      linear ? ['when repaid', 'It waits for enough rows to solve.'] : ['never'],
    ),
    sharedBases: strategy.choose('sharedBases', allowed('One optimal basis may settle many right-hand sides.')),
    basesAcrossCosts: strategy.choose('basesAcrossCosts', outsideTree('It may settle a few varying costs too.')),
    keptFactors: strategy.choose(
      'keptFactors',
      allowed('A small scenario goes back to its basis with no factorisation.'),
    ),
    meanBasis: strategy.choose(
      'meanBasis',
      outsideTree('Unrelated scenarios are nearer to their mean than to each other.'),
    ),
    tieBreaking: strategy.choose('tieBreaking', outsideTree('Short columns make cheap pivots in small scenarios.')),
  };
}
