/** Rows or columns whose names differ only in their indices, as `on[coal,3]`, `on_2_3` or `on2_3` do from their kin. */
export interface Family {
  readonly title: string;
  /** Their places in the list of names. */
  readonly members: number[];
  /** The keys of each member. All have the same number, which is 0 for a name that stands alone. */
  readonly keys: string[][];
}

/** Names with one stem and more patterns of words than this have words for indices, as `output_Bergen_3` has. */
const MOST_PATTERNS = 8;

/** Sorts names into families, in the order of their first members. */
export function familiesOf(names: readonly string[]): Family[] {
  const stems = new Map<string, Family>();
  const bracketed = new Set<Family>();
  names.forEach((name, member) => {
    const inBrackets = splitAtBracket(name);
    const [title, keys] = inBrackets ?? splitAtStem(name);
    const family = join(stems, `${inBrackets ? '[' : ' '}${keys.length} ${title}`, title, member, keys);
    if (inBrackets) bracketed.add(family);
  });
  const families = [...stems.values()].flatMap((family) =>
    bracketed.has(family) ? [family] : byPattern(family, names),
  );
  return families
    .map((family) => (family.members.length > 1 ? family : { ...family, title: names[family.members[0]], keys: [[]] }))
    .sort((a, b) => a.members[0] - b.members[0]);
}

function join(families: Map<string, Family>, id: string, title: string, member: number, keys: string[]): Family {
  const family = families.get(id) ?? { title, members: [], keys: [] };
  families.set(id, family);
  family.members.push(member);
  family.keys.push(keys);
  return family;
}

/** In an LP file, Pyomo has underscores between the keys, and linopy a running number after them. */
function splitAtBracket(name: string): [string, string[]] | undefined {
  const open = name.search(/[[(]/);
  const close = Math.max(name.lastIndexOf(']'), name.lastIndexOf(')'));
  if (open < 1 || close <= open + 1) return undefined;
  const inner = name.slice(open + 1, close);
  const parting = inner.includes(',') || name[open] === '[' ? /,[ _]?|\]\[/ : /_|\)\(/;
  return [name.slice(0, open).replace(/_$/, ''), inner.split(parting)];
}

function splitAtStem(name: string): [string, string[]] {
  const stem = /^[^\d_.:# -]*/.exec(name)?.[0] ?? '';
  return [
    stem,
    name
      .slice(stem.length)
      .split(/[_.:# -]/)
      .filter(Boolean),
  ];
}

/** Parts `max_in_3` from `max_out_3`. Their numbers are then the keys. */
function byPattern(family: Family, names: readonly string[]): Family[] {
  const patterns = new Map<string, Family>();
  for (const member of family.members) {
    const name = names[member];
    const pattern = name.replace(/\d+/g, '*');
    join(patterns, pattern, pattern.replace(/(?<=[^_.:#* -])[_.:#* -]+$/, ''), member, name.match(/\d+/g) ?? []);
    if (patterns.size > MOST_PATTERNS) return [family];
  }
  return patterns.size === family.members.length ? [family] : [...patterns.values()];
}

/** A family's numbers, laid out along its indices. */
export interface Layout {
  /** The keys down the side. There is one, which is empty, unless the family has two indices or more. */
  readonly rows: string[];
  readonly columns: string[];
  /** Row after row, with `null` where there is no member. */
  readonly cells: (number | null)[];
  /** How the cells were made from several members, if they were. */
  readonly note?: string;
}

/** More keys than these are drawn in runs, each as its mean. */
const [MOST_ROWS, MOST_COLUMNS] = [100, 370];

/** Lays out the first index against the last. Over any others, `values` are added up, or else averaged. */
export function layOut({ members, keys }: Family, values: ArrayLike<number>, over: 'summed' | 'averaged'): Layout {
  const axes = keys[0]
    .map((_, k) => ({ k, labels: inOrder(keys.map((own) => own[k])) }))
    .filter(({ labels }) => labels.length > 1);
  const [across, down] = [axes.pop(), axes.shift()];
  const [rows, columns] = [runsOf(down?.labels ?? [''], MOST_ROWS), runsOf(across?.labels ?? [''], MOST_COLUMNS)];
  const size = rows.titles.length * columns.titles.length;
  const [sums, counts] = [new Float64Array(size), new Int32Array(size)];
  members.forEach((member, m) => {
    const [row, column] = [rows.find(down && keys[m][down.k]), columns.find(across && keys[m][across.k])];
    const cell = row.run * columns.titles.length + column.run;
    sums[cell] += values[member] / (over === 'summed' ? row.length * column.length : 1);
    counts[cell]++;
  });
  const notes = [
    axes.length > 0 && `${over} over its middle ${axes.length > 1 ? 'indices' : 'index'}`,
    (rows.joined || columns.joined) && 'with runs of keys averaged',
  ];
  return {
    rows: rows.titles,
    columns: columns.titles,
    cells: Array.from(sums, (sum, cell) => (counts[cell] === 0 ? null : sum / (over === 'summed' ? 1 : counts[cell]))),
    note: notes.filter(Boolean).join(', ') || undefined,
  };
}

function inOrder(keys: readonly string[]): string[] {
  const labels = [...new Set(keys)];
  return labels.every((label) => /^\d+$/.test(label)) ? labels.sort((a, b) => Number(a) - Number(b)) : labels;
}

function runsOf(labels: readonly string[], most: number) {
  const length = Math.ceil(labels.length / most);
  const positions = new Map(labels.map((label, position) => [label, position]));
  const titles = Array.from({ length: Math.ceil(labels.length / length) }, (_, run) => {
    const own = labels.slice(run * length, (run + 1) * length);
    return own.length > 1 ? `${own[0]}–${own[own.length - 1]}` : own[0];
  });
  const find = (key = ''): { run: number; length: number } => {
    const run = Math.floor((positions.get(key) ?? 0) / length);
    return { run, length: Math.min(length, labels.length - run * length) };
  };
  return { titles, find, joined: length > 1 };
}
