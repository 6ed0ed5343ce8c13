/** Kept beside the models, since it says something of a file and nothing of the problem, which is plain data. */
const assumed = new WeakSet<object>();

/** Records whether a model minimises only because its file states no sense, and returns the model. */
export function noteAssumedSense<Model extends object>(model: Model, isAssumed: boolean): Model {
  if (isAssumed) assumed.add(model);
  return model;
}

/** Whether a model, as a reader returned it, minimises only because its file states no sense. */
export function hasAssumedSense(model: object): boolean {
  return assumed.has(model);
}
