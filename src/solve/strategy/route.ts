import { chooseAlgorithm } from '../../lp/algorithm.js';
import { rowsOfEquivalent, sizeOfEquivalent } from '../../model/derived/extensive.js';
import { needsPrices, obstacleToDecomposition } from '../prepare.js';
import type { Route } from './choices.js';
import { chooseForPrices, chooseHandoverFromPrices, choosePricing } from './pricing.js';
import type { Choice, Situation, Strategy } from './strategy.js';
import { asked } from './strategy.js';
import type { Traits } from './traits.js';

/** The most rows, columns and entries of an equivalent. HiGHS needs some 300 bytes for each, and WebAssembly has 2 GB. */
export const LARGEST_EQUIVALENT = 4e6;
/** The addon's barrier method needs about as much for each, but has all of the machine's memory. */
const LARGEST_NATIVE_EQUIVALENT = 1e7;
/**
 * The L-shaped method needs more sweeps the fewer scenarios there are to give it cuts, and each pivot costs more the larger
 * they are. The barrier method costs what some twenty sweeps of large scenarios do, and goes first from this ratio on.
 */
const ROWS_PER_SCENARIO_COUNT = 200;
/** One linking row takes about 3 sweeps for each point, and four take 20. Beyond these counts the equivalent is the faster. */
const [PRICED_ROWS, PRICED_ROWS_IN_A_TREE] = [1, 3];
/** A first stage with this share of all the scenarios' rows leaves a decomposition too little to save. */
const LARGE_FIRST_STAGE = 0.1;
/** So many first-stage columns that outnumber a lone file's blocks are states between them, which cuts pass on slowly. */
const MANY_STATES = 1000;
/** A smaller tree is solved whole in about the time that making a graph of it takes. */
const FEWEST_NESTED_ROWS = 5000;
/** A tree with this many integer columns needs a MIP solver's own cuts, and those come from the rows of a few scenarios. */
const MANY_INTEGERS = 400;
/** A MIP solver gains on the tree only where the scenarios are this few, so that there is little to decompose. */
const FEW_SCENARIOS = 4;

/** Which methods a solve uses, and in which order. */
export function chooseRoute(strategy: Strategy, situation: Situation, traits: Traits): Route {
  const whole = chooseForEquivalent(situation, traits);
  const nested = strategy.choose('nested', chooseNested(situation, traits));
  const method = strategy.choose(
    'method',
    nested ? ['lshaped', 'The tree decomposes.'] : chooseMethod(situation, traits, whole[0] === 'barrier'),
  );
  const handover = strategy.choose(
    'handover',
    method === 'extensive' ? ['never'] : chooseHandover(situation, traits, nested),
  );
  const equivalent = strategy.choose('equivalent', method === 'lshaped' && handover === 'never' ? ['backend'] : whole);
  return { method, nested, handover, equivalent, ...choosePricing(strategy, situation, traits, method) };
}

/** The nested method keeps no duals of the equivalent, and takes no start. */
function chooseNested({ problem, settings, wrapped }: Situation, traits: Traits): Choice<boolean> {
  const plain =
    settings.method === 'auto' && !settings.start && !wrapped && !traits.integer && !problem.first.quadratic;
  if (!plain || !problem.additive || rowsOfEquivalent(problem) < FEWEST_NESTED_ROWS || !traits.subtrees) return [false];
  return settings.duals
    ? [false, 'The blocks are subtrees, but the nested method gives no duals of the whole.']
    : [true, 'The blocks are subtrees, whose nodes are solved apart.'];
}

function chooseMethod(
  { problem, settings, backend, direct }: Situation,
  traits: Traits,
  barrier: boolean,
): Choice<Route['method']> {
  const { scenarios, integer } = traits;
  if (settings.method !== 'auto') return [settings.method, 'The options ask for it.'];
  if (needsPrices(problem)) return chooseForPrices(traits, sizeOfEquivalent(problem) <= LARGEST_EQUIVALENT);
  if (obstacleToDecomposition(problem)) return ['extensive', 'The L-shaped method is not exact for this problem.'];
  const { first } = problem;
  const fits = (): boolean =>
    sizeOfEquivalent(problem) <= (backend.name === 'native' ? LARGEST_NATIVE_EQUIVALENT : LARGEST_EQUIVALENT);
  const priced = direct ? 0 : (problem.linking?.length ?? 0);
  if (priced > (integer ? PRICED_ROWS_IN_A_TREE : PRICED_ROWS) && fits())
    return [
      barrier ? 'barrier' : 'extensive',
      `The prices of ${priced} linking rows would take many sweeps at each point.`,
    ];
  // The barrier method can make no use of a start.
  const possible = barrier && !settings.start && fits();
  const rows = rowsOfEquivalent(problem) - first.matrix.rows;
  if (possible && first.matrix.rows + rows / scenarios >= ROWS_PER_SCENARIO_COUNT * scenarios)
    return ['barrier', 'The scenarios are too few and too large for cuts to pay.'];
  if (possible && problem.additive && first.cost.length >= Math.max(MANY_STATES, scenarios))
    return ['barrier', `${scenarios} blocks give too few cuts for ${first.cost.length} first-stage columns.`];
  return possible && first.matrix.rows >= LARGE_FIRST_STAGE * rows
    ? ['barrier', 'The first stage is much of the model, and a master would solve it in every iteration.']
    : ['lshaped', 'The problem decomposes.'];
}

function chooseHandover(
  { problem, settings, backend }: Situation,
  traits: Traits,
  nested: boolean,
): Choice<Route['handover']> {
  const { scenarios, firstStageIntegers, integerRecourse, integer } = traits;
  if (settings.method !== 'auto') return ['never', 'The options ask for the L-shaped method.'];
  if (nested) return ['at a stall', "The nested method weighs its own work against the equivalent's."];
  if (problem.recourse || problem.second.quadratic) return ['never', 'The recourse is not linear.'];
  if (sizeOfEquivalent(problem) > LARGEST_EQUIVALENT) return ['never', 'The equivalent is too large.'];
  if (integer && !backend.capabilities.integer && settings.backend !== 'auto') return asked('never', 'backend');
  if (needsPrices(problem)) return chooseHandoverFromPrices(traits);
  if (integerRecourse && problem.linking?.length)
    return ['at a stall', 'The equivalent lacks the mixing inequalities.'];
  if (integerRecourse && scenarios > FEW_SCENARIOS)
    return ['at a stall', 'So many integer scenarios are better solved apart.'];
  if (!integerRecourse && firstStageIntegers >= MANY_INTEGERS && scenarios <= FEW_SCENARIOS)
    return ['after the root', `${firstStageIntegers} integer columns over few scenarios need a MIP solver's own cuts.`];
  if (!integer && traits.wide)
    return ['with the first plan', `Cuts are slow to describe a function of ${traits.reachingColumns} columns.`];
  return ['on slow progress', 'The equivalent is small enough to fall back on.'];
}

function chooseForEquivalent({ problem, backend }: Situation, { integer }: Traits): Choice<Route['equivalent']> {
  const { first, second, recourse } = problem;
  const rows = rowsOfEquivalent(problem);
  const linear = !integer && !first.quadratic && !second.quadratic && !recourse;
  const { algorithm, reason } = chooseAlgorithm(backend, { rows, linear });
  return [algorithm === 'barrier' ? 'barrier' : 'backend', `${reason[0].toUpperCase()}${reason.slice(1)}.`];
}
