// Checks that reading takes time in proportion to size: for each format, a 100 MB file of scenarios against a 10 MB one.
// Where both are run, it also sets CSV against SMPS of the same size.
// Every reading runs in a new process, as a user's does. Usage: node bench/reading.js [smps|shuffled|csv|json ...]
import { execFileSync } from 'node:child_process';
import { closeSync, mkdtempSync, openSync, rmSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { judge, ROOT } from './support.js';

const MEGABYTES = [10, 100];
const REPEATS = 3;

const rows = Array.from({ length: 50 }, (_, row) => `DEMAND${row}`);
const value = (scenario, row) => ((scenario * 7919 + row * 104729) % 999983) / 1000;
const valuesOf = (scenario) => rows.map((_, row) => value(scenario, row));
const linesOf = (scenario) => rows.map((name, row) => `    RHS       ${name}  ${value(scenario, row)}\n`);
const opener = (scenario, count) => ` SC S${scenario} ROOT ${1 / count} TWO\n`;
const stoch = { extension: 'sto', head: 'STOCH\nSCENARIOS\n', tail: 'ENDATA\n' };

const jsonHead = JSON.stringify({
  format: 'lshaped',
  version: 1,
  first: { columns: [{ name: 'X' }] },
  second: { columns: [{ name: 'Y' }], rows: rows.map((name) => ({ name, lower: 0, coefficients: { Y: 1 } })) },
  factors: [{ kind: 'discrete', targets: rows.map((row) => ({ kind: 'rhs', row })), outcomes: [] }],
}).slice(0, -']}]}'.length);

const FORMATS = {
  smps: { ...stoch, scenario: (k, count) => opener(k, count) + linesOf(k).join('') },
  // Each scenario lists its rows in another order, so that the reader has no repeated layout to use.
  shuffled: {
    ...stoch,
    scenario: (k, count) =>
      opener(k, count) +
      linesOf(k)
        .map((_, row, lines) => lines[(row + k) % lines.length])
        .join(''),
  },
  csv: { extension: 'csv', head: `${rows.join()}\n`, tail: '', scenario: (k) => `${valuesOf(k).join()}\n` },
  json: {
    extension: 'json',
    head: jsonHead,
    tail: ']}]}',
    scenario: (k, count) => `${k ? ',' : ''}{"probability":${1 / count},"values":[${valuesOf(k).join()}]}\n`,
  },
};

function writeFile(path, pieces) {
  const descriptor = openSync(path, 'w');
  for (const piece of pieces) writeSync(descriptor, piece);
  closeSync(descriptor);
}

function* scenarioPieces({ head, tail, scenario }, megabytes) {
  const count = Math.round((megabytes * 1e6) / scenario(12345, 54321).length);
  yield head;
  for (let k = 0; k < count; k++) yield scenario(k, count);
  yield tail;
}

const READ = `
  import { readModel } from 'lshaped';
  const start = performance.now();
  await readModel(process.argv[1], { scenarios: process.argv[2] });
  console.log(performance.now() - start);`;

const data = mkdtempSync(join(tmpdir(), 'reading-'));
try {
  const stem = join(data, 'model');
  const [declared, used] = [rows.map((name) => ` G ${name}\n`), rows.map((name) => ` Y ${name} 1\n`)];
  writeFile(`${stem}.cor`, ['ROWS\n N COST\n', ...declared, 'COLUMNS\n X COST 1\n', ...used, 'ENDATA\n']);
  writeFile(`${stem}.tim`, [`PERIODS\n X COST ONE\n Y ${rows[0]} TWO\nENDATA\n`]);

  const largest = {};
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(FORMATS)) {
    const path = `${stem}.${FORMATS[name].extension}`;
    const command = ['--input-type=module', '-e', READ, ...(name === 'csv' ? [stem, path] : [path])];
    const times = MEGABYTES.map((megabytes) => {
      writeFile(path, scenarioPieces(FORMATS[name], megabytes));
      return Math.min(
        ...Array.from({ length: REPEATS }, () => Number(execFileSync(process.execPath, command, { cwd: ROOT }))),
      );
    });
    const each = times.map((time, k) => `${MEGABYTES[k]} MB in ${time.toFixed(0)} ms`).join(', ');
    judge(`${name.padEnd(9)} ${each}`, times[1] / times[0], { most: 12 });
    largest[name] = times[1];
  }
  if (largest.csv && largest.smps) judge('CSV over SMPS', largest.csv / largest.smps, { most: 2 });
} finally {
  rmSync(data, { recursive: true });
}
