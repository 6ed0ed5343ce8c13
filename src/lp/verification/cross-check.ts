/*
 * Only a search tree proves an integer program's bound or its infeasibility, and a backend keeps its tree to itself. Where
 * the data may mislead it, its claim stands only if our own search proves it, or if two searches of different forms of the
 * program agree. Points can be checked, so a point from any search refutes the claims of the others.
 */
import type { LinearProgram } from '../../model/linear-program.js';
import { sizeOf, withWholeBounds } from '../../model/linear-program.js';
import type { Hints } from '../backend.js';
import type { Relax } from '../branching/branch-and-bound.js';
import { branchAndBound } from '../branching/branch-and-bound.js';
import { Propagator } from '../branching/propagation.js';
import type { Attempts } from '../recovery/attempts.js';
import { mirror, objectiveAt, rescale } from '../scaling/rescale.js';
import { COST_RESOLUTION, WIDE_RANGE } from '../tolerances.js';
import { Rejection, verifyIntegerOptimum, verifyPoint } from './certificates.js';
import { isOpenInteger, isWide } from './hazards.js';
import type { Verdict, Verifier } from './verifier.js';
import { infeasibleWithoutRay } from './verifier.js';

/** Our own search goes first for this many nodes times rows, columns and entries: about 0.1 s, or else just the root. */
const FIRST_SEARCH_WORK = 100_000;
/** What a node costs whatever its size, in the same unit. */
const NODE_OVERHEAD = 100;

/** With fewer nodes than this it is unlikely to finish, and is worth making only for the bound at its root. */
const FEWEST_NODES = 50;

/** One way to put a program to the backend. It is always in the units of `rescale`. */
interface Form extends Pick<Hints, 'coarse' | 'presolve' | 'nodeLimit'> {
  readonly mirrored?: boolean;
}

/**
 * A search without presolve makes other mistakes than one with it, and so is the best check. But it may never end where a
 * presolve settles the program at once, and then another form has to do.
 */
const WITHOUT_PRESOLVE: Form = { presolve: false, nodeLimit: 3000 };

type Search = () => Promise<Verdict | Rejection>;

/** The program with its wide integer columns held to what the rows allow, if that makes any of them narrow. */
export function withNarrowRanges(program: LinearProgram): LinearProgram | undefined {
  const whole = withWholeBounds(program);
  const box = { lower: whole.columnLower.slice(), upper: whole.columnUpper.slice() };
  if (!new Propagator(whole, 'integer').narrow(box)) return undefined;
  const narrowed = program.cost.map((_, j) =>
    Number(isWide(program.columnLower[j], program.columnUpper[j]) && box.upper[j] - box.lower[j] <= WIDE_RANGE),
  );
  if (!narrowed.includes(1)) return undefined;
  return {
    ...program,
    columnLower: program.columnLower.map((bound, j) => (narrowed[j] ? box.lower[j] : bound)),
    columnUpper: program.columnUpper.map((bound, j) => (narrowed[j] ? box.upper[j] : bound)),
  };
}

/** The searches of one integer program, and what they have shown so far. */
export class CrossCheck {
  /** The best point that has passed its check. */
  #values: Float64Array | undefined;
  #objective = Infinity;
  /** Where the searches begin until there is such a point. */
  readonly #start: Float64Array | undefined;
  /** The bound that each of the backend's searches claims. `Infinity` is a claim of infeasibility. */
  readonly #claims: number[] = [];
  /** The bound that our own search has proved. */
  #proven: number | undefined;

  constructor(
    private readonly program: LinearProgram,
    private readonly attempts: Attempts,
    private readonly verifier: Verifier,
    private readonly relax: Relax,
  ) {
    this.#start = attempts.limits.start;
  }

