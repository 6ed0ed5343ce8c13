// The report of `lshaped frontier`.
import type { ChartConfiguration, ChartDataset, Point } from 'chart.js';
import type { FrontierPoint, FrontierResult } from '../../../analysis/frontier/result.js';
import type { Problem } from '../../../model/problem.js';
import { describeVaried, frontierCells, movingColumns, positionOf } from '../../frontier-table.js';
import { describeScenarios, describeTail } from '../../wording.js';
import { COLOURS, NO_GRID, SHORT_TICKS, titled } from '../charts.js';
import { chartLibrary, framePage, reservePage } from '../frame.js';
import type { Markup } from '../html.js';
import { markup } from '../html.js';
import { canvas, labelled, pair, section, shown, table } from '../parts.js';
import { frontierOpening } from './opening.js';

type Reading = (point: FrontierPoint) => number | null | undefined;

/** Makes sure, before the work, that its report can be written, and returns the function that writes it. */
export async function reserveFrontierReport(
  file: string,
): Promise<(problem: Problem, result: FrontierResult) => Promise<void>> {
  const write = await reservePage(file);
  return async ({ name, additive, units = {} }, result) => {
    const { status, reason, warnings, backend } = result;
    const lead = `${additive ? 'Blocks' : 'Scenarios'}: ${describeScenarios(result)}. Backend: ${backend}.`;
    const notices = [...(reason ? [reason] : []), ...warnings];
    const [opening, body] = [frontierOpening(result, units), bodyOf(result, units.objective)];
    await write([framePage({ name, status, lead, opening, notices, body }, await chartLibrary())]);
  };
}

function bodyOf(result: FrontierResult, money?: string): Markup {
  const { points, vary, cvar, sense } = result;
  const varied = describeVaried(result);
  const moving = movingColumns(result);
  const columns = moving.slice(0, COLOURS.length);
  const [headers, ...rows] = frontierCells(result, columns, shown);
  const list = section('The points', `One solve for each ${varied}.`, table(headers, rows, [headers.length - 1]));
  if (points.every(({ objective }) => objective === null)) return list;

  const along = (title: string, lines: [string, Reading][]): Markup =>
    canvas('chart', `The ${title} against the ${varied}`, lineChart(points, [varied, positionOf], title, lines), 320);
  const parts: [string, Reading][] = cvar === undefined ? [] : [figure('mean'), figure('tail')];
  const figures = along(`${labelled('objective', money)}, to ${sense}`, [figure('objective'), ...parts]);
  const tradeOff =
    !vary && canvas('chart', 'Mean against tail', lineChart(points, figure('tail'), 'mean', [figure('mean')]), 320);
  const remarks = [
    cvar !== undefined && `The tail is the ${describeTail(cvar)}.`,
    'Lines only join the points.',
    points.some(isInDoubt) && 'A hollow point is not proved best.',
    points.some(({ objective }) => objective === null) && 'Where there is no plan, there is no point.',
  ];
  const heading = vary ? `The objective against the ${varied}` : 'Mean against tail';
  const plan =
    columns.length === 0
      ? section('The plan', 'It is the same at every point that has one.')
      : section(
          'How the plan moves',
          moving.length > columns.length
            ? `The ${columns.length} first-stage columns that move furthest, of ${moving.length} that move.`
            : 'The first-stage columns that differ between the points.',
          along(
            'plan',
            columns.map((name) => [name, ({ firstStage }) => firstStage?.[name]]),
          ),
        );
  const charts = tradeOff ? pair(tradeOff, figures) : figures;
  return markup`${section(heading, remarks.filter(Boolean).join(' '), charts)}${plan}${list}`;
}

function figure(name: 'objective' | 'mean' | 'tail'): [string, Reading] {
  return [name, (point) => point[name]];
}

function isInDoubt({ status, objective, mayBeDominated }: FrontierPoint): boolean {
  return objective !== null && (status !== 'optimal' || mayBeDominated === true);
}

function lineChart(
  points: readonly FrontierPoint[],
  [across, xOf]: [string, Reading],
  up: string,
  lines: readonly [string, Reading][],
): ChartConfiguration<'line', Point[]> {
  const placed = points.filter((point) => typeof xOf(point) === 'number');
  const datasets = lines.map(([label, yOf], k): ChartDataset<'line', Point[]> => ({
    label,
    data: placed.map((point) => ({ x: xOf(point) ?? null, y: yOf(point) ?? null })),
    borderColor: COLOURS[k],
    backgroundColor: COLOURS[k],
    pointBackgroundColor: placed.map((point) => (isInDoubt(point) ? 'white' : COLOURS[k])),
    borderWidth: 2,
    pointRadius: 3.5,
  }));
  const x = { type: 'linear', ...titled(across), ...NO_GRID, ...SHORT_TICKS } as const;
  return {
    type: 'line',
    data: { datasets },
    options: {
      plugins: { legend: { display: !up.startsWith(lines[0][0]) || lines.length > 1 } },
      scales: { x, y: { ...titled(up), ...SHORT_TICKS } },
    },
  };
}
