import { describe, expect, it } from 'vitest';
import { readMps } from '../../src/io/read.js';
import { writeModel } from '../../src/io/write.js';
import { scratch } from '../support/scratch.js';
import { edit, perScenario, readShop, refusal, shop, stoch } from './support.js';

const read = (text, options?) => readMps(scratch('a.mps', text), options);
const lines = (...all) => `${all.join('\n')}\n`;
const crates = (...tail) =>
  lines('NAME t', 'ROWS', ' N z', ' L r', 'COLUMNS', " M 'MARKER' 'INTORG'", ' x z 1 r 1', " M 'MARKER' 'INTEND'") +
  lines(' y z 2 r 3', ...tail, 'ENDATA');
const quiet = (model) => ({ ...model, warnings: [] });
/** A line of fixed format. */
const card = (code, name, row = '', value = '', row2 = '', value2 = '') =>
  ` ${code.padEnd(2)} ${name.padEnd(8)}  ${row.padEnd(8)}  ${value.padStart(12)}   ${row2.padEnd(8)}  ${value2}`.trimEnd();

describe('a marked integer column', () => {
  it.each([[[]], [['BOUNDS', ' UP B y 9']]])('is binary with no bound of its own, case %#', async (tail) => {
    const { columnLower, columnUpper, warnings } = await read(crates(...tail));
    expect([columnLower[0], columnUpper[0]]).toEqual([0, 1]);
    expect(warnings).toEqual([expect.stringMatching(/read as binary: x\. .*PL/)]);
  });

  it('keeps that bound when it is relaxed', async () => {
    expect([...(await read(crates(), { relax: true })).columnUpper]).toEqual([1, Infinity]);
  });

  it.each([
    ['LO B x 0', 0, Infinity],
    ['LO B x 2', 2, Infinity],
    ['LI B x 2', 2, Infinity],
    ['UP B x 7', 0, 7],
    ['MI B x', -Infinity, Infinity],
    ['PL B x', 0, Infinity],
  ])('has the usual defaults beside %s', async (line, lower, upper) => {
    const { columnLower, columnUpper, warnings } = await read(crates('BOUNDS', ` ${line}`));
    expect([columnLower[0], columnUpper[0], warnings]).toEqual([lower, upper, []]);
  });

  it('is written with its bounds', async () => {
    const problem = await readShop({ cor: edit(shop.cor, 'ENDATA', ' LI BND RUSH 0\nENDATA') });
    const path = scratch('out.mps');
    await writeModel(problem, path);
    const { integer, columnUpper, warnings } = await readMps(path);
    expect([[...columnUpper.filter((_, j) => integer[j])], warnings]).toEqual([[Infinity, Infinity, Infinity], []]);
  });
});

describe('the comment *SENSE', () => {
  const plain = crates('BOUNDS', ' PL B x');

  it.each([
    ['*SENSE:Maximize\n', false, 'maximize'],
    ['*SENSE:Maximize\n', true, 'maximize'],
    ['* made today\r\n* sense: MAX \r\n', false, 'maximize'],
    ['*SENSE:Minimize\n', false, 'minimize'],
    ['*SENSE:Minimize\n', true, 'maximize'],
    ['* SENSE: maximize was tried once\n', false, 'minimize'],
    ['*SENSE:Maximize\nOBJSENSE\n MAX\n', false, 'maximize'],
  ])('%j with maximize %s means %s', async (head, maximize, sense) => {
    expect(await read(head + plain, { maximize })).toMatchObject({ sense, warnings: [] });
  });

  it('gives way to OBJSENSE, with a warning', async () => {
    const program = await read(`*SENSE:Maximize\n${edit(plain, 'ROWS', 'OBJSENSE MIN\nROWS')}`);
    expect(program).toMatchObject({ sense: 'minimize', warnings: [expect.stringMatching(/OBJSENSE does not/)] });
  });

  it('counts in a core file', async () => {
    expect((await readShop({ cor: `*SENSE:Maximize\n${shop.cor}` })).sense).toBe('maximize');
  });
});

