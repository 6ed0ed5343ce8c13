/** The numbers from 0 up to a count, in sets that can be joined. A set goes by one of its members, its root. */
export class DisjointSets {
  /** A member's parent or, for a root, the negated size of its set. */
  readonly #parents: Int32Array;

  constructor(count: number) {
    this.#parents = new Int32Array(count).fill(-1);
  }

  copy(): DisjointSets {
    const copy = new DisjointSets(this.#parents.length);
    copy.#parents.set(this.#parents);
    return copy;
  }

  find(member: number): number {
    const parents = this.#parents;
    let root = member;
    while (parents[root] >= 0) root = parents[root];
    if (root !== member) parents[member] = root;
    return root;
  }

  /** Joins the sets of two members, and returns the root of the whole. */
  join(a: number, b: number): number {
    const parents = this.#parents;
    const first = this.find(a);
    const second = this.find(b);
    if (first === second) return first;
    const root = parents[first] <= parents[second] ? first : second;
    const other = first + second - root;
    parents[root] += parents[other];
    return (parents[other] = root);
  }
}
