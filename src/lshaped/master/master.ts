import { Deadline } from '../../base/deadline.js';
import type { LpBackend, LpLimits } from '../../lp/backend.js';
import type { Interval } from '../../lp/presolve/postsolve.js';
import type { Box } from '../../lp/reduced-costs.js';
import type { LinearProgram } from '../../model/linear-program.js';
import { dot, maxNorm } from '../../sparse/matrix.js';
import { FINEST, VIOLATION } from '../tolerances.js';
import type { Cut, PooledCut } from './cut-pool.js';
import type { CutCounts } from '../../base/progress/profile.js';
import { CutPool, FEASIBILITY, heightAt, magnitudeAt } from './cut-pool.js';
import type { MasterBasis } from './basis.js';
import { MasterProgram } from './program.js';
import type { References } from './references.js';
import { busiestReferences, dwarfs, lighterReferences } from './references.js';
import type { MasterOptimum, MasterSolution } from './solution.js';
import { conflictOf, gainBeyondBox } from './solution.js';
import { ThetaUnits } from './units.js';

/** What a master is made from. */
export interface MasterSpec {
  readonly first: LinearProgram;
  readonly constant: number;
  /** The probability of each group of scenarios. */
  readonly weights: Float64Array;
  /** The solves for which a cut may be slack before it retires to the pool. */
  readonly idleLimit: number;
  /** A typical cost, or 0 if the data have none, as when a function gives them all. */
  readonly price: number;
}

/** The program is written afresh, at the cost of its pricing weights, when most references have been idle this long. */
const [STALE, STALE_IN_A_TREE] = [6, 60];

/** Every solve of the master reads the retired cuts, so the solves of a lasting one must not pile them up. */
const MOST_RETIRED_BETWEEN_SOLVES = 50_000;

/** The first stage, with a theta for the expected recourse of each group and the cuts that bound them. */
export class Master {
  readonly pool: CutPool;
  pivots = 0;
  #spec: MasterSpec;
  readonly #backend: LpBackend;
  readonly #units: ThetaUnits;
  /** For each group, the size that its slopes have if they are like the first stage's costs. */
  #usualSlopes: Float64Array;
  #box: { columnLower: Float64Array; columnUpper: Float64Array };
  #program: MasterProgram;
  #waiting: PooledCut[] = [];
  #last: { x: Float64Array; theta: Float64Array } | undefined;
  #hasObjective = true;
  #centre: Float64Array | undefined;
  #restriction: Box | undefined;
  #stale = STALE;

  constructor(spec: MasterSpec, backend: LpBackend, counts: CutCounts) {
    const { first, weights } = spec;
    this.#spec = spec;
    this.#backend = backend;
    this.#units = new ThetaUnits(weights, spec.price);
    this.#usualSlopes = this.#slopesLike(first);
    this.#box = { columnLower: first.columnLower, columnUpper: first.columnUpper };
    this.pool = new CutPool(first.cost.length, counts);
    const references = new Array<undefined>(weights.length).fill(undefined);
    this.#program = new MasterProgram({ first, units: this.#units.byGroup, references, hasObjective: true }, backend);
  }

