import type { Sampling } from '../problem.js';

/** The largest number below 1. */
const BELOW_ONE = 1 - 2 ** -53;

/** The SplitMix64 step. It makes neighbouring seeds into unrelated states, which xoroshiro needs and does not do. */
function scramble(value: bigint): bigint {
  let bits = BigInt.asUintN(64, value + 0x9e3779b97f4a7c15n);
  bits = BigInt.asUintN(64, (bits ^ (bits >> 30n)) * 0xbf58476d1ce4e5b9n);
  bits = BigInt.asUintN(64, (bits ^ (bits >> 27n)) * 0x94d049bb133111ebn);
  return bits ^ (bits >> 31n);
}

/** Seeded uniform numbers from xoroshiro128+. It uses integer arithmetic only, so every machine draws the same. */
export class RandomStream {
  readonly #generator: { next(): number };

  private constructor(generator: { next(): number }) {
    this.#generator = generator;
  }

  /** Each pair of whole numbers has a state of its own. */
  static async open(seed: number, stream: number): Promise<RandomStream> {
    const { xoroshiro128plusFromState } = await import('pure-rand/generator/xoroshiro128plus');
    const ofSeed = scramble(BigInt(seed));
    const ofBoth = scramble(ofSeed + scramble(BigInt(stream)));
    const halves = [ofSeed ^ scramble(ofBoth), ofBoth].flatMap((word) => [word >> 32n, word]);
    return new RandomStream(xoroshiro128plusFromState(halves.map((half) => Number(BigInt.asIntN(32, half)))));
  }

  /** The middle of one of 2^32 equal slices of (0, 1), so that no quantile is infinite. */
  uniform(): number {
    return (this.#generator.next() + 2147483648.5) / 4294967296;
  }

  /**
   * One dimension of a sample, or the next part of it. A Latin hypercube puts one number in each of equal slices, in
   * random order.
   */
  fill(uniforms: Float64Array, sampling: Sampling, from = 0, to = uniforms.length): Float64Array {
    const size = uniforms.length;
    if (sampling === 'monte-carlo') {
      for (let k = from; k < to; k++) uniforms[k] = this.uniform();
      return uniforms;
    }
    for (let k = from; k < to; k++) {
      const other = (this.uniform() * (k + 1)) | 0;
      uniforms[k] = uniforms[other];
      const uniform = (k + this.uniform()) / size;
      uniforms[other] = uniform < 1 ? uniform : BELOW_ONE;
    }
    return uniforms;
  }
}
