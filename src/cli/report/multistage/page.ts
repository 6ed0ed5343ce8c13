import { Distribution } from '../../../analysis/distribution.js';
import type { Units } from '../../../model/problem.js';
import { unitOf } from '../../../model/units.js';
import type { PolicyGraph } from '../../../multistage/model/graph.js';
import type { SimulationResult } from '../../../multistage/policy/types.js';
import type { MultistageResult, PathEstimate } from '../../../multistage/result.js';
import { describeTail } from '../../wording.js';
import { outcomesChart } from '../charts.js';
import type { Markup } from '../html.js';
import { markup } from '../html.js';
import { figures, framePage, shownGap } from '../frame.js';
import { brief, canvas, labelled, pair, percent, section, shown, table, withoutSpecks, withUnit } from '../parts.js';
import { fanChart, trainingChart } from './charts.js';
import type { Fan, Fans } from './fans.js';
import { unitsOfGraph } from './fans.js';
import { graphOpening, simulationOpening } from './opening.js';

/** The first decision lists this many columns, the largest first. */
const MOST_COLUMNS = 200;
const BANDS = 'The line is the median and the dashes are the mean. The bands hold the middle 50% and 90%.';

/** What the policy does along some paths. */
export interface Behaviour {
  /** Which paths those are, as a phrase. */
  readonly source: string;
  readonly fans: Fans;
  /** The objective of each, which is NaN where the policy failed, and its probability. */
  readonly objectives: readonly number[];
  readonly probabilities: readonly number[];
}

/** The report of a solve or a simulation. `behaviour` may say why there is none. `library` is the source of Chart.js. */
export function renderGraphPage(
  graph: PolicyGraph,
  result: MultistageResult | SimulationResult,
  behaviour: Behaviour | string,
  library: string,
): string {
  const solved = result.format === 'lshaped-multistage' ? result : undefined;
  const { sense, bound, estimate, risk, status, backend, warnings } = result;
  const units = unitsOfGraph(graph);
  const blend = risk ? `, with ${percent(risk.cvarWeight)} on the ${describeTail(risk.cvar)}` : '';
  const headline = figures([
    ...(solved && solved.objective !== null ? [['objective', shown(solved.objective)]] : []),
    [`proven bound (${sense}${blend})`, shown(bound)],
    ...(estimate
      ? [[`mean of ${shown(estimate.paths)} paths, with its 95% interval`, describeEstimate(estimate)]]
      : []),
    ...(solved && solved.gap !== null ? [['gap', shownGap(solved.gap)]] : []),
    ...(solved
      ? [
          ['iterations', shown(solved.iterations)],
          ['seconds', solved.profile.seconds.total.toFixed(3)],
        ]
      : []),
  ]);
  const sections =
    typeof behaviour === 'string' ? [section('The policy', behaviour)] : behaviourSections(behaviour, result);
  const body = solved
    ? markup`${firstSection(solved, units)}${sections}<h2 class="part">How it was solved</h2>${headline}${trainingSection(solved)}`
    : markup`${headline}${sections}`;
  const method = solved ? `Stages: ${solved.stages}. Method: ${solved.method}. ` : '';
  const notices = [...(solved?.reason && status !== 'converged' ? [solved.reason] : []), ...warnings];
  return framePage(
    {
      name: graph.name,
      status,
      lead: `${method}Backend: ${backend}.`,
      opening:
        result.format === 'lshaped-multistage'
          ? graphOpening(result, units)
          : simulationOpening(result, units, typeof behaviour === 'string' ? 'the paths' : behaviour.source),
      notices,
      body,
    },
    library,
  );
}

function describeEstimate({ mean, halfWidth }: PathEstimate): string {
  return `${brief(mean)} ± ${brief(halfWidth)}`;
}

function firstSection({ firstStage }: MultistageResult, units: Units): Markup | false {
  if (!firstStage) return false;
  const [names, values] = [Object.keys(firstStage), withoutSpecks(Object.values(firstStage))];
  const used = [...names.keys()].filter((k) => values[k] !== 0);
  const listed =
    used.length > MOST_COLUMNS
      ? used.sort((a, b) => Math.abs(values[b]) - Math.abs(values[a])).slice(0, MOST_COLUMNS)
      : used;
  const lead = `What to do now. ${used.length} of the ${names.length} decisions are not 0${listed.length < used.length ? `, and these are the ${listed.length} largest` : ''}.`;
  return section(
    'The first decision',
    lead,
    listed.length > 0 &&
      table(
        ['decision', 'value'],
        listed.map((k) => [names[k], withUnit(shown(values[k]), unitOf(units.columns, names[k]))]),
      ),
  );
}

function gallery(fans: readonly Fan[], subject: string): Markup {
  const figure = (fan: Fan): Markup =>
    markup`<figure><figcaption><b>${labelled(fan.title, fan.unit)}</b></figcaption>${canvas('chart', `${subject} ${fan.title}`, fanChart(fan), 230)}</figure>`;
  return markup`<div class="figures">${fans.map(figure)}</div>`;
}

function behaviourSections(
  { source, fans, objectives, probabilities }: Behaviour,
  { sense }: Pick<PolicyGraph, 'sense'>,
): (Markup | false)[] {
  const { costs, states, marginalValues } = fans.finish();
  const [amount, better] =
    sense === 'minimize'
      ? ['cost', 'Below 0, more of it saves money.']
      : ['profit', 'Above 0, more of it earns money.'];
  const more = fans.hidden > 0 ? ` ${fans.hidden} further states are not drawn.` : '';
  const rates = `The change in the ${amount} from a stage on, for one more unit of the state as it enters. ${better}`;
  const law = new Distribution(new Float64Array(objectives), new Float64Array(probabilities));
  const levels = { least: 0, '5% are at or below': 0.05, median: 0.5, '95% are at or below': 0.95, greatest: 1 };
  const rows = (): string[][] => [
    ['mean', brief(law.mean)],
    ['standard deviation', brief(law.standardDeviation)],
    ...Object.entries(levels).map(([label, level]) => [label, brief(law.quantile(level))]),
  ];
  return [
    states.length > 0 &&
      section('The states', `What leaves each stage, over ${source}. ${BANDS}${more}`, gallery(states, 'The level of')),
    marginalValues.length > 0 && section('Marginal values', rates, gallery(marginalValues, 'The marginal value of')),
    costs.stages.length > 0 &&
      section(
        labelled(`The ${amount} of each stage`, costs.unit),
        `Before any discount, over ${source}. ${BANDS}`,
        canvas('chart', `The ${amount} of each stage`, fanChart(costs)),
      ),
    law.values.length > 0 &&
      section(
        'Outcomes',
        `The ${amount} of a whole path.`,
        pair(
          canvas('chart', 'The distribution of outcomes', outcomesChart(law)),
          table(['figure', labelled(amount, costs.unit)], rows()),
        ),
      ),
  ];
}

function trainingSection(result: MultistageResult): Markup | false {
  const { history, reason = '', status, risk, method } = result;
  if (history.filter(({ bound, objective }) => (bound ?? objective) !== null).length < 2) return false;
  const meaning =
    risk && method === 'sddp'
      ? 'The bound is on the nested CVaR, so the means of paths need not meet it.'
      : 'No policy does better on average than the bound.';
  const chart = canvas('chart', 'The bound and the estimate against time', trainingChart(result), 320);
  return section('The bound and the estimate', `${meaning} ${status === 'converged' ? reason : ''}`, chart);
}
