/** The value of `format` in a JSON model. */
export const FORMAT = 'lshaped';

/**
 * The versions of the format. The second adds blocks and parameters, and the third constraints across the scenarios,
 * known parameters and units. A model is written in the first that can hold it.
 */
export const [PLAIN_VERSION, FULL_VERSION, LATEST_VERSION] = [1, 2, 3];
