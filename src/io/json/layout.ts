/** The value of `format` in a JSON model. */
export const FORMAT = 'lshaped';

/** The versions of the format. The second adds `additive` and `shapes`, and is written only for a model that has them. */
export const [PLAIN_VERSION, BLOCKS_VERSION] = [1, 2];