  /** The cuts that are in the program or about to be. */
  get activeCuts(): PooledCut[] {
    return [...this.#cutsInProgram(), ...this.#waiting].filter((cut) => cut.state === 'active');
  }

  /** Where its last optimum lay. */
  get lastPoint(): Float64Array | undefined {
    return this.#last?.x;
  }

  /** Confines x, within its own bounds. With no arguments it lifts the box. */
  setBox(columnLower = this.#spec.first.columnLower, columnUpper = this.#spec.first.columnUpper): void {
    this.#box = { columnLower, columnUpper };
    this.#program.setBounds(columnLower, columnUpper);
  }

  /** Promises that every box will lie within this one until the next call, so the program can do without what it fixes. */
  restrict(box: Box | undefined): void {
    if (box === this.#restriction) return;
    const { columnLower, columnUpper } = this.#spec.first;
    this.#restriction = box;
    this.#box = { columnLower: box?.lower ?? columnLower, columnUpper: box?.upper ?? columnUpper };
    this.#rewrite();
  }

  /** Takes another first stage over the same columns. The cuts stay, and so does the basis if the rows are as many. */
  revise(first: LinearProgram): void {
    this.#spec = { ...this.#spec, first };
    this.#usualSlopes = this.#slopesLike(first);
    this.#box = { columnLower: first.columnLower, columnUpper: first.columnUpper };
    this.#hasObjective = true;
    this.#last = this.#centre = undefined;
    this.pool.forgetRetired(({ place }, count) => place < count - MOST_RETIRED_BETWEEN_SOLVES);
    this.#rewrite();
  }

  /** From now on any feasible point will do. */
  dropObjective(): void {
    this.#hasObjective = false;
    this.#rewrite();
  }

  /** Writes the program in steps from its last optimum, where its tolerances then hide far less. */
  recentre(): void {
    const { integer } = this.#spec.first;
    this.pool.resolution = FINEST;
    this.#centre = this.#last?.x.map((value, j) => (integer?.[j] ? Math.round(value) : value));
    this.#rewrite();
  }

  /** Whether `x` is the last optimum, and its theta reaches the height of a cut there. That cut then counts as filtered. */
  meets(group: number, x: Float64Array, height: number, magnitude: number): boolean {
    const met = x === this.#last?.x && height - this.#last.theta[group] <= this.pool.resolution * magnitude;
    if (met) this.pool.counts.filtered++;
    return met;
  }

  /** Adds a cut that was found at `x`, unless the master has it or already meets it there. Returns whether it did. */
  addCut(cut: Cut, x: Float64Array): boolean {
    const magnitude = magnitudeAt(cut, x);
    const met = cut.group !== FEASIBILITY && this.meets(cut.group, x, heightAt(cut, x), magnitude);
    return !met && this.addUnmetCut(cut, x, magnitude);
  }

  /** The same for a caller that has asked `meets` itself. */
  addUnmetCut(cut: Cut, x: Float64Array, magnitude: number): boolean {
    const admitted = this.pool.admit(cut, x, this.#spec.idleLimit, magnitude);
    if (admitted) this.#waiting.push(admitted);
    return admitted !== undefined;
  }

  /** Takes the cuts of an earlier search, whose best point was `x`. */
  adopt(active: readonly Cut[], retired: readonly Cut[], x: Float64Array): void {
    for (const cut of active) this.addCut(cut, x);
    for (const cut of retired) {
      const admitted = this.pool.admit(cut, x, this.#spec.idleLimit);
      if (admitted) this.pool.retire(admitted);
    }
  }

  /** Retires all but the `latest` of the cuts that have come since the last solve. */
  retireWaiting(latest: number): void {
    for (const cut of this.#waiting.splice(0, this.#waiting.length - latest))
      if (cut.state === 'active') this.pool.retire(cut);
  }

  /** From now on the box jumps about: cuts come and go all the time, and no reference stays tight for long. */
  serveTree(): void {
    this.pool.idleLimitGrowth = 1;
    for (const cut of [...this.activeCuts, ...this.pool.retired])
      cut.idleLimit = Math.min(cut.idleLimit, this.#spec.idleLimit);
    this.#stale = STALE_IN_A_TREE;
  }

  /** Brings back those of the `latest` retired cuts that the last optimum violates. Returns whether there were any. */
  recall(latest = Infinity): boolean {
    const violated = this.#last ? this.pool.restoreViolated(this.#last.x, this.#last.theta, latest) : [];
    this.#waiting.push(...violated);
    return violated.length > 0;
  }

  getBasis(): MasterBasis | undefined {
    return this.#program.getBasis();
  }

  /** Goes back to an earlier basis, with the cuts that were tight in it. Others that are slack there retire at once. */
  setBasis(basis: MasterBasis): void {
    const tight = new Set(basis.tight);
    this.#program.keepRows((cut) => {
      if (cut.state === 'active' && !tight.has(cut) && cut.idleLimit < Infinity) this.pool.retire(cut);
      return cut.state === 'active' || tight.has(cut);
    });
    for (const cut of tight) {
      if (cut.state === 'retired') this.#waiting.push(this.pool.restore(cut));
      cut.idle = 0;
    }
    this.#addWaiting();
    this.#program.setBasis(basis);
  }

  /** Estimates the model's least value, up to `cutoff`, with a column confined to each interval in turn. */
  async probe(
    column: number,
    intervals: readonly Interval[],
    limits: LpLimits & { cutoff: number },
  ): Promise<number[]> {
    const shift = this.#spec.constant + this.#program.offset;
    const whole = [this.#box.columnLower[column], this.#box.columnUpper[column]] as const;
    const estimates = await this.#program.probe(column, intervals, whole, { ...limits, cutoff: limits.cutoff - shift });
    for (const { pivots } of estimates) this.pivots += pivots;
    return estimates.map(({ objective }) => objective + shift);
  }

  /** Solves the program. Unless it is `quick`, it brings retired cuts back until its optimum meets them all. */
  async solve(limits: LpLimits, quick = false): Promise<MasterSolution> {
    const { first, constant } = this.#spec;
    const columns = first.cost.length;
    const deadline = new Deadline(limits);
    if (this.#waiting.length > 0) this.#tidy();
    for (let renewed = false; ;) {
      this.#addWaiting();
      const { references, offset } = this.#program;
      const solution = await this.#program.solve({ ...limits, ...deadline.limits });
      this.pivots += solution.pivots;
      // The tolerances near a centre are too fine to trust with any verdict but an optimum.
      if (this.#centre && solution.status !== 'optimal' && solution.status !== 'stopped') {
        this.#centre = undefined;
        this.#rewrite();
        continue;
      }
      if (solution.status === 'infeasible')
        return { status: 'infeasible', conflict: conflictOf(first, this.#program.rows, solution.dualRay) };
      if (solution.status === 'stopped' || solution.status === 'failed') return solution;
      const x = solution.values.slice(0, columns);
      if (solution.status === 'unbounded')
        return { status: 'unbounded', x, direction: solution.primalRay.slice(0, columns) };

      const excesses = solution.values.subarray(columns);
      const theta = this.#units.byGroup.map((unit, g) => {
        const reference = references[g];
        return reference ? heightAt(reference, x) + unit * excesses[g] : -Infinity;
      });
      this.#last = { x, theta };
      if (!quick && this.recall()) continue;
      const { duals, reducedCosts } = solution;
      this.#age(duals, reducedCosts, x, theta);
      // Until every theta has a cut, the model bounds nothing.
      const shift = this.#hasObjective && !references.includes(undefined) ? constant + offset : -Infinity;
      const excess = dot(this.#units.byGroup, excesses);
      const scale = Math.max(this.#units.money, Math.abs(solution.objective + shift));
      const lighter = !renewed && lighterReferences(references, this.#program.rows, this.#last, excess, scale);
      if (lighter) {
        renewed = true;
        this.#write(this.#cutsInProgram(), lighter);
        continue;
      }
      const boxBound = solution.bound + shift;
      const bound = this.#restriction ? -Infinity : boxBound + gainBeyondBox(first, this.#box, reducedCosts);
      return { status: 'optimal', x, value: solution.objective + shift, boxBound, bound, duals, reducedCosts };
    }
  }

  /** The cuts that hold the last optimum, each with its multiplier. */
  weighCuts({ duals, reducedCosts }: MasterOptimum): { cut: Cut; multiplier: number }[] {
    return this.#program.weighCuts(duals, reducedCosts);
  }

  dispose(): void {
    this.#program.dispose();
  }

  /** A cut is idle if its slack is basic, since the basis then survives its deletion. */
  #age(duals: Float64Array, reducedCosts: Float64Array, x: Float64Array, theta: Float64Array): void {
    this.#program.visitCuts(duals, reducedCosts, (cut, basic, multiplier) => {
      const slack =
        basic ??
        (cut.group === FEASIBILITY ? 0 : theta[cut.group]) - heightAt(cut, x) > VIOLATION * magnitudeAt(cut, x);
      cut.idle = slack && multiplier === 0 ? cut.idle + 1 : 0;
    });
  }

  #cutsInProgram(): PooledCut[] {
    return this.#program.references.filter((cut) => cut !== undefined).concat(this.#program.rows);
  }

  /** Retires idle cuts, and renews the references if many have gone stale. */
  #tidy(): void {
    const { references } = this.#program;
    const stale = references.reduce((count, cut) => count + Number(cut !== undefined && cut.idle >= this.#stale), 0);
    if (stale > references.length / 2) this.#rewrite();
    this.#program.keepRows((cut) => {
      if (cut.state === 'active' && cut.idle >= cut.idleLimit) this.pool.retire(cut);
      // A cut that a tighter twin replaced waits until it is slack too.
      return cut.state === 'active' || (cut.state === 'gone' && cut.idle === 0);
    });
  }

  #addWaiting(): void {
    const cuts = this.#waiting.filter((cut) => cut.state === 'active');
    const { references } = this.#program;
    this.#waiting = [];
    const leads = (cut: PooledCut): boolean => {
      const reference = references[cut.group];
      return !reference || dwarfs(reference, cut, this.#usualSlopes);
    };
    if (this.#units.learnFrom(cuts) || cuts.some((cut) => cut.group !== FEASIBILITY && leads(cut))) this.#rewrite(cuts);
    else this.#program.addRows(cuts);
  }

  #slopesLike({ cost }: LinearProgram): Float64Array {
    const largest = maxNorm(cost);
    return this.#units.shares.map((share) => largest * share);
  }

  /** Writes the program again, with the references that are now the best. */
  #rewrite(fresh: readonly PooledCut[] = []): void {
    const cuts = this.#cutsInProgram().concat(fresh);
    this.#write(cuts, busiestReferences(this.#program.references, cuts, this.#usualSlopes));
  }

  #write(cuts: readonly PooledCut[], references: References): void {
    const old = this.#program;
    const first = { ...this.#spec.first, ...this.#box };
    const [units, centre] = [this.#units.byGroup, this.#centre];
    const restriction = centre ? undefined : this.#restriction;
    this.#program = new MasterProgram(
      { first, units, references, hasObjective: this.#hasObjective, centre, restriction },
      this.#backend,
    );
    this.#program.addRows(cuts.filter((cut) => cut.group === FEASIBILITY || cut !== references[cut.group]));
    const basis = old.getBasis();
    if (basis?.fixedPart.length === first.cost.length + units.length + first.matrix.rows) this.#program.setBasis(basis);
    old.dispose();
  }
}
