import type { ChartConfiguration, ChartDataset, Point } from 'chart.js';
import type { Distribution } from '../../analysis/distribution.js';
import type { Iteration } from '../../solve/result/result.js';

export const [BLUE, ORANGE] = ['#2b6cb0', '#dd6b20'];
/** As many lines as a chart can tell apart. */
export const COLOURS = [BLUE, ORANGE, '#2f855a', '#805ad5', '#c53030', '#4a5568'];
/** The most bars in the histogram and in a series, and the most iterations that are drawn as points too. */
const [MOST_BINS, MOST_BARS, MOST_POINTS] = [40, 120, 60];
/** The axis of the bounds ends this many of their median distances beyond their last values. */
const SHOWN_GAPS = 8;

export const titled = (text: string): { title: { display: true; text: string } } => ({
  title: { display: true, text },
});
const NO_LEGEND = { legend: { display: false } };
export const NO_GRID = { grid: { display: false } };

export const SHORT_TICKS = {
  ticks: { maxTicksLimit: 6, maxRotation: 0, format: { notation: 'compact', maximumSignificantDigits: 6 } },
} as const;

const ALONG_KEYS = { x: { ...NO_GRID, ticks: { maxRotation: 0, autoSkipPadding: 8 } }, y: SHORT_TICKS };
/** The pixels beside the longest bar, for the number that the page writes there. */
const NUMBER_ROOM = 44;

type Series = (number | null)[];

function sideways(labels: string[], datasets: ChartDataset<'bar', Series>[]): ChartConfiguration<'bar', Series> {
  return {
    type: 'bar',
    data: { labels, datasets: datasets.map((dataset) => ({ ...dataset, maxBarThickness: 30, grouped: false })) },
    options: {
      indexAxis: 'y',
      layout: { padding: { right: NUMBER_ROOM } },
      plugins: { legend: { display: datasets.length > 1 } },
      scales: { x: SHORT_TICKS, y: { ...NO_GRID, ticks: { autoSkip: false } } },
    },
  };
}

/** A bar for each name. */
export function barChart(entries: readonly (readonly [string, number])[]): ChartConfiguration<'bar', Series> {
  return sideways(
    entries.map(([name]) => name),
    [{ data: entries.map(([, value]) => value), backgroundColor: BLUE }],
  );
}

/** A bar for each amount, in the colour of its stage. */
export function moneyChart(
  lines: readonly { title: string; stage: string; amount: number }[],
): ChartConfiguration<'bar', Series> {
  const datasets = Object.entries({ first: BLUE, second: ORANGE }).map(([own, backgroundColor]) => ({
    label: `${own} stage`,
    data: lines.map(({ stage, amount }) => (stage === own ? amount : null)),
    backgroundColor,
  }));
  return sideways(
    lines.map(({ title }) => title),
    datasets,
  );
}

/** A family along its one index. */
export function seriesChart(labels: string[], data: Series): ChartConfiguration<'bar', Series> {
  const dense = labels.length > MOST_BARS && { barPercentage: 1, categoryPercentage: 1 };
  return {
    type: 'bar',
    data: { labels, datasets: [{ data, backgroundColor: BLUE, maxBarThickness: 44, ...dense }] },
    options: {
      layout: { padding: { top: 16 } },
      plugins: NO_LEGEND,
      scales: ALONG_KEYS,
    },
  };
}

/** A line for each of `rows`, whose numbers stand one row after another in `cells`. */
export function linesChart(
  labels: string[],
  rows: readonly string[],
  cells: Series,
): ChartConfiguration<'line', Series> {
  const datasets = rows.map((label, k) => ({
    label,
    data: cells.slice(k * labels.length, (k + 1) * labels.length),
    borderColor: COLOURS[k],
    backgroundColor: COLOURS[k],
    borderWidth: 1.5,
    pointRadius: 0,
  }));
  const interaction = { mode: 'index', intersect: false } as const;
  const plugins = { legend: { display: rows.length > 1 } };
  return { type: 'line', data: { labels, datasets }, options: { interaction, plugins, scales: ALONG_KEYS } };
}

/** A mean within its range: a line in a band if the keys are `joined`, as hours are, and otherwise a mark on a bar. */
export function rangeChart(
  labels: string[],
  { mean, low, high }: Record<'mean' | 'low' | 'high', Series>,
  joined: boolean,
): ChartConfiguration<'line' | 'bar', (number | [number, number] | null)[]> {
  const { data, options } = linesChart(labels, ['mean'], mean);
  const shade = { backgroundColor: `${BLUE}33`, borderWidth: 0, pointRadius: 0 };
  const ranges = low.map((least, k): [number, number] => [least ?? 0, high[k] ?? 0]);
  const datasets: ChartDataset<'line' | 'bar', (number | [number, number] | null)[]>[] = joined
    ? [
        ...data.datasets,
        { ...shade, label: 'at most', data: high, fill: '+1' },
        { ...shade, label: 'at least', data: low },
      ]
    : [
        { ...data.datasets[0], type: 'line', showLine: false, pointRadius: 5 },
        { ...shade, label: 'range', data: ranges, maxBarThickness: 44 },
      ];
  return { type: joined ? 'line' : 'bar', data: { labels, datasets }, options };
}

