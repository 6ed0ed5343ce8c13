import type { DetailedEvaluation } from '../../analysis/evaluate.js';
import type { SolveResult } from '../../solve/result.js';
import { formatGap } from '../output.js';
import { describeProfile, describeScenarios, describeTail, formatPercent } from '../wording.js';
import { boundsChart, MOST_COLUMNS, outcomesChart, planChart, timeChart } from './charts.js';
import { Markup, markup, scriptData } from './html.js';
import { STYLE } from './style.js';

/** The page may run its own scripts and styles, and can fetch nothing. */
const POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:";

/** Draws each chart from the data in the script element that follows its canvas. */
const DRAW = `
Object.assign(Chart.defaults, { animation: false, maintainAspectRatio: false, locale: 'en-US', color: '#4a5568' });
Chart.defaults.font.family = 'system-ui, sans-serif';
Chart.defaults.plugins.legend.labels.boxHeight = 1;
for (const canvas of document.querySelectorAll('canvas')) {
  new Chart(canvas, JSON.parse(canvas.nextElementSibling.textContent));
}`;

const NUMBERS = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 9 });
const shown = (value: number | null): string => (value === null ? '–' : NUMBERS.format(value));

/** The whole report. `outcomes` may be the reason why there are none; `library` is the source of Chart.js. */
export function renderPage(
  name: string,
  result: SolveResult,
  outcomes: DetailedEvaluation | string,
  library: string,
): string {
  const title = name || 'Stochastic program';
  const notices = [...(result.reason ? [result.reason] : []), ...result.warnings];
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<link rel="icon" href="data:,">
<title>${title}: ${result.status}</title>
<style>${new Markup(STYLE)}</style>
</head>
<body>
<h1>${title} <span class="status ${result.status}">${result.status}</span></h1>
<p>Scenarios: ${describeScenarios(result)}. Backend: ${result.backend}.</p>
${notices.map((notice) => markup`<p class="notice">${notice}</p>`)}
${headline(result)}
${planSection(result)}
${outcomesSection(result, outcomes)}
${boundsSection(result)}
${timeSection(result)}
<footer>Solved by lshaped. Drawn with Chart.js.</footer>
<script>${new Markup(library)}</script>
<script>${new Markup(DRAW)}</script>
</body>
</html>
`.text;
}

function headline({ sense, objective, bound, gap, risk, iterations, profile }: SolveResult): Markup {
  const blend = risk ? `, with ${formatPercent(risk.cvarWeight)} on the tail` : '';
  const figures = [
    [`objective (${sense}${blend})`, shown(objective)],
    ...(risk ? [[describeTail(risk.cvar), shown(risk.tail)]] : []),
    ['proven bound', shown(bound)],
    ['gap', gap === null ? shown(gap) : formatGap(gap)],
    ['iterations', shown(iterations)],
    ['seconds', profile.seconds.total.toFixed(3)],
  ];
  return markup`<dl>${figures.map(([label, value]) => markup`<div><dt>${label}</dt><dd>${value}</dd></div>`)}</dl>`;
}

function section(heading: string, lead: string, ...halves: Markup[]): Markup {
  return markup`<section><h2>${heading}</h2><p>${lead}</p><div class="pair">${halves}</div></section>`;
}

function chart(label: string, configuration: object): Markup {
  const data = markup`<script type="application/json">${scriptData(configuration)}</script>`;
  return markup`<div class="chart"><canvas role="img" aria-label="${label}"></canvas>${data}</div>`;
}

function table(headers: readonly string[], rows: readonly (readonly (string | Markup)[])[]): Markup {
  const body = rows.map((cells) => markup`<tr>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`);
  const head = headers.map((header) => markup`<th>${header}</th>`);
  return markup`<div class="table" tabindex="0"><table><tr>${head}</tr>\n${body}</table></div>`;
}

function planSection({ firstStage }: SolveResult): Markup {
  if (!firstStage) return section('The plan', 'No feasible plan was found.');
  const rows = Object.entries(firstStage).map(([name, value]) => [name, shown(value)]);
  const part =
    rows.length > MOST_COLUMNS ? ` The chart has the ${MOST_COLUMNS} largest of ${rows.length} columns.` : '';
  const lead = `What to decide now, before the scenario is known.${part}`;
  return section('The plan', lead, chart('The first stage', planChart(firstStage)), table(['column', 'value'], rows));
}

function outcomesSection({ sense }: SolveResult, outcomes: DetailedEvaluation | string): Markup {
  if (typeof outcomes === 'string') return section('Outcomes', outcomes);
  const { distribution, result } = outcomes;
  if (!distribution || !result.quantiles) return section('Outcomes', 'The plan is feasible in no scenario.');
  const names: Partial<Record<number, string>> = { 0: 'least', 0.5: 'median', 1: 'greatest' };
  const rows = [
    ['mean', shown(result.mean)],
    ['standard deviation', shown(result.standardDeviation)],
    ...result.quantiles
      .filter(({ level }) => level !== 0.01 && level !== 0.99)
      .map(({ level, value }) => [names[level] ?? `${formatPercent(level)} quantile`, shown(value)]),
  ];
  const lead = `What the plan comes to, over both stages. ${sense === 'minimize' ? 'Lower' : 'Higher'} is better.`;
  const histogram = chart('The distribution of outcomes', outcomesChart(distribution));
  return section('Outcomes', lead, histogram, table(['figure', 'outcome'], rows));
}

function boundsSection({ history }: SolveResult): Markup {
  const heading = 'The bounds closing';
  if (history.every(({ objective, bound }) => objective === null && bound === null))
    return section(heading, 'No iteration gave a bound.');
  const lines = chart('The objective and the bound by iteration', boundsChart(history));
  return section(heading, "The optimum lies between the best plan's objective and the proven bound.", lines);
}

function timeSection({ profile }: SolveResult): Markup {
  const parts = describeProfile(profile);
  const rows = parts.map(({ part, seconds, work }) => [markup`${part}<small>${work}</small>`, seconds.toFixed(3)]);
  const lead = 'The master chooses each plan, a sweep solves every scenario under it, and cuts carry the answers back.';
  return section(
    'Where the time went',
    lead,
    chart('Seconds by part', timeChart(parts)),
    table(['part', 'seconds'], rows),
  );
}
