import type { Techniques } from '../../lshaped/options.js';

/** Which methods a solve uses. */
export interface Route {
  /** The one that it begins with. Where `barrier` leaves a gap, the L-shaped method follows. */
  readonly method: 'lshaped' | 'extensive' | 'barrier';
  /** Whether the L-shaped method is the nested one, on a tree that lies within the blocks. */
  readonly nested: boolean;
  /** Whether it is branch-and-price, which integer recourse needs under a first stage that is not binary. */
  readonly priced: boolean;
  /** Whether that begins with a short search of the whole equivalent. */
  readonly wholeSearch: boolean;
  /** When the search of one of its scenarios' integer programs makes cuts. */
  readonly scenarioCuts: 'never' | 'when long' | 'at once';
  /** When the L-shaped method gives its plan and its bound to the equivalent. Each but `never` includes a stall. */
  readonly handover: 'never' | 'at a stall' | 'on slow progress' | 'after the root' | 'with the first plan';
  /** What solves the equivalent. `backend` leaves that to the backend. */
  readonly equivalent: 'backend' | 'barrier';
}

/** Every choice that a solve makes before it begins. */
export type Choices = Route & Techniques;
