/** Whether a name is the `pieces` with anything between them. The earliest place for each leaves most room for the rest. */
export function matches(name: string, pieces: readonly string[]): boolean {
  if (!name.startsWith(pieces[0])) return false;
  const last = pieces.length - 1;
  let position = pieces[0].length;
  for (let k = 1; k < last; k++) {
    position = name.indexOf(pieces[k], position);
    if (position < 0) return false;
    position += pieces[k].length;
  }
  return name.length - pieces[last].length >= position && name.endsWith(pieces[last]);
}
