import type { ChartConfiguration, ChartDataset, Point } from 'chart.js';
import type { Distribution } from '../../analysis/distribution.js';
import type { Iteration } from '../../solve/result.js';

const [BLUE, ORANGE] = ['#2b6cb0', '#dd6b20'];
/** The most bars in the plan's chart and in the histogram, and the most iterations that are drawn as points too. */
export const MOST_COLUMNS = 15;
const [MOST_BINS, MOST_POINTS] = [40, 60];

const titled = (text: string): { title: { display: true; text: string } } => ({ title: { display: true, text } });
const NO_LEGEND = { legend: { display: false } };
const NO_GRID = { grid: { display: false } };

function bars(label: string, entries: readonly (readonly [string, number])[]): ChartConfiguration<'bar'> {
  const dataset = { label, data: entries.map(([, value]) => value), backgroundColor: BLUE, maxBarThickness: 34 };
  return {
    type: 'bar',
    data: { labels: entries.map(([name]) => name), datasets: [dataset] },
    options: {
      indexAxis: 'y',
      plugins: NO_LEGEND,
      scales: { x: titled(label), y: { ...NO_GRID, ticks: { autoSkip: false } } },
    },
  };
}

/** The columns of a plan, or the largest of many. */
export function planChart(firstStage: Readonly<Record<string, number>>): ChartConfiguration<'bar'> {
  const entries = Object.entries(firstStage);
  if (entries.length > MOST_COLUMNS) entries.sort(([, a], [, b]) => Math.abs(b) - Math.abs(a));
  return bars('value', entries.slice(0, MOST_COLUMNS));
}

/** The seconds of each part of a solve. */
export function timeChart(parts: readonly { part: string; seconds: number }[]): ChartConfiguration<'bar'> {
  return bars(
    'seconds',
    parts.map(({ part, seconds }) => [part, seconds]),
  );
}

/** The best plan's value and the proven bound, after each iteration. */
export function boundsChart(history: readonly Iteration[]): ChartConfiguration<'line', Point[]> {
  const line = (label: 'objective' | 'bound', colour: string): ChartDataset<'line', Point[]> => ({
    label,
    data: history.map((entry) => ({ x: entry.iteration, y: entry[label] })),
    borderColor: colour,
    backgroundColor: colour,
    borderWidth: 2,
    pointRadius: history.length > MOST_POINTS ? 0 : 2.5,
  });
  const x = { type: 'linear', ...titled('iteration'), ...NO_GRID, bounds: 'data', ticks: { precision: 0 } } as const;
  return {
    type: 'line',
    data: { datasets: [line('objective', BLUE), line('bound', ORANGE)] },
    options: { interaction: { mode: 'index', intersect: false }, scales: { x } },
  };
}

/** A histogram. Each outcome of a short list has a bar of its own, at its own value. */
export function outcomesChart({ values, masses }: Distribution): ChartConfiguration<'bar', { x: number; y: number }[]> {
  const [least, greatest] = [values[0], values[values.length - 1]];
  const bins = Math.min(MOST_BINS, Math.ceil(2 * Math.sqrt(values.length)));
  const width = (greatest - least) / bins;
  const few = values.length <= MOST_BINS / 4 || !(width > 0);
  const data = few
    ? Array.from(values, (x, k) => ({ x, y: masses[k] }))
    : Array.from({ length: bins }, (_, bin) => ({ x: least + (bin + 0.5) * width, y: 0 }));
  for (let k = 0; !few && k < values.length; k++)
    data[Math.min(bins - 1, Math.floor((values[k] - least) / width))].y += masses[k];
  const shape: Partial<Omit<ChartDataset<'bar'>, 'data'>> = few
    ? { barThickness: 14 }
    : { barPercentage: 0.92, categoryPercentage: 1 };
  const x = { type: 'linear', ...titled('outcome'), ...NO_GRID, offset: !few, grace: few ? '5%' : 0 } as const;
  return {
    type: 'bar',
    data: { datasets: [{ label: 'probability', data, backgroundColor: BLUE, ...shape }] },
    options: {
      plugins: NO_LEGEND,
      scales: {
        x: { ...x, ticks: { maxTicksLimit: 8, maxRotation: 0 } },
        y: { ...titled('probability'), ticks: { format: { style: 'percent', minimumFractionDigits: 0 } } },
      },
    },
  };
}