  /**
   * Solves a program that `isHazardous`. HiGHS goes wrong on these far more often at our tight tolerances than at its own,
   * so `usual`, the search that any other program gets, comes late.
   */
  async solve(usual: Search): Promise<Verdict | Rejection> {
    const own = await this.#searchOurselves(Math.max(1, this.#firstNodes));
    if (!(own instanceof Rejection)) return own;
    await this.#seekPointInBox();
    return this.#untilTwoAgree([
      () => this.#search({ coarse: true }),
      () => this.#search({ ...WITHOUT_PRESOLVE, coarse: true, mirrored: true }),
      () => this.#search({ coarse: true, mirrored: true }),
      () => this.#search({ ...WITHOUT_PRESOLVE, coarse: true }),
      usual,
      () => this.#search({}),
    ]);
  }

  /** Confirms or corrects an optimum that was found in extreme units. */
  async confirm(optimum: Verdict & { status: 'optimal' }): Promise<Verdict | Rejection> {
    this.#offer(optimum.values);
    this.#claims.push(optimum.bound);
    const own = this.#firstNodes > FEWEST_NODES && (await this.#searchOurselves(this.#firstNodes));
    if (own && !(own instanceof Rejection)) return own;
    // GLPK rescales every program, so other units alone would repeat its first search.
    return this.#untilTwoAgree([
      () => this.#search({ mirrored: true }),
      () => this.#search(WITHOUT_PRESOLVE),
      () => this.#search({}),
    ]);
  }

  /**
   * HiGHS may miss the optimum in every form of a program with an open integer column, and yet find it once that has bounds.
   * Such a search proves nothing, but its point refutes the others' false claims.
   */
  async #seekPointInBox(): Promise<void> {
    const { program } = this;
    const within = (bound: number, j: number): number =>
      isOpenInteger(program, j) && !Number.isFinite(bound) ? (Math.sign(bound) * WIDE_RANGE) / 2 : bound;
    if (!program.columnLower.some((_, j) => isOpenInteger(program, j))) return;
    const [columnLower, columnUpper] = [program.columnLower.map(within), program.columnUpper.map(within)];
    this.attempts.hint({ nodeLimit: WITHOUT_PRESOLVE.nodeLimit });
    const found = await this.attempts.plain({ ...program, columnLower, columnUpper });
    const values = 'values' in found && found.values && verifyPoint(program, found.values);
    if (values instanceof Float64Array) this.#offer(values);
  }

  get #firstNodes(): number {
    return FIRST_SEARCH_WORK / (sizeOf(this.program) + NODE_OVERHEAD);
  }

  async #untilTwoAgree(searches: readonly Search[]): Promise<Verdict | Rejection> {
    for (const search of searches) {
      const verdict = await search();
      if (verdict instanceof Rejection) {
        if (this.attempts.outOfMemory) return new Rejection(verdict.reason, { values: this.#values });
      } else if (verdict.status === 'unbounded') return verdict;
      else if (verdict.status === 'infeasible') this.#claims.push(Infinity);
      else {
        this.#offer(verdict.values);
        if (verdict.bound !== undefined) this.#claims.push(verdict.bound);
        if (verdict.status === 'stopped') return this.#stopped();
      }
      const agreed = this.#agreement();
      if (agreed) return agreed;
    }
    const own = await this.#searchOurselves();
    if (!(own instanceof Rejection)) return own;
    const reason = `the data may mislead a search, no two searches agree, and in our own ${own.reason}`;
    return new Rejection(reason, { values: this.#values });
  }

  async #search({ mirrored, ...hints }: Form): Promise<Verdict | Rejection> {
    const { program, attempts, verifier } = this;
    const scaled = rescale(program);
    const form = mirrored ? mirror(scaled) : scaled;
    const start = this.#values ?? this.#start;
    attempts.hint({ ...hints, start: start && form.convert(start) });
    const claim = form.restore(await attempts.plain(form.program));
    if (claim.status === 'infeasible') return infeasibleWithoutRay(program);
    const verdict = await verifier.verify(claim);
    if (!(verdict instanceof Rejection) && verdict.status === 'stopped' && hints.nodeLimit && !attempts.ended) {
      this.#offer(verdict.values);
      return new Rejection('the search tree is too large');
    }
    // A point that leans on the backend's tolerances is of no use, but its search may still vouch for another's.
    if (verdict instanceof Rejection && claim.status === 'optimal' && claim.bound !== undefined)
      this.#claims.push(claim.bound);
    return verdict;
  }

  async #searchOurselves(mostNodes?: number): Promise<Verdict | Rejection> {
    const limit = mostNodes === undefined ? undefined : (nodes: number) => nodes > mostNodes;
    const verdict = await branchAndBound(this.program, this.relax, this.attempts, limit);
    if (!(verdict instanceof Rejection) && verdict.status !== 'stopped') return verdict;
    const { values, bound } = verdict instanceof Rejection ? verdict.found : verdict;
    this.#offer(values);
    this.#proven ??= bound;
    return verdict instanceof Rejection ? verdict : this.#stopped();
  }

  #offer(values: Float64Array | undefined): void {
    const objective = values ? objectiveAt(this.program, values) : Infinity;
    if (objective < this.#objective) [this.#values, this.#objective] = [values, objective];
  }

  /** The claims that the best point does not refute, from the highest down. */
  #standingClaims(): number[] {
    const objective = this.#objective;
    const stands = (bound: number): boolean =>
      bound <= objective + COST_RESOLUTION * Math.abs(objective) || this.#optimumWith(bound) !== undefined;
    const bounds = this.#claims.filter(stands).map((bound) => Math.min(bound, objective));
    return [...Float64Array.from(bounds).sort().reverse()];
  }

  #optimumWith(bound: number): Verdict | undefined {
    const values = this.#values;
    const optimum = values && verifyIntegerOptimum(this.program, { values, bound }, this.attempts.gap);
    return !optimum || optimum instanceof Rejection ? undefined : { status: 'optimal', ...optimum };
  }

  /** The verdict, once the bound that two searches vouch for closes the gap. */
  #agreement(): Verdict | undefined {
    const bound = this.#standingClaims().at(1);
    if (bound === undefined) return undefined;
    return bound === Infinity ? infeasibleWithoutRay(this.program) : this.#optimumWith(bound);
  }

  #stopped(): Verdict {
    const bound = Math.max(this.#standingClaims().at(1) ?? -Infinity, this.#proven ?? -Infinity);
    return { status: 'stopped', values: this.#values, ...(Number.isFinite(bound) && { bound }) };
  }
}
