/** The inverse of a distribution function, on (0, 1). */
export type Quantile = (probability: number) => number;

/** A density whose logarithm is concave. It need not integrate to 1. */
interface LogConcave {
  /** The logarithm of the density. It is greatest at 0, where it is 0. */
  readonly logDensity: (t: number) => number;
  /** The one place where the logarithm may turn within a width of about 1. It is smoother with the distance from here. */
  readonly bend: number;
}

/** The positive half of the Gauss-Legendre rule of ten points on (-1, 1). */
const NODES = [0.14887433898163122, 0.4333953941292472, 0.6794095682990244, 0.8650633666889845, 0.9739065285171717];
const WEIGHTS = [
  0.29552422471475287, 0.26926671930999635, 0.21908636251598204, 0.1494513491505806, 0.06667134430868814,
];
/** Over a panel the log density falls by at most this, which makes that rule exact to rounding. */
const PANEL_FALL = 2;
/** Where the log density has fallen by `depth`, the tail holds under exp(-depth). This depth serves every draw. */
const USUAL = { depth: 80, leastProbability: 1e-19 };
/** Below exp(-745) there are no numbers. */
const FULL_DEPTH = 745;
/** Newton's error is the square of its step, so after a step of this share of a panel only rounding is left. */
const LAST_STEP = 1e-8;
/** Three or four steps are usual. */
const MAX_STEPS = 30;

/** One side of the mode, cut into panels. */
class Tail {
  readonly #logDensity: LogConcave['logDensity'];
  /** The panels' edges, from the mode outwards. */
  readonly #edges = [0];
  /** The mass beyond each edge. It is summed inwards, so the smallest has all its digits. */
  readonly #beyond: Float64Array;

  constructor({ logDensity, bend }: LogConcave, direction: 1 | -1, depth: number) {
    this.#logDensity = logDensity;
    const edges = this.#edges;
    for (let t = 0, level = 0, width = 1; level > -depth; level = logDensity(t)) {
      width = Math.min(2 * width, Math.max(1, Math.abs(t - bend) / 3));
      while (level - logDensity(t + direction * width) > PANEL_FALL) width /= 2;
      edges.push((t += direction * width));
    }
    this.#beyond = new Float64Array(edges.length);
    for (let k = edges.length - 2; k >= 0; k--) {
      this.#beyond[k] = this.#beyond[k + 1] + direction * this.#integral(edges[k], edges[k + 1]);
    }
  }

  get mass(): number {
    return this.#beyond[0];
  }

  /** The point that has `mass` beyond it: its panel by bisection, and then Newton's method. */
  pointAt(mass: number): number {
    const beyond = this.#beyond;
    let inner = 0;
    for (let outer = beyond.length - 1; outer - inner > 1;) {
      const middle = (inner + outer) >> 1;
      if (beyond[middle] >= mass) inner = middle;
      else outer = middle;
    }
    const edge = this.#edges[inner + 1];
    const width = this.#edges[inner] - edge;
    const wanted = mass - beyond[inner + 1];
    // The integral from the outer edge is convex, so the steps overshoot once and then close in from one side.
    let t = edge + width * (wanted / (beyond[inner] - beyond[inner + 1]));
    for (let steps = 0; steps < MAX_STEPS; steps++) {
      const step = (Math.sign(width) * wanted - this.#integral(edge, t)) / Math.exp(this.#logDensity(t));
      t += step;
      if (Math.abs(step) <= LAST_STEP * Math.min(1, Math.abs(width)) + Number.EPSILON * Math.abs(t)) break;
    }
    return t;
  }

  #integral(from: number, to: number): number {
    const half = (to - from) / 2;
    const middle = from + half;
    let sum = 0;
    for (let k = 0; k < NODES.length; k++) {
      const offset = half * NODES[k];
      sum += WEIGHTS[k] * (Math.exp(this.#logDensity(middle - offset)) + Math.exp(this.#logDensity(middle + offset)));
    }
    return half * sum;
  }
}

function tabulate(law: LogConcave, depth: number): Quantile {
  const [left, right] = [new Tail(law, -1, depth), new Tail(law, 1, depth)];
  const total = left.mass + right.mass;
  return (p) => {
    const below = p * total;
    return below <= left.mass ? left.pointAt(below) : right.pointAt(Math.min(right.mass, (1 - p) * total));
  };
}

/**
 * Inverts a law by integrating its density. That takes no special function, and so has no range of parameters in which
 * a series or an asymptotic form gives out. The tables are made when they are first needed.
 */
export function invert(law: LogConcave): Quantile {
  let usual: Quantile | undefined;
  let full: Quantile | undefined;
  return (p) =>
    p >= USUAL.leastProbability ? (usual ??= tabulate(law, USUAL.depth))(p) : (full ??= tabulate(law, FULL_DEPTH))(p);
}
