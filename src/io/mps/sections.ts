import { quote, suggestion } from '../../model/nearest.js';
import type { Draft } from './draft.js';
import { IGNORED, OBJECTIVE } from './draft.js';
import type { Records } from './records.js';

/** Reads ROWS. The objective is the N row that OBJNAME chose, or else the first. */
export function readRows(records: Records, draft: Draft): void {
  while (records.nextData()) {
    if (records.count !== 2) records.failLayout('a row type and a name');
    if (draft.rows.find(records, 1) >= 0)
      records.fail(`The row ${quote(records.text(1))} is declared twice. Rename one.`);
    const name = draft.rows.names[draft.rows.add(records, 1)];
    const letter = records.ends[0] - records.starts[0] === 1 ? records.bytes[records.starts[0]] : 0;
    const type = String.fromCharCode(letter).toUpperCase();
    if (type === 'E' || type === 'L' || type === 'G') {
      draft.rowIndices.push(draft.rowNames.length);
      draft.rowNames.push(name);
      draft.rowTypes.push(type);
      draft.rhs.push(undefined);
      draft.ranges.push(undefined);
    } else if (type === 'N') {
      draft.objectiveName ??= name;
      draft.rowIndices.push(name === draft.objectiveName ? OBJECTIVE : IGNORED);
    } else records.fail(`${quote(records.text(0))} is no row type. Use N, E, L or G.`);
  }
}

/** Whether the line is a marker, such as `M1 'MARKER' 'INTORG'`. */
export function isMarker(records: Records): boolean {
  const { count } = records;
  return count > 1 && count < 5 && !records.isNumber(count - 1) && records.keyword(count - 2) === 'MARKER';
}

/** Reads COLUMNS. A column's lines need not stand together. */
export function readColumns(records: Records, draft: Draft): void {
  const { columns, rows, rowIndices, cost, entries } = draft;
  let integer = 0;
  let column = -1;
  while (records.nextData()) {
    const { count } = records;
    const lastStart = records.bytes[records.starts[count - 1]];
    if ((lastStart < 0x2b || lastStart > 0x39) && isMarker(records)) {
      const marker = records.keyword(count - 1);
      if (marker !== 'INTORG' && marker !== 'INTEND') {
        records.fail(`The marker ${quote(marker)} is not supported. Only INTORG and INTEND are.`);
      }
      integer = Number(marker === 'INTORG');
      continue;
    }
    if (count !== 3 && count !== 5) records.failLayout('a column and one or two pairs of a row and a value');
    if (column < 0 || !columns.matches(column, records, 0)) column = enterColumn(records, draft);
    draft.integer[column] |= integer;
    for (let field = 1; field < count; field += 2) {
      const row = rowIndices[rows.require(records, field, 'row')];
      const value = records.number(field + 1);
      if (row >= 0) {
        entries.add(row, column, value);
        draft.entryCount++;
      } else if (row === OBJECTIVE) {
        if (cost[column] !== undefined)
          records.fail(`${columns.names[column]} has a cost already. Keep one of the two.`);
        cost[column] = value;
      }
    }
  }
}

function enterColumn(records: Records, draft: Draft): number {
  const known = draft.columns.find(records, 0);
  if (known >= 0) return known;
  draft.cost.push(undefined);
  draft.lower.push(undefined);
  draft.upper.push(undefined);
  draft.integer.push(0);
  return draft.columns.add(records, 0);
}

/** Reads RHS or RANGES. The vector's name may be left out. */
export function readSides(records: Records, draft: Draft, section: 'RHS' | 'RANGES'): void {
  const values = section === 'RHS' ? draft.rhs : draft.ranges;
  while (records.nextData()) {
    const { count } = records;
    if (count < 2 || count > 5) records.failLayout('a vector name and one or two pairs of a row and a value');
    const named = count % 2;
    if (named === 0 && !records.isNumber(1)) records.failLayout('a value after each row');
    const used = named === 0 || draft.usesVector(section, records, 0);
    for (let field = named; field < count; field += 2) {
      const row = draft.row(records, field);
      const value = row === OBJECTIVE ? records.number(field + 1) : records.bound(field + 1);
      if (!used || row === IGNORED) continue;
      if (row === OBJECTIVE && section === 'RANGES')
        records.fail('The objective cannot have a range. Delete the entry.');
      const earlier = row === OBJECTIVE ? draft.objectiveRhs : values[row];
      if (earlier !== undefined && earlier !== value) {
        records.fail(`${records.text(field)} has a value in ${section} already. Keep one of the two.`);
      }
      if (row === OBJECTIVE) draft.objectiveRhs = value;
      else {
        values[row] = value;
        checkInfiniteSide(records, draft, row);
      }
    }
  }
}

function checkInfiniteSide(records: Records, { rhs, ranges, rowTypes, rowNames }: Draft, row: number): void {
  const side = rhs[row] ?? 0;
  if (Number.isFinite(side) || (rowTypes[row] === (side > 0 ? 'L' : 'G') && ranges[row] === undefined)) return;
  records.fail(`No value can meet the infinite right-hand side of ${rowNames[row]}. Give a number below 1e20 in size.`);
}

const VALUED_BOUNDS = ['UP', 'LO', 'FX', 'UI', 'LI'];
const BARE_BOUNDS = ['FR', 'MI', 'PL', 'BV'];

/** Reads BOUNDS. The vector's name may be left out, and a type that needs no value may have one. */
export function readBounds(records: Records, draft: Draft): void {
  const { lower, upper } = draft;
  while (records.nextData()) {
    const type = records.keyword(0);
    const field = boundedField(records, draft, type);
    const column = draft.columns.require(records, field, 'column');
    const value = field + 1 < records.count ? records.bound(field + 1) : 0;
    if (field === 2 && !draft.usesVector('BOUNDS', records, 1)) continue;
    if (type === 'UP' || type === 'UI' || type === 'FX') upper[column] = value;
    if (type === 'LO' || type === 'LI' || type === 'FX') lower[column] = value;
    if (type === 'FR' || type === 'MI') lower[column] = -Infinity;
    if (type === 'FR' || type === 'PL') upper[column] = Infinity;
    if (type === 'BV') [lower[column], upper[column]] = [0, 1];
    if (type === 'BV' || type === 'UI' || type === 'LI') draft.integer[column] = 1;
    if (lower[column] === Infinity || upper[column] === -Infinity) {
      records.fail(`No value can meet this infinite bound on ${records.text(field)}. Check its sign and its type.`);
    }
  }
}

/** The field of a BOUNDS line that names the column. */
function boundedField(records: Records, { columns }: Draft, type: string): number {
  const { count } = records;
  if (VALUED_BOUNDS.includes(type)) {
    if (count === 4 || (count === 3 && records.isNumber(2))) return count - 2;
    records.failLayout('a bound type, a vector name, a column and a value');
  }
  if (type === 'SC' || type === 'SI') {
    records.fail('Semi-continuous columns are not supported. Model one with a binary column and two rows.');
  }
  if (!BARE_BOUNDS.includes(type)) {
    const types = [...VALUED_BOUNDS, ...BARE_BOUNDS];
    records.fail(
      `${quote(records.text(0))} is no bound type.${suggestion(type, types)} The types are ${types.join(', ')}.`,
    );
  }
  if (count < 2 || count > 4) records.failLayout('a bound type, a vector name and a column');
  return count === 2 || (count === 3 && columns.find(records, 2) < 0 && records.isNumber(2)) ? 1 : 2;
}
