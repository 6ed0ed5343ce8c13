/** Every power of ten that a double holds exactly. */
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

const [PLUS, MINUS, POINT, ZERO] = [0x2b, 0x2d, 0x2e, 0x30];

/**
 * The value of a plain decimal of up to 15 digits, or NaN for any other text. Its digits and its power of ten are both
 * exact, so their quotient is correctly rounded: the same double that `Number` gives, with no string made.
 */
export function parseShortDecimal(bytes: Uint8Array, start: number, end: number): number {
  const sign = bytes[start];
  const first = sign === MINUS || sign === PLUS ? start + 1 : start;
  let digits = 0;
  let point = -1;
  for (let position = first; position < end; position++) {
    const digit = bytes[position] - ZERO;
    if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
    else if (digit === POINT - ZERO && point < 0) point = position;
    else return NaN;
  }
  const count = end - first - (point < 0 ? 0 : 1);
  if (count === 0 || count > 15) return NaN;
  const value = digits / POWERS_OF_TEN[point < 0 ? 0 : end - point - 1];
  return sign === MINUS ? 0 - value : value;
}

/** The value of a decimal with an optional E or Fortran D exponent, or of a word for infinity; otherwise NaN. */
export function parseNumber(text: string): number {
  if (/^[+-]?(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?$/i.test(text)) return Number(text.replace(/d/i, 'e'));
  if (/^[+-]?inf(inity)?$/i.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  return NaN;
}
