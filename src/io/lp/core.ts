import { InputError } from '../../base/errors.js';
import { firstAndCount } from '../../base/messages.js';
import type { NamedProgram } from '../../model/linear-program.js';
import { suggestion } from '../../model/validation/nearest.js';
import { Triplets } from '../../sparse/triplets.js';
import type { ParsedCore } from '../mps/core.js';
import { Draft, OBJECTIVE } from '../mps/draft.js';
import { parseNumber } from '../mps/numbers.js';
import type { Source } from '../mps/source.js';
import { ColumnSections } from './columns.js';
import type { Terms } from './expressions.js';
import { Expressions, openEnded } from './expressions.js';
import type { Section } from './headers.js';
import { Headers } from './headers.js';
import { nameRows } from './labels.js';
import { readSense, refuseAfterObjective } from './objective.js';
import { Tokens } from './tokens.js';

/** How CPLEX, SCIP, GLPK, Pyomo and PuLP give a model's name, in a comment at its head. */
const TITLE = /^\\\*?[ \t]*(?:Problem(?: name)?[ \t]*:|Source Pyomo model name=)[ \t]*([^\r\n]*)|^\\\* (\S+) \*\\$/im;
/** GLPK keeps the objective constant in a comment. */
const CONSTANT_COMMENT = /\\\* constant term = (\S+) \*\\/;

/** Parses a file in the CPLEX LP format. Its columns are numbered in the order in which they first appear. */
export function parseLp(source: Source): ParsedCore {
  const tokens = new Tokens(source);
  if (tokens.next() === 'end')
    throw new InputError('The file is empty. It needs Minimize or Maximize, and Subject To.', { file: source.file });
  return new LpParser(tokens).parse();
}

