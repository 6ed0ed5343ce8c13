import type { Basis } from '../../lp/backend.js';
import type { PooledCut } from './cut-pool.js';
import type { References } from './references.js';

export const [BASIC, AT_LOWER] = [0, 1];

/** A basis in terms that outlast the program's rows and references. */
export interface MasterBasis {
  /** The statuses of the columns and of the first stage's rows. */
  readonly fixedPart: Basis;
  /** The cuts whose slacks are not basic. */
  readonly tight: readonly PooledCut[];
  /** Whether each theta had a cut. */
  readonly bounded: readonly boolean[];
}

/** Where a program has its cuts. A reference's slack is the excess of its theta, and the excesses follow the columns of x. */
interface Layout {
  readonly columns: number;
  readonly references: References;
  readonly rows: readonly PooledCut[];
}

/** A backend's basis, in those terms. */
export function toMasterBasis(basis: Basis, { columns, references, rows }: Layout): MasterBasis {
  const firstCut = basis.length - rows.length;
  const tight = rows.filter((_, k) => basis[firstCut + k] !== BASIC);
  references.forEach((cut, g) => cut && basis[columns + g] !== BASIC && tight.push(cut));
  return { fixedPart: basis.slice(0, firstCut), tight, bounded: references.map((cut) => cut !== undefined) };
}

/** The way back. Every cut that was not tight has a basic slack. */
export function fromMasterBasis(
  { fixedPart, tight, bounded }: MasterBasis,
  { columns, references, rows }: Layout,
): Basis {
  const holding = new Set<PooledCut | undefined>(tight);
  const basis: Basis = new Uint8Array(fixedPart.length + rows.length);
  basis.set(fixedPart);
  references.forEach((cut, g) => {
    basis[columns + g] = holding.has(cut) || !bounded[g] ? AT_LOWER : BASIC;
  });
  rows.forEach((cut, k) => {
    basis[fixedPart.length + k] = holding.has(cut) ? AT_LOWER : BASIC;
  });
  return basis;
}
