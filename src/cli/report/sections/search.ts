import type { SolveResult } from '../../../solve/result/result.js';
import { describeProfile } from '../../wording.js';
import { barChart, boundsChart, gapChart } from '../charts.js';
import type { Markup } from '../html.js';
import { markup } from '../html.js';
import { canvas, pair, section, table } from '../parts.js';

/** A longer history is thinned. */
const MOST_POINTS = 500;

export function boundsSection({ history }: SolveResult): Markup | false {
  const step = Math.ceil(history.length / MOST_POINTS);
  const points = history.filter(
    ({ objective, bound }, k) => (objective ?? bound) !== null && (k % step === 0 || k === history.length - 1),
  );
  if (points.length < 2) return false;
  const bounds = canvas('chart', 'The objective and the bound against time', boundsChart(points));
  const gaps = points.filter(({ gap }) => gap).length > 1 && canvas('chart', 'The gap against time', gapChart(points));
  const lead = "The optimum lies between the best plan's objective and the proven bound.";
  return section('The bounds closing', lead, pair(bounds, gaps));
}

export function timeSection({ profile }: SolveResult): Markup {
  const parts = describeProfile(profile);
  const rows = parts.map(({ part, seconds, work }) => [markup`${part}<small>${work}</small>`, seconds.toFixed(3)]);
  const lead = 'The master chooses each plan, a sweep solves every scenario under it, and cuts carry the answers back.';
  const chart = canvas(
    'chart',
    'Seconds by part',
    barChart(parts.map(({ part, seconds }) => [part, Number(seconds.toFixed(3))])),
  );
  return section('Where the time went', lead, pair(chart, table(['part', 'seconds'], rows)));
}