export function againstTime<Entry extends Iteration>(
  label: string,
  colour: string,
  history: readonly Entry[],
  pick: (entry: Entry) => number | null,
): ChartDataset<'line', Point[]> {
  return {
    label,
    data: history.map((entry) => ({ x: entry.seconds, y: pick(entry) })),
    borderColor: colour,
    backgroundColor: colour,
    borderWidth: 2,
    stepped: true,
    pointRadius: history.length > MOST_POINTS ? 0 : 2.5,
  };
}

export const SECONDS = {
  type: 'linear',
  ...titled('seconds'),
  ...NO_GRID,
  min: 0,
  ticks: { maxTicksLimit: 7, maxRotation: 0 },
} as const;

/** The best plan's value and the proven bound. The first plans may be so poor that they would flatten the rest. */
export function boundsChart(history: readonly Iteration[]): ChartConfiguration<'line', Point[]> {
  const both = history.flatMap(({ objective, bound }) =>
    objective === null || bound === null ? [] : [[objective, bound]],
  );
  const distances = both.map(([objective, bound]) => Math.abs(objective - bound)).sort((a, b) => a - b);
  const last = both.at(-1) ?? [0];
  const reach = Math.max(SHOWN_GAPS * (distances.at(distances.length / 2) ?? Infinity), 0.1 * Math.abs(last[0]));
  const [min, max] = [Math.min(...last) - reach, Math.max(...last) + reach];
  const values = history.flatMap(({ objective, bound }) => [objective, bound]).filter((value) => value !== null);
  const y = {
    ...(reach > 0 && values.some((value) => value < min) && { min }),
    ...(reach > 0 && values.some((value) => value > max) && { max }),
    ticks: { ...SHORT_TICKS.ticks, includeBounds: false },
  };
  const datasets = [
    againstTime('objective', BLUE, history, ({ objective }) => objective),
    againstTime('bound', ORANGE, history, ({ bound }) => bound),
  ];
  return {
    type: 'line',
    data: { datasets },
    options: { interaction: { mode: 'index', intersect: false }, scales: { x: SECONDS, y } },
  };
}

/** The gap in percent, on a logarithmic axis, which has no place for a gap of 0. */
export function gapChart(history: readonly Iteration[]): ChartConfiguration<'line', Point[]> {
  const gaps = history.flatMap(({ gap }) => (gap ? [Math.log10(100 * gap)] : []));
  const [min, max] = [10 ** Math.floor(Math.min(...gaps)), 10 ** Math.ceil(Math.max(...gaps))];
  return {
    type: 'line',
    data: { datasets: [againstTime('gap in percent', BLUE, history, ({ gap }) => (gap ? 100 * gap : null))] },
    options: { scales: { x: SECONDS, y: { type: 'logarithmic', min, max } } },
  };
}

/** A histogram. Each outcome of a short list has a bar of its own, at its own value, unless one would hide another. */
export function outcomesChart(
  { values, masses }: Distribution,
  title = 'outcome',
): ChartConfiguration<'bar', { x: number; y: number }[]> {
  const [least, greatest] = [values[0], values[values.length - 1]];
  const bins = Math.min(MOST_BINS, Math.ceil(2 * Math.sqrt(values.length)));
  const width = (greatest - least) / bins;
  const apart = (): boolean =>
    values.every((value, k) => k === 0 || value - values[k - 1] >= (greatest - least) / MOST_BINS);
  const few = (values.length <= MOST_BINS / 4 && apart()) || !(width > 0);
  const data = few
    ? Array.from(values, (x, k) => ({ x, y: masses[k] }))
    : Array.from({ length: bins }, (_, bin) => ({ x: least + (bin + 0.5) * width, y: 0 }));
  for (let k = 0; !few && k < values.length; k++)
    data[Math.min(bins - 1, Math.floor((values[k] - least) / width))].y += masses[k];
  const shape: Partial<Omit<ChartDataset<'bar'>, 'data'>> = few
    ? { barThickness: 14 }
    : { barPercentage: 0.92, categoryPercentage: 1 };
  const x = { type: 'linear', ...titled(title), ...NO_GRID, offset: !few, grace: few ? '5%' : 0 } as const;
  return {
    type: 'bar',
    data: { datasets: [{ label: 'probability', data, backgroundColor: BLUE, ...shape }] },
    options: {
      plugins: NO_LEGEND,
      scales: {
        x: { ...x, ...SHORT_TICKS },
        y: { ...titled('probability'), ticks: { format: { style: 'percent', minimumFractionDigits: 0 } } },
      },
    },
  };
}
