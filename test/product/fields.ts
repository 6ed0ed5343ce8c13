/** The fields whose keys depend on the model. */
const BY_NAME = ['firstStage', 'values', 'duals', 'reducedCosts', 'random'];

const isObject = (value) => typeof value === 'object' && value !== null;

/** The paths to the innermost fields of an output, in order. A list of objects stands for its first item. */
export function fieldsOf(output) {
  const paths = Object.entries(output).flatMap(([key, value]) => {
    const inner = Array.isArray(value) ? value[0] : value;
    return isObject(inner) && !BY_NAME.includes(key) ? fieldsOf(inner).map((path) => `${key}.${path}`) : key;
  });
  return paths.sort();
}
