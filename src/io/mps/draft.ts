import { NameTable } from './names.js';
import type { Records } from './records.js';

/** In place of a row's index: the objective. */
export const OBJECTIVE = -1;
/** In place of a row's index: a further N row, which constrains nothing. */
export const IGNORED = -2;

/** An equation, at most, or at least. */
export type RowType = 'E' | 'L' | 'G';

/** The sections that may hold several named vectors, of which a model uses the first. */
type VectorSection = 'RHS' | 'RANGES' | 'BOUNDS';

/** What the sections of an MPS file have said so far. A number that the file has not given is undefined. */
export class Draft {
  readonly rows = new NameTable('row');
  readonly columns = new NameTable('column');
  /** For each name in `rows`, the index of its constraint, `OBJECTIVE` or `IGNORED`. */
  readonly rowIndices: number[] = [];
  readonly rowNames: string[] = [];
  readonly rowTypes: RowType[] = [];
  /** For each constraint, the columns and the values of its coefficients, in the order of the file. */
  readonly entries: { columns: number[]; values: number[] }[] = [];
  /** Whether every row has its columns in ascending order, each once. */
  ordered = true;
  readonly cost: (number | undefined)[] = [];
  /** How many columns COLUMNS has. Any after them are only in BOUNDS. */
  listedColumns = 0;
  readonly integer = new Set<number>();
  readonly lower: (number | undefined)[] = [];
  readonly upper: (number | undefined)[] = [];
  readonly rhs: (number | undefined)[] = [];
  readonly ranges: (number | undefined)[] = [];
  objectiveName: string | undefined;
  objectiveRhs: number | undefined;
  readonly vectorNames: Partial<Record<VectorSection, string>> = {};
  readonly warnings = new Set<string>();
  /** For each section, the vectors after the first. */
  readonly ignoredVectors = new Map<VectorSection, Set<string>>();

  /** The index of the row that a field names. */
  row(records: Records, field: number): number {
    return this.rowIndices[this.rows.require(records, field)];
  }

  /** Whether the vector that a field names is the first of its section. */
  usesVector(section: VectorSection, records: Records, field: number): boolean {
    const name = records.text(field);
    const first = (this.vectorNames[section] ??= name);
    if (name === first || name.toUpperCase() === first.toUpperCase()) return true;
    this.ignoredVectors.set(section, (this.ignoredVectors.get(section) ?? new Set<string>()).add(name));
    return false;
  }
}