describe('a column that is only in BOUNDS', () => {
  const withSpare = (line) => edit(shop.cor, 'ENDATA', `${line}\nENDATA`);

  it('is kept, and the warning offers a name that it may be a slip for', async () => {
    const { second, warnings } = await readShop({ cor: withSpare(' UP BND RUSK 4') });
    expect([second.columnNames[2], second.cost[2], second.columnUpper[2]]).toEqual(['RUSK', 0, 4]);
    expect(warnings).toEqual([expect.stringMatching(/only in BOUNDS.*RUSK\. Did you mean "RUSH"/)]);
  });

  it('needs no period, and does not make the recourse integer', async () => {
    const rows = lines('ROWS', ' BUDGET A', ' STOCK B', ' DEMAND B', ' SHELF B');
    const tim =
      lines('TIME', 'PERIODS', ' A', ' B') + rows + lines('COLUMNS', ' ORDER A', ' SELL B', ' RUSH B', 'ENDATA');
    const { second } = await readShop({ cor: withSpare(' UI BND SPARE 2.5'), tim });
    expect([second.integer, second.columnUpper[2]]).toEqual([undefined, 2]);
  });

  it('stays integer when a scenario gives it an entry', async () => {
    const problem = await readShop({ cor: withSpare(' BV BND SPARE'), sto: stoch('INDEP', ' SPARE DEMAND 3 1') });
    expect([...problem.second.integer]).toEqual([0, 0, 1]);
  });

  it('may have a quadratic cost', async () => {
    const { quadratic } = await read(crates('BOUNDS', ' LO B w 1', 'QUADOBJ', ' w w 2'));
    expect([...quadratic.indices, ...quadratic.values]).toEqual([2, 2]);
  });

  it('is not made of a line that has lost a field', async () => {
    expect((await refusal(readShop({ cor: withSpare(' UP BND 4') }))).message).toMatch(/no column "BND"/);
  });
});

describe('comments that start with $', () => {
  it.each([' $ a note', ' $note', ' $ 5', '\t$note 5'])('may end any line of any file: %j', async (comment) => {
    const noted = (text) => text.replace(/^(?!\*|NAME|TIME|STOCH).+$/gm, (line) => line + comment);
    const files = Object.fromEntries(Object.entries(shop).map(([key, text]) => [key, `$ on its own\n${noted(text)}`]));
    expect(await readShop(files)).toEqual(await readShop());
  });

  it('are never taken for the values of a long list of scenarios', async () => {
    const demands = Array.from({ length: 20 }, (_, k) => k);
    const sto = stoch('SCENARIOS', ...demands.map((k) => ` SC s${k} ROOT 0.05\n RHS DEMAND ${k && 7} $ ${k}`));
    const seen = perScenario(await readShop({ sto }), ({ second }) => second.rowLower[1]);
    expect(seen).toEqual(demands.map((k) => k && 7));
  });

  it('leave names that start with $ alone', async () => {
    const rename = (text) => text.replaceAll('DEMAND', '$').replaceAll('SELL', '$ELL').replaceAll('SHELF', '$HELF');
    const cor = rename(edit(shop.cor, 'ENDATA', ' PL BND RUSH $no limit\nENDATA'));
    const problem = await readShop({ cor, tim: rename(shop.tim), sto: rename(shop.sto) });
    const expected = await readShop();
    const names = { columnNames: ['$ELL', 'RUSH'], rowNames: ['STOCK', '$', '$HELF'] };
    expect(problem).toEqual({ ...expected, second: { ...expected.second, ...names } });
  });
});

describe('a blank name in fixed format', () => {
  const head = lines('NAME', 'ROWS', card('N', 'z'), card('G', 'a'), card('G', 'b'), 'COLUMNS');

  it('is the column above, across a marker too', async () => {
    const marker = (word) => card('', 'M', "'MARKER'", '', `'${word}'`);
    const body = (x, y) =>
      lines(card('', 'x 1', 'z', '3'), card('', x, 'a', '2', 'b', '1'), marker('INTORG'), card('', 'y', 'z', '1')) +
      lines(marker('INTEND'), card('', y, 'b', '4'), 'ENDATA');
    expect(quiet(await read(head + body('', '')))).toEqual(quiet(await read(head + body('x 1', 'y'))));
  });

  it('is the vector above, though that is ignored', async () => {
    const sides = lines('RHS', card('', 'one', 'a', '1'), card('', 'two', 'a', '2'), card('', '', 'b', '2'));
    const bounds = lines('BOUNDS', card('LO', 'one', 'x', '1'), card('LO', 'two', 'x', '2'), card('UP', '', 'x', '2'));
    const { rowLower, columnUpper } = await read(head + lines(card('', 'x', 'a', '1')) + sides + bounds + 'ENDATA');
    expect([...rowLower, ...columnUpper]).toEqual([1, 0, Infinity]);
  });

  it('is refused with no name above it', async () => {
    expect((await refusal(read(head + lines(card('', '', 'a', '1'), 'ENDATA')))).message).toMatch(
      /:7: Expected a column/,
    );
  });

  it('is the name above in a stoch file, unless the right-hand side is blank too', async () => {
    const sto = (name) =>
      stoch('SCENARIOS', card('SC', 's', 'ROOT', '1'), card('', 'SELL', 'COST', '-9'), card('', name, 'SHELF', '2'));
    expect(await readShop({ sto: sto('') })).toEqual(await readShop({ sto: sto('SELL') }));
    const cor = edit(shop.cor, /^ +RHS +/gm, ' ');
    expect((await refusal(readShop({ cor, sto: sto('') }))).message).toMatch(/shop.sto:5: /);
  });
});

