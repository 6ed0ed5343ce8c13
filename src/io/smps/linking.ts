// The sections of a stoch file that say which rows hold across the scenarios. The first name on each line is that of a set,
// and as in RHS only a section's first set counts.
import { listNames } from '../../base/messages.js';
import { nameOf, rowsOf } from '../../model/linking/rows.js';
import type { Linking, Problem } from '../../model/problem.js';
import { LINKING_NUMBERS } from '../../model/validation/linking.js';
import { quote } from '../../model/validation/nearest.js';
import { uniqueNamer } from '../../base/unique.js';
import type { ParsedCore } from '../mps/core.js';
import { dataLine } from '../mps/fields.js';
import { portableName } from '../mps/portable.js';
import type { Records } from '../mps/records.js';

/** The kind of each section, and the code on its lines. `CHANCE` and `ICC` are standard, and the others follow their layout. */
const SECTIONS = {
  CHANCE: { kind: 'chance', code: 'G', layout: 'G, a set, a row and a probability' },
  ICC: { kind: 'shortfall', code: 'L', layout: 'L, a set, a row and a limit' },
  CVAR: { kind: 'cvar', code: 'L', layout: 'L, a set, a row and a level' },
  EXPECT: { kind: 'expectation', code: 'E', layout: 'E, a set and a row' },
} as const;
/** The code of a line that opens a group of rows which must hold together. Each of them follows on a line of its own. */
const JOINT = 'JG';

type Section = keyof typeof SECTIONS;

export function isLinkingSection(section: string): section is Section {
  return Object.hasOwn(SECTIONS, section);
}

/** Gathers the constraints across the scenarios, with their rows as the core numbers them. */
export class LinkingReader {
  readonly links: Linking[] = [];
  readonly #sets = new Map<Section, Set<string>>();
  /** The line that first lists each row. */
  readonly #lines = new Map<number, number>();

  constructor(
    private readonly records: Records,
    private readonly core: ParsedCore,
  ) {}

  /** The sets that were passed over. */
  warnings(): string[] {
    return [...this.#sets].flatMap(([section, [first, ...others]]) =>
      others.length > 0
        ? `${this.records.file}: Only the first set of ${section}, ${first}, counts. Ignored: ${listNames(others)}.`
        : [],
    );
  }

  readSection(section: Section): void {
    const records: Records = this.records;
    if (records.count > 1 && !['INDIV', 'JOINT'].includes(records.keyword(1)))
      records.fail(`${section} with ${quote(records.text(1))} is not supported. It takes INDIV or JOINT.`);
    const { kind, code, layout } = SECTIONS[section];
    /** The rows of the group that is open, unless its set is ignored. */
    let group: { rows?: number[]; size: number } | undefined;
    const close = (): void => {
      if (group?.size === 0)
        records.fail(`The ${JOINT} line before this one needs its rows, each on a line of its own.`);
    };
    while (records.nextData(group !== undefined)) {
      if (group && records.count === 1) {
        group.size++;
        group.rows?.push(this.#row(0));
        continue;
      }
      close();
      const joint = kind === 'chance' && records.keyword(0) === JOINT;
      if (records.count !== (kind === 'expectation' ? 3 : 4)) records.failLayout(layout);
      if (!joint && records.keyword(0) !== code)
        records.fail(
          `A line of ${section} begins with ${code}, not ${quote(records.text(0))}. Another limit is not convex, or not supported.`,
        );
      const counts = this.#counts(section);
      group = joint ? { size: 0, rows: counts ? [] : undefined } : undefined;
      if (counts) this.#push(this.#linkOf(kind, group?.rows));
    }
    close();
  }

  #counts(section: Section): boolean {
    const sets = this.#sets.get(section) ?? new Set<string>();
    const name = this.records.text(1);
    const [first = name] = sets;
    const counts = first.toUpperCase() === name.toUpperCase();
    this.#sets.set(section, sets.add(counts ? first : name));
    return counts;
  }

  #linkOf(kind: Linking['kind'], rows?: number[]): Linking {
    const records: Records = this.records;
    const name = records.text(2);
    if (kind === 'expectation') return { kind, row: this.#row(2) };
    const [{ key, accepts, expects }, number] = [LINKING_NUMBERS[kind], records.number(3)];
    if (!accepts(number)) records.fail(`The ${key} of ${name} must be ${expects}, not ${number}.`);
    if (kind === 'chance') return { kind, name, rows: rows ?? [this.#row(2)], probability: number };
    const row = this.#row(2);
    const { rowLower, rowUpper } = this.core.program;
    if (kind === 'cvar' && Number.isFinite(rowLower[row]) === Number.isFinite(rowUpper[row]))
      records.fail(`${name} is to limit a CVaR, so it must be an L or a G row with no range.`);
    return kind === 'cvar' ? { kind, row, level: number } : { kind, row, limit: number };
  }

  #push(link: Linking): void {
    const named = (one: Linking): string => nameOf({ second: this.core.program }, one);
    if (this.links.some((other) => named(other) === named(link)))
      this.records.fail(`Two constraints across the scenarios are named ${named(link)}. Rename the group.`);
    this.links.push(link);
  }

  #row(field: number): number {
    const records: Records = this.records;
    const [row, name] = [this.core.draft.row(records, field), records.text(field)];
    if (row < 0) records.fail(`${name} is an N row, which has no limit to meet. Make it an L, G or E row.`);
    const earlier = this.#lines.get(row);
    if (earlier !== undefined)
      records.fail(`Line ${earlier} has made ${name} hold across the scenarios already. Keep one.`);
    this.#lines.set(row, records.line);
    return row;
  }
}

/** The same constraint with each row at its new place. */
export function renumbered(link: Linking, places: ArrayLike<number>): Linking {
  return link.kind === 'chance'
    ? { ...link, rows: link.rows.map((row) => places[row]) }
    : { ...link, row: places[link.row] };
}

/** Those sections for a portable problem, in the order of its constraints. */
export function* linkingPieces(problem: Problem): Generator<string> {
  const { linking = [], second } = problem;
  const unique = uniqueNamer(linking.flatMap((link) => (link.kind === 'chance' ? [] : second.rowNames[link.row])));
  let open = '';
  for (const link of linking) {
    const [section, { code }] = Object.entries(SECTIONS).filter(([, { kind }]) => kind === link.kind)[0];
    const names = rowsOf(link).map((row) => second.rowNames[row]);
    const joint = link.kind === 'chance' && (names.length > 1 || names[0] !== link.name);
    const header = joint ? `${section.padEnd(14)}JOINT\n` : `${section}\n`;
    if (header !== open) yield (open = header);
    const number =
      link.kind === 'chance'
        ? link.probability
        : link.kind === 'cvar'
          ? link.level
          : link.kind === 'shortfall'
            ? link.limit
            : '';
    yield joint
      ? dataLine(JOINT, 'SET', unique(portableName(link.name)), number) +
        names.map((name) => dataLine('', name)).join('')
      : dataLine(code, 'SET', names[0], number);
  }
}
