export { MAX_STORED_VALUES } from '../model/limits.js';

/** The largest file, after unpacking. It is read as one string, which JavaScript engines cap at 2^29 characters. */
export const MAX_FILE_BYTES = 500_000_000;

/** The longest line of an MPS or SMPS file. */
export const MAX_LINE_LENGTH = 65_536;

/** The longest name that is written to one, so that two names and their numbers fit on a line. */
export const MAX_NAME_LENGTH = 32_000;

/** The most outcomes that a file may list for one factor. The table of scenario names has to fit in memory. */
export const MAX_LISTED_OUTCOMES = 5_000_000;

/** The most cells of a CSV file. Each takes about 30 bytes while the table is read. */
export const MAX_TABLE_CELLS = 100_000_000;