describe('a period whose name holds spaces', () => {
  const tim = lines('TIME', 'PERIODS', ' ORDER BUDGET Stage 1', ' SELL STOCK The next 2', 'ENDATA');

  it.each([
    ['INDEP', ' RHS DEMAND 1 @ 0.25', ' RHS DEMAND 2 @ 0.75', ' UP BND SELL 3 @ 1'],
    ['INDEP NORMAL', ' RHS DEMAND 10 @ 4'],
    ['BLOCKS', ' BL k @ 0.25', ' RHS DEMAND 1', ' BL k @ 0.75', ' RHS DEMAND 2'],
    ['SCENARIOS', ' SC a ROOT 0.25 @', ' RHS DEMAND 1', ' SC b ROOT 0.75 @'],
  ])('may stand in %s', async (...section) => {
    const sto = (period) => stoch(...section).replaceAll('@', period);
    expect(await readShop({ tim, sto: sto('The next 2') })).toEqual(await readShop({ sto: sto('T') }));
  });

  it('may stand in an explicit time file', async () => {
    const members = (header, first, ...rest) => lines(header, ` ${first} Stage 1`, ...rest.map((m) => ` ${m} Stage 2`));
    const explicit =
      lines('TIME', 'PERIODS EXPLICIT', ' Stage 1', ' Stage 2') +
      members('ROWS', 'BUDGET', 'STOCK', 'DEMAND', 'SHELF') +
      members('COLUMNS', 'ORDER', 'SELL', 'RUSH');
    expect(await readShop({ tim: `${explicit}ENDATA` })).toEqual(await readShop());
  });

  it('is no excuse for stray fields', async () => {
    const sto = stoch('INDEP', ' RHS DEMAND 1 SHELF 200 1');
    expect((await refusal(readShop({ tim, sto }))).message).toMatch(/shop.sto:3: Expected/);
  });
});

it('a number after the period of a scenario is ignored, with a warning', async () => {
  const sto = (floor) => stoch('SCENARIOS', ` SC a ROOT .5 T ${floor}`, ' RHS DEMAND 1', ` SC b ROOT .5 T ${floor}`);
  const problem = await readShop({ sto: sto('-1e4') });
  expect(quiet(problem)).toEqual(await readShop({ sto: sto('') }));
  expect(problem.warnings).toEqual([expect.stringMatching(/shop.sto:3: .*floor/)]);
  expect((await refusal(readShop({ sto: sto('extra') }))).message).toMatch(/Expected SC/);
});

describe('a random bound with no type', () => {
  it.each([
    [' UP BND RUSH 9', 'UP'],
    [' LO BND RUSH 1', 'LO'],
    [' FX BND RUSH 1', 'FX'],
    [' MI BND RUSH\n UP BND RUSH 9', 'UP'],
    [' LO BND RUSH 1\n UP BND RUSH 9', 'UP'],
    ['', 'UP'],
  ])('beside %j is %s', async (bounds, type) => {
    const cor = edit(shop.cor, 'ENDATA', `${bounds}\nENDATA`);
    for (const section of ['SCENARIOS\n SC a ROOT .5\n @ 2\n SC b ROOT .5\n @ 3', 'INDEP\n @ 2 T .5\n @ 3 .5']) {
      const readAs = (entry) => readShop({ cor, sto: stoch(section.replaceAll('@', entry)) });
      for (const entry of ['RUSH BND', 'BND RUSH']) {
        const problem = await readAs(entry);
        expect(quiet(problem)).toEqual(await readAs(`${type} BND RUSH`));
        expect(problem.warnings).toEqual([expect.stringMatching(`no type is read as ${type}: RUSH`)]);
      }
    }
  });
});

it('QUADOBJ with both triangles suggests QMATRIX', async () => {
  const error = await refusal(read(crates('QUADOBJ', ' x y 1', ' y x 1')));
  expect(error.message).toMatch(/change its header to QMATRIX/);
});
