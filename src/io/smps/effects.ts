import type { Target } from '../../model/problem.js';
import type { Core } from '../mps/core.js';
import { IGNORED, OBJECTIVE } from '../mps/draft.js';
import type { Quantity } from './randomness.js';
import { describeQuantity } from './randomness.js';

/**
 * One number that a quantity with the value `v` sets, to `offset + scale * shape(v)`. Indices are the core's.
 * A `coefficient` is yet to be told apart as T or W, and `constant` is that of the objective.
 */
export interface Effect {
  readonly kind: Exclude<Target['kind'], 'technology' | 'recourse'> | 'coefficient' | 'constant';
  readonly row: number;
  readonly column: number;
  readonly offset: number;
  readonly scale: number;
  readonly shape?: (value: number) => number;
}

/** The value that an effect sets. */
export function applyEffect({ offset, scale, shape }: Effect, value: number): number {
  return offset + scale * (shape ? shape(value) : value);
}

/** Finds two quantities that set one number, as FX and UP do. */
export class Setters {
  readonly #setters = new Map<string, Quantity>();

  /** Gives an effect's number to its quantity, or says why it cannot have it. */
  claim(core: Core, { kind, row, column }: Effect, quantity: Quantity): string | undefined {
    if (kind === 'coefficient') return undefined;
    const key = row >= 0 ? String(row) : `${kind} ${column}`;
    const other = this.#setters.get(key) ?? quantity;
    this.#setters.set(key, quantity);
    if (other === quantity) return undefined;
    return `Line ${other.line} makes ${describeQuantity(core, other)} random too. State each limit as a row or bound of its own`;
  }
}

/** What a quantity sets. `finite` says that it never takes an infinite value, which an `rhs` target cannot hold. */
export function effectsOf(
  { program, rowTypes, rhs }: Core,
  { kind, row, column }: Quantity,
  finite: boolean,
): Effect[] {
  if (row === IGNORED) return [];
  const effect = (kind: Effect['kind'], offset = 0, scale = 1, shape?: Effect['shape']): Effect => {
    return { kind, row, column, offset, scale, shape };
  };
  if (kind === 'coefficient') return [effect(row === OBJECTIVE ? 'cost' : 'coefficient')];
  if (kind === 'FX') return [effect('columnLower'), effect('columnUpper')];
  if (kind === 'LO' || kind === 'UP') return [effect(kind === 'LO' ? 'columnLower' : 'columnUpper')];
  if (row === OBJECTIVE) return [effect('constant', 0, -1)];

  const side = rhs[row] ?? 0;
  if (kind === 'RANGES') {
    if (rowTypes[row] === 'L') return [effect('rowLower', side, -1, Math.abs)];
    if (rowTypes[row] === 'G') return [effect('rowUpper', side, 1, Math.abs)];
    return [
      effect('rowLower', side, 1, (range) => Math.min(range, 0)),
      effect('rowUpper', side, 1, (range) => Math.max(range, 0)),
    ];
  }
  const [lower, upper] = [program.rowLower[row], program.rowUpper[row]];
  if (lower > -Infinity && upper < Infinity && lower !== upper) {
    return [effect('rowLower', lower - side), effect('rowUpper', upper - side)];
  }
  if (finite && Number.isFinite(side)) return [effect('rhs')];
  return [effect(rowTypes[row] === 'L' ? 'rowUpper' : 'rowLower')];
}
