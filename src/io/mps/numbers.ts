/** The value of a decimal with an optional E or Fortran D exponent, or of a word for infinity; otherwise NaN. */
export function parseNumber(text: string): number {
  // `Number` alone would also take hexadecimal, and empty text.
  if (/^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/.test(text)) return +text;
  if (/^[-+\d.]+d[+-]?\d+$/i.test(text)) return +text.replace(/d/i, 'e');
  if (/^[+-]?inf(inity)?$/i.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  return NaN;
}
