import Papa from 'papaparse';
import type { ScenarioOutcome } from '../../analysis/evaluate.js';
import { FORMULA } from './text-cell.js';

const ROWS_A_PIECE = 4096;

/** A table with a row for each scenario, in pieces. Its byte-order mark tells a spreadsheet that it is UTF-8. */
export function* outcomePieces(scenarios: Iterable<ScenarioOutcome>): Generator<string> {
  yield '\ufeffscenario,name,probability,status,objective\r\n';
  let rows: unknown[][] = [];
  const flush = (): string => {
    // Names are always quoted, so that a spreadsheet which splits at semicolons finds no cell within one.
    const piece = Papa.unparse(rows, { escapeFormulae: FORMULA, quotes: [false, true] });
    rows = [];
    return `${piece}\r\n`;
  };
  for (const { scenario, name, probability, status, objective } of scenarios) {
    if (rows.push([scenario, name, probability, status, objective]) === ROWS_A_PIECE) yield flush();
  }
  if (rows.length > 0) yield flush();
}
