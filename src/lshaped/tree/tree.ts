import type { Box } from '../../lp/reduced-costs.js';
import type { MasterBasis } from '../master/basis.js';

/** A branch: the column that was split, the direction taken, and how far that moves it from the parent's optimum. */
export interface Branch {
  readonly column: number;
  readonly up: boolean;
  readonly distance: number;
  /** The parent's bound. */
  readonly from: number;
}

/** A box of first stages, with a proven bound on the objective within it. */
export interface TreeNode extends Box {
  readonly depth: number;
  bound: number;
  /** The branch that made it. It is cleared once the pseudocosts have learnt from it. */
  branch?: Branch;
  /** The parent's basis, for a node that is not solved straight after it. */
  basis?: MasterBasis;
}

type Ranked = Pick<TreeNode, 'bound' | 'depth'>;

/** The nodes that are still open, in a binary heap with the least bound first. */
export class Tree<Node extends Ranked = TreeNode> {
  readonly #heap: Node[] = [];
  #closedBound = Infinity;

  /** The least bound of an open node. */
  get openBound(): number {
    return this.#heap.at(0)?.bound ?? Infinity;
  }

  /** A bound on every node, open or closed, but the one being solved. */
  get bound(): number {
    return Math.min(this.openBound, this.#closedBound);
  }

  /** Gives up a node. One that was given up within the gap still limits what has been proven. */
  close(bound: number): void {
    this.#closedBound = Math.min(this.#closedBound, bound);
  }

  push(node: Node): void {
    const heap = this.#heap;
    let place = heap.length;
    for (; place > 0 && precedes(node, heap[(place - 1) >> 1]); place = (place - 1) >> 1)
      heap[place] = heap[(place - 1) >> 1];
    heap[place] = node;
  }

  pop(): Node | undefined {
    const heap = this.#heap;
    const best = heap.at(0);
    const last = heap.pop();
    if (!last || last === best) return best;
    let place = 0;
    for (let child = 1; child < heap.length; place = child, child = 2 * place + 1) {
      if (child + 1 < heap.length && precedes(heap[child + 1], heap[child])) child++;
      if (!precedes(heap[child], last)) break;
      heap[place] = heap[child];
    }
    heap[place] = last;
    return best;
  }
}

/** Among equal bounds the shallower goes first, so that a search with no objective cannot descend for ever. */
function precedes(a: Ranked, b: Ranked): boolean {
  return a.bound < b.bound || (a.bound === b.bound && a.depth < b.depth);
}

/** The two children of a node, below and above a fractional value, the nearer first. */
export function split(node: TreeNode, column: number, value: number): [TreeNode, TreeNode] {
  const floor = Math.floor(value);
  const shared = { ...node, depth: node.depth + 1 };
  const down = {
    ...shared,
    upper: node.upper.with(column, floor),
    branch: { column, up: false, distance: value - floor, from: node.bound },
  };
  const up = {
    ...shared,
    lower: node.lower.with(column, floor + 1),
    branch: { column, up: true, distance: floor + 1 - value, from: node.bound },
  };
  return value - floor < 0.5 ? [down, up] : [up, down];
}
