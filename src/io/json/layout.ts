/** The value of `format` in a JSON model. */
export const FORMAT = 'lshaped';

/** The versions of the format. The second adds blocks and parameters, and is written only for a model that has them. */
export const [PLAIN_VERSION, FULL_VERSION] = [1, 2];
