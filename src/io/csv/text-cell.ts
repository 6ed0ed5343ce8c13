/** A spreadsheet runs a cell that begins like this, even after spaces. An apostrophe before it keeps it text. */
export const FORMULA = /^(\s*[=+\-@＝＋－＠]|[\t\r])/;

/** A name as a cell. It is always quoted, so that a spreadsheet which splits at semicolons finds no cell within it. */
export function textCell(name: string): string {
  return `"${FORMULA.test(name) ? "'" : ''}${name.replaceAll('"', '""')}"`;
}
