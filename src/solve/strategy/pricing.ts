import { isNative } from '../../lp/backends/native/types.js';
import { needsPrices } from '../prepare.js';
import type { Route } from './choices.js';
import type { Choice, Situation, Strategy } from './strategy.js';
import type { Traits } from './traits.js';

/** Branch-and-price has to narrow each of the tenders, and its sweeps grow with their number too. */
const MANY_TENDERS = 40;
/** One tree over the whole equivalent multiplies those of its scenarios. It may stay small up to this many integer columns. */
const FEW_INTEGERS = 64;
/** A MIP solver's cuts may make up for that up to this many. */
const MANY_INTEGERS = 2000;

/** The method for integer recourse under a first stage that is not binary. `fits` says whether a MIP solver could take it. */
export function chooseForPrices({ scenarios, tenders }: Traits, fits: boolean): Choice<Route['method']> {
  if (!fits) return ['lshaped', 'The equivalent is too large for a MIP solver.'];
  if (scenarios < 2) return ['extensive', 'One scenario leaves nothing to decompose.'];
  const reach = `The first stage reaches the integer recourse through ${tenders} numbers`;
  return tenders > MANY_TENDERS
    ? ['extensive', `${reach}, too many to branch on.`]
    : ['lshaped', `${reach}, few enough to branch on.`];
}

export function chooseHandoverFromPrices({ allIntegers }: Traits): Choice<Route['handover']> {
  return allIntegers > MANY_INTEGERS
    ? ['at a stall', `${allIntegers} integer columns are better solved apart.`]
    : ['on slow progress', 'The equivalent is small enough to fall back on.'];
}

/** Whether the method is branch-and-price, and how that goes about it. */
export function choosePricing(
  strategy: Strategy,
  { problem, settings, backend }: Situation,
  { allIntegers }: Traits,
  method: Route['method'],
): Pick<Route, 'priced' | 'wholeSearch' | 'scenarioCuts'> {
  if (method !== 'lshaped' || !needsPrices(problem))
    return { priced: false, wholeSearch: false, scenarioCuts: 'never' };
  const own = isNative(backend);
  // That search can make no use of a start, and a limit within it would lose one.
  const small = own && settings.method === 'auto' && !settings.start && allIntegers <= FEW_INTEGERS;
  return {
    priced: strategy.choose('priced', [true, 'No linear cut describes integer recourse between whole points.']),
    wholeSearch: strategy.choose(
      'wholeSearch',
      small ? [true, `${allIntegers} integer columns may take only a small tree.`] : [false],
    ),
    scenarioCuts: strategy.choose(
      'scenarioCuts',
      own ? ['when long', 'A short search does not repay them.'] : ['never'],
    ),
  };
}
