/*
 * A row such as `y1 + y2 <= M x` switches its columns off when the integer x is 0. If `y1 <= u` in any case, then the link
 * `y1 <= u x` holds at every whole x, and is far tighter than the row at a fractional one. So are the cuts that come from it.
 */
import { sizeOfEquivalent } from '../../model/derived/extensive.js';
import type { Problem } from '../../model/problem.js';
import type { Deadline } from '../../base/deadline.js';
import { countScenarios, ScenarioCursor } from '../../model/scenarios.js';
import { maxNorm } from '../../sparse/matrix.js';
import { impliedUpper } from './implied-bounds.js';
import type { Switch } from './switches.js';
import { findSwitches } from './switches.js';

/** Links are sought only where the equivalent has fewer rows, columns and entries than this. */
const MOST_WORK = 2e7;
/** Where so many scenarios, spread evenly, show no link, the others are not searched. */
const TRIED_SCENARIOS = 8;
/** A link must be tighter by this share than what the rows already say. */
const LEAST_GAIN = 0.05;

/**
 * A variable upper bound. In scenario s, `column <= limits[s] * |x - off|`, plus what the switch's `relief` column buys. The
 * limits differ between scenarios only if those are one list: independent factors cannot express that.
 */
export interface Link {
  readonly source: Switch;
  readonly column: number;
  readonly limits: Float64Array;
  /** The size of the column's entry in the switch's row. */
  readonly entry: number;
}

/** A switch with its capacity in each scenario, and a link for each of its columns. */
interface Survey {
  readonly source: Switch;
  readonly capacities: Float64Array;
  readonly links: Link[];
}

/** The links that are worth adding, and the rows that they imply. */
interface Found {
  readonly links: Link[];
  readonly implied: number[];
}

/** Throws `Stopped` at the deadline. */
export async function findLinks(problem: Problem, deadline: Deadline): Promise<Found> {
  if (sizeOfEquivalent(problem) > MOST_WORK) return { links: [], implied: [] };
  const count = countScenarios(problem);
  const among = async (scenarios: number) => chooseLinks(await surveySwitches(problem, scenarios, deadline), deadline);
  const tried = count > 4 * TRIED_SCENARIOS ? await among(TRIED_SCENARIOS) : undefined;
  return tried && tried.links.length + tried.implied.length === 0 ? tried : among(count);
}

async function chooseLinks(surveys: readonly Survey[], deadline: Deadline): Promise<Found> {
  const gains = ({ limits, entry }: Link, { capacities }: Survey): boolean =>
    limits.some((limit, s) => entry * limit < (1 - LEAST_GAIN) * capacities[s]);
  // The model may have a link already, as a row of one entry that nothing tightens.
  const keyOf = ({ column, source }: Link): string => `${column} ${source.by} ${source.off}`;
  const stated = surveys.filter(
    (survey) => survey.links.length === 1 && !survey.source.relief && !gains(survey.links[0], survey),
  );
  const taken = new Set(stated.map(({ links }) => keyOf(links[0])));
  const found: Found = { links: [], implied: [] };
  for (const survey of surveys) {
    await deadline.yieldToEventLoop();
    const { source, capacities, links } = survey;
    const fresh = links.filter((link) => !taken.has(keyOf(link)) && !link.limits.includes(Infinity));
    const loadIn = (s: number): number => links.reduce((sum, { entry, limits }) => sum + entry * limits[s], 0);
    const implied =
      !source.relief && fresh.length === links.length && capacities.every((capacity, s) => loadIn(s) <= capacity);
    if (implied) found.implied.push(source.row);
    for (const link of fresh.filter((one) => implied || gains(one, survey))) {
      if (!source.relief) taken.add(keyOf(link));
      found.links.push(link);
    }
  }
  return found;
}

/** Surveys so many `scenarios`, spread evenly over all. */
async function surveySwitches(problem: Problem, scenarios: number, deadline: Deadline): Promise<Survey[]> {
  await deadline.yieldToEventLoop();
  const cursor = new ScenarioCursor(problem);
  const { second, technology, space } = cursor;
  const { starts, indices, values } = second.matrix;
  const surveys = findSwitches(problem, cursor).map((source) => ({
    source,
    capacities: new Float64Array(scenarios),
    links: Array.from(indices.subarray(starts[source.row], starts[source.row + 1]), (column, k) => ({
      source,
      column,
      entry: Math.abs(values[starts[source.row] + k]),
      limits: new Float64Array(scenarios),
    })).filter(({ column }) => column !== source.relief?.column),
  }));
  if (surveys.length === 0) return [];
  const findUpper = impliedUpper(second, technology, problem.first);
  await deadline.inSlices(scenarios, (from, to) => {
    for (let scenario = from; scenario < to; scenario++) {
      cursor.moveTo(Math.floor((scenario * space.count) / scenarios));
      const upper = findUpper();
      for (const { source, capacities, links } of surveys) {
        // A negative capacity, which a random entry may have, forbids x to be on. Its links are then 0.
        const capacity = (source.off ? source.sign : -source.sign) * technology.values[technology.starts[source.row]];
        capacities[scenario] = capacity;
        for (const { column, entry, limits } of links)
          limits[scenario] = Math.max(0, Math.min(upper[column], source.relief ? Infinity : capacity / entry));
      }
    }
  });
  if (problem.factors.length !== 1)
    for (const { limits } of surveys.flatMap(({ links }) => links)) limits.fill(maxNorm(limits));
  return surveys;
}
