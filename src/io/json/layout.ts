/** The value of `format` in a JSON model. */
export const FORMAT = 'lshaped';

/** The version of the format that is written, and the only one that is read. */
export const VERSION = 1;
