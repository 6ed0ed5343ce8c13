import { InputError } from '../../../base/errors.js';
import type { ContinuousFactor } from '../../../model/problem.js';
import type { PolicyGraph } from '../../../multistage/model/graph.js';
import { Triplets } from '../../../sparse/triplets.js';
import type { Core } from '../../mps/core.js';
import { hasAssumedSense, noteAssumedSense } from '../../sense.js';
import { infiniteColumns } from '../assemble.js';
import type { Effect } from '../effects.js';
import { applyEffect, effectsOf, Setters } from '../effects.js';
import type { ContinuousGroup, ListedGroup, Quantity, Randomness } from '../randomness.js';
import { describeQuantity } from '../randomness.js';
import type { Periods } from '../time.js';
import type { Branching } from './information.js';
import { branchesOf, periodOfUse, revelation } from './information.js';
import type { PlacedEffect } from './layout.js';
import { Layout } from './layout.js';
import type { PeriodNoise } from './nodes.js';
import { growNodes } from './nodes.js';
import { splitOutcomes } from './split-outcomes.js';

/** A group with the effects of each of its quantities. */
type PlacedGroup = (ContinuousGroup | (ListedGroup & Branching)) & { readonly effects: readonly PlacedEffect[][] };

/** Makes a graph of a core, its periods and its randomness. */
export function assembleGraph(core: Core, periods: Periods, randomness: Randomness): PolicyGraph {
  const { name, sense, constant, quadratic, warnings = [] } = core.program;
  if (quadratic) throw new InputError('A quadratic cost needs a model of two periods.', { file: core.file });
  const placer = new Placer(core, periods, randomness.file);
  const groups = randomness.groups.map((group) => placer.place(group));
  const layout = new Layout(
    core,
    periods,
    groups.flatMap(({ effects }) => effects.flat()),
  );
  const noise = periods.periods.map((period): PeriodNoise => ({ name: period, steps: [], continuous: [] }));
  groups.forEach((group, index) => {
    if (group.effects.every((own) => own.length === 0)) return;
    if ('law' in group) noise[group.effects[0][0].period].continuous.push(continuousFactor(group, layout));
    else addSteps(group, index, layout, noise);
  });
  const graph = {
    name,
    sense,
    constant,
    initial: new Float64Array(0),
    root: 0,
    subproblems: layout.finish(),
    ...growNodes(noise, randomness.file),
    warnings: [...warnings, ...randomness.warnings],
  };
  return noteAssumedSense(graph, hasAssumedSense(core.program));
}

/** Finds the period of each random number, and refuses those that a decision would need before they are known. */
class Placer {
  readonly #setters = new Setters();

  constructor(
    private readonly core: Core,
    private readonly periods: Periods,
    private readonly file: string,
  ) {}

  place(group: ListedGroup | ContinuousGroup): PlacedGroup {
    if (!('law' in group)) {
      const { known, ...branching } = revelation(this.core, this.periods, group);
      const open = infiniteColumns(group.outcomes);
      const effects = group.quantities.map((quantity, k) => this.#effects(quantity, known[k], !open.has(k)));
      return { ...group, ...branching, effects };
    }
    const [quantity] = group.quantities;
    const used = periodOfUse(this.periods, quantity);
    const named = group.period ?? -1;
    const known = Math.max(1, named < 0 ? used : named);
    if (known < used) this.#fail(quantity, 'A number that is known before its period needs a discrete distribution');
    const effects = this.#effects(quantity, known, true);
    if (effects.some(({ shape }) => shape)) this.#fail(quantity, 'A range can have only a discrete distribution');
    return { ...group, effects: [effects] };
  }

  #effects(quantity: Quantity, period: number, finite: boolean): PlacedEffect[] {
    const { program } = this.core;
    const { periods: names, columns } = this.periods;
    const used = periodOfUse(this.periods, quantity);
    return effectsOf(this.core, quantity, finite).map((effect: Effect) => {
      const { kind, row, column, offset, scale, shape } = effect;
      // A spread would give these objects many shapes, which makes each use of them several times slower.
      const placed = (base: number): PlacedEffect => ({
        kind,
        row,
        column,
        offset: offset - base,
        scale,
        shape,
        period,
      });
      const conflict = this.#setters.claim(this.core, effect, quantity);
      if (conflict !== undefined) this.#fail(quantity, conflict);
      if (kind === 'coefficient' && columns[column] > used)
        this.#fail(quantity, 'A column cannot appear in a row of an earlier period');
      // An auxiliary column takes the change from the core's value, which is exact on every path.
      if (kind === 'constant') return placed(program.constant);
      if (period === used) return placed(0);
      if (kind === 'cost') return placed(program.cost[column]);
      const cause = `Period ${names[used]} needs it, but it is not known before period ${names[period]}`;
      return this.#fail(quantity, `${cause}. Reveal it earlier, or move its row to that period`);
    });
  }

  #fail(quantity: Quantity, cause: string): never {
    const place = { file: this.file, line: quantity.line };
    throw new InputError(`Here ${describeQuantity(this.core, quantity)} cannot be random. ${cause}.`, place);
  }
}

function continuousFactor(group: ContinuousGroup & PlacedGroup, layout: Layout): ContinuousFactor {
  const [effects] = group.effects;
  const weights = new Triplets();
  effects.forEach(({ scale }, position) => {
    weights.add(position, 0, scale * group.scale);
  });
  return {
    kind: 'continuous',
    name: group.name,
    targets: effects.map((effect) => layout.targetOf(effect)),
    distributions: [group.law],
    offsets: Float64Array.from(effects, (effect) => applyEffect(effect, group.offset)),
    weights: weights.toMatrix(effects.length, 1),
  };
}

function addSteps(
  group: ListedGroup & Branching & PlacedGroup,
  index: number,
  layout: Layout,
  noise: PeriodNoise[],
): void {
  const { name, outcomeNames, shared, probabilities } = group;
  const effects = group.effects.flat();
  const last = effects.reduce((latest, { period }) => Math.max(latest, period), 0);
  const firstUse = effects.reduce((earliest, { period }) => Math.min(earliest, period), last);
  const first = shared.subarray(1).reduce((earliest, period) => Math.min(earliest, period), firstUse);
  const levels = branchesOf(group, probabilities, first, last);
  splitOutcomes(group, first, last).forEach(({ effects: own, outcomes }, k) => {
    const targets = own.map((effect) => layout.targetOf(effect));
    const [branches, isLast] = [levels[k], first + k === last];
    noise[first + k].steps.push({ group: index, name, outcomeNames, targets, outcomes, branches, isLast });
  });
}
