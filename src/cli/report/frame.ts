// What every report has: its file, its head, and the scripts that draw its charts.
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { InputError } from '../../base/errors.js';
import { reserveFile } from '../../io/files/write-text.js';
import { Markup, markup } from './html.js';
import { percent, shown } from './parts.js';
import { SCRIPT } from './script.js';
import { STYLE } from './style.js';

/** The page may run its own scripts and styles, and can fetch nothing. */
const POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:";

/** A gap below this is rounding. */
export const LEAST_GAP = 1e-9;

/** Makes sure that a page can be written, and returns the function that writes it. */
export function reservePage(file: string): ReturnType<typeof reserveFile> {
  if (!/\.html?$/i.test(file)) throw new InputError('A report is a web page. End its name in .html.', { file });
  return reserveFile(file);
}

/** Chart.js does not export its build for pages, which lies beside its main file. Its source map is not in the page. */
export async function chartLibrary(): Promise<string> {
  const folder = dirname(createRequire(import.meta.url).resolve('chart.js'));
  return (await readFile(join(folder, 'chart.umd.min.js'), 'utf8')).replace(/^\/\/# sourceMappingURL=.*/m, '');
}

interface Content {
  readonly name: string;
  readonly status: string;
  readonly lead: string;
  /** Stands above the notices. */
  readonly opening?: Markup;
  readonly notices: readonly string[];
  readonly body: Markup;
}

/** A whole page. `library` is the source of Chart.js. */
export function framePage({ name, status, lead, opening, notices, body }: Content, library: string): string {
  const title = name || 'Stochastic program';
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<link rel="icon" href="data:,">
<title>${title}: ${status}</title>
<style>${new Markup(STYLE)}</style>
</head>
<body>
<h1>${title} <span class="status ${status}">${status}</span></h1>
<p>${lead}</p>
${opening}
${notices.map((notice) => markup`<p class="notice">${notice}</p>`)}
${body}
<footer>Solved by lshaped. Drawn with Chart.js.</footer>
<script>${new Markup(library)}</script>
<script>${new Markup(SCRIPT)}</script>
</body>
</html>
`.text;
}

/** The headline figures, each a label and a value. */
export function figures(pairs: readonly (readonly string[])[]): Markup {
  return markup`<dl>${pairs.map(([label, value]) => markup`<div><dt>${label}</dt><dd>${value}</dd></div>`)}</dl>`;
}

export function shownGap(gap: number | null): string {
  return gap === null ? shown(gap) : percent(gap < LEAST_GAP ? 0 : gap);
}