class LpParser {
  readonly #tokens: Tokens;
  readonly #draft = new Draft();
  readonly #headers: Headers;
  readonly #expressions: Expressions;
  readonly #columns: ColumnSections;
  readonly #cost: number[] = [];
  readonly #entries = new Triplets();
  #quadratic: Triplets | undefined;
  #constant = 0;
  readonly #rowLower: number[] = [];
  readonly #rowUpper: number[] = [];
  readonly #lines: number[] = [];
  /** For each column, the last row that it was in; and the first term that repeated a column of its row. */
  readonly #lastRows: number[] = [];
  #repeat: string | undefined;
  readonly #terms: Terms = {
    linear: (column, value) => {
      if (this.#headers.current === undefined) this.#addCost(column, value);
      else this.#addEntry(column, value);
    },
    quadratic: (i, j, value) => {
      if (value === 0) return;
      (this.#quadratic ??= new Triplets()).add(i, j, value);
      this.#quadratic.add(j, i, value);
    },
  };

  constructor(tokens: Tokens) {
    this.#tokens = tokens;
    this.#headers = new Headers(tokens, this.#draft.columns);
    this.#expressions = new Expressions(tokens, this.#headers, this.#draft.columns);
    this.#columns = new ColumnSections(tokens, this.#expressions, this.#draft);
  }

  parse(): ParsedCore {
    const { file, text, start } = this.#tokens;
    const title = TITLE.exec(text.slice(0, start));
    const name = (title?.at(1) ?? title?.at(2) ?? '').replace(/\*\\$/, '').trim();
    const sense = readSense(this.#tokens);
    const draft = this.#draft;
    this.#readObjective();
    const costed = draft.columns.names.length;
    this.#readSections();
    nameRows(draft, file, this.#lines);
    const program = { name, sense, ...this.#program() };
    checkSums(program, file);
    const { objectiveName, rowTypes, rhs, listedColumns: firstUnlisted } = draft;
    const dollarNames = new Set<string>();
    for (const names of text.includes('$') ? [draft.rows.names, draft.columns.names] : [])
      for (const one of names) if (one.startsWith('$')) dollarNames.add(one);
    const lines = this.#lines;
    const lineOf = (row: number): number => lines[row];
    return {
      file,
      program,
      objectiveName,
      rowTypes,
      rhs,
      draft,
      fixed: false,
      dollarNames,
      firstUnlisted,
      costed,
      lineOf,
    };
  }

  #readObjective(): void {
    const [tokens, draft, expressions] = [this.#tokens, this.#draft, this.#expressions];
    if (tokens.kind === 'label') {
      draft.objectiveName = tokens.word;
      tokens.next();
    }
    draft.rows.add(draft.objectiveName ?? '');
    draft.rowIndices.push(OBJECTIVE);
    const { start } = tokens;
    expressions.read(this.#terms);
    this.#constant = expressions.constant ?? 0;
    if (expressions.constant !== undefined) expressions.numerals.checkObjectiveConstant();
    const comment = CONSTANT_COMMENT.exec(tokens.text.slice(start, tokens.start))?.[1];
    if (comment !== undefined) {
      this.#constant += parseNumber(comment);
      draft.warnings.add(`${tokens.file}: The objective has the constant ${comment}, which GLPK wrote as a comment.`);
    }
    if (!Number.isFinite(this.#constant)) tokens.fail('The constant of the objective must be a finite number.');
    if (tokens.kind === 'end' || this.#headers.peek()) return;
    refuseAfterObjective(tokens);
    expressions.expected('a sign, or Subject To');
  }

  #addCost(column: number, value: number): void {
    while (this.#cost.length <= column) this.#cost.push(0);
    this.#cost[column] += value;
  }

  #addEntry(column: number, value: number): void {
    const row = this.#rowLower.length;
    const lastRows = this.#lastRows;
    while (lastRows.length <= column) lastRows.push(-1);
    if (lastRows[column] === row)
      this.#repeat ??= `${this.#tokens.file}:${this.#lines[row]}: ${this.#draft.columns.names[column]}`;
    lastRows[column] = row;
    this.#entries.add(row, column, value);
  }

  #readSections(): void {
    const [tokens, headers, draft] = [this.#tokens, this.#headers, this.#draft];
    for (let section = headers.peek(); section !== 'end'; section = headers.peek()) {
      if (tokens.kind === 'end') {
        const cause = 'The file ends without End, so it may be cut short. If it is whole, add that line.';
        throw new InputError(cause, { file: tokens.file, line: tokens.line });
      }
      if (section === undefined) this.#readStatement(headers.current);
      else {
        if (headers.current === undefined || headers.current === 'rows') {
          draft.listedColumns = draft.columns.names.length;
          draft.lower.length = draft.upper.length = draft.listedColumns;
        }
        if (section === 'rows' && headers.current !== undefined)
          tokens.fail('Subject To must come once, right after the objective.');
        headers.open(section);
      }
    }
    if (headers.current === undefined || headers.current === 'rows') draft.listedColumns = draft.columns.names.length;
    if (tokens.next() !== 'end') {
      const cause = `Expected nothing after End, not ${tokens.shown}. If End is a column here, rename it.`;
      throw new InputError(cause, { file: tokens.file, line: tokens.line });
    }
  }

  /** A section that is not supported may stand empty, as HiGHS and Pyomo leave some. */
  #readStatement(section: Section | undefined): void {
    this.#headers.checkStatement();
    if (section === 'rows') this.#readRow();
    else if (section === 'bounds') this.#columns.readBound();
    else this.#columns.readInteger(section === 'binaries', this.#headers.title);
  }

  #readRow(): void {
    const [tokens, expressions, { rows, rowIndices, rowNames }] = [this.#tokens, this.#expressions, this.#draft];
    const name = tokens.kind === 'label' ? tokens.word : '';
    this.#lines.push(tokens.line);
    rows.add(name);
    rowIndices.push(rowNames.push(name) - 1);
    if (name !== '') tokens.next();

    expressions.read(this.#terms);
    if (expressions.count > 0 && expressions.constant !== undefined) expressions.numerals.checkRowConstant();
    const leading = expressions.count === 0 ? expressions.constant : undefined;
    const relation = this.#relation();
    const sides = [-Infinity, Infinity];
    if (leading === undefined) this.#limit(sides, relation, expressions.bound());
    else {
      expressions.read(this.#terms);
      if (expressions.count === 0 && expressions.constant === undefined) expressions.expected('a number or a column');
      const bare = expressions.count === 0 && tokens.kind !== 'relation';
      // In `0 <= 5`, the row has no columns. Otherwise it is `l <= terms`, and perhaps `<= u` too.
      const side = openEnded(bare ? (expressions.constant ?? 0) : leading);
      if (bare && leading !== 0) expressions.numerals.checkRowConstant(this.#lines.at(-1));
      if (bare) expressions.constant = leading;
      this.#limit(sides, bare ? relation : 0 - relation, side);
      if (tokens.kind === 'relation') {
        if (relation === 0 || tokens.value !== relation) tokens.fail('A row with two limits needs two <= or two >=.');
        this.#limit(sides, this.#relation(), expressions.bound());
      }
    }
    if (tokens.indent < 0 && tokens.kind !== 'label' && tokens.kind !== 'end')
      expressions.expected('a new line after the right-hand side, which is one number');
    this.#addRow(sides[0], sides[1]);
  }

  #relation(): number {
    const { kind, value } = this.#tokens;
    if (kind !== 'relation') this.#expressions.expected('a sign, <=, >= or =');
    this.#tokens.next();
    return value;
  }

  /** Sets one side or both, less the constant of the last expression. */
  #limit(sides: number[], relation: number, value: number): void {
    const side = value - (this.#expressions.constant ?? 0);
    if (relation >= 0) sides[0] = side;
    if (relation <= 0) sides[1] = side;
  }

  #addRow(lower: number, upper: number): void {
    const { rowTypes, rhs, rowNames } = this.#draft;
    if (!(lower < Infinity && upper > -Infinity)) {
      const name = rowNames.at(-1) || 'this row';
      const cause = `No value can meet the infinite right-hand side of ${name}. Give a number below 1e20 in size.`;
      this.#tokens.fail(cause, this.#lines.at(-1));
    }
    rowTypes.push(lower === upper ? 'E' : lower > -Infinity ? 'G' : 'L');
    rhs.push(lower > -Infinity ? lower : upper);
    this.#rowLower.push(lower);
    this.#rowUpper.push(upper);
  }

  #program(): Omit<NamedProgram, 'name' | 'sense'> {
    const { columns, rowNames, listedColumns, warnings } = this.#draft;
    const { names } = columns;
    if (names.length > listedColumns) {
      const added = names.slice(listedColumns);
      const list = `${firstAndCount(added)}.${suggestion(added[0], names.slice(0, listedColumns))}`;
      warnings.add(`${this.#tokens.file}: A column that is in no row and has no cost is read with no entries: ${list}`);
    }
    if (this.#repeat !== undefined)
      warnings.add(
        `${this.#repeat} stands twice in a row. Such terms are added up. Check that no two columns have one name.`,
      );
    const numeral = this.#expressions.numerals.first;
    if (numeral !== undefined)
      warnings.add(
        `${this.#tokens.file}: A word that begins like a number is read as the name of a column: ${numeral}.`,
      );
    const cost = new Float64Array(names.length);
    cost.set(this.#cost);
    return {
      constant: this.#constant,
      cost,
      ...this.#columns.finish(),
      rowLower: new Float64Array(this.#rowLower),
      rowUpper: new Float64Array(this.#rowUpper),
      columnNames: names,
      rowNames,
      matrix: this.#entries.toMatrix(rowNames.length, names.length),
      quadratic: this.#quadratic?.toMatrix(names.length, names.length),
      warnings: [...warnings],
    };
  }
}

/** The terms of one column are added up, and may overflow. */
function checkSums({ cost, matrix, quadratic }: NamedProgram, file: string): void {
  const overflows = (values?: Float64Array): boolean =>
    values !== undefined && (values.includes(Infinity) || values.includes(-Infinity));
  if ([cost, matrix.values, quadratic?.values].some(overflows))
    throw new InputError('The terms of a column add up to an infinite coefficient. Rescale the model.', { file });
}
