import { describe, expect, it } from 'vitest';
import { readMps } from '../../src/io/read.js';
import { validateStage } from '../../src/model/validation/validate.js';
import { entryAt } from '../../src/sparse/matrix.js';
import { describeWithCorpus, lpCases } from '../support/corpus.js';
import { folderWith } from '../support/scratch.js';
import { edit, refusal, shop } from './support.js';

const read = (text, options?) => readMps(folderWith({ 'a.mps': text })('a.mps'), options);
const model = (tail, head = '') =>
  `NAME t\n${head}ROWS\n N z\n L r\nCOLUMNS\n x z 1 r 1\n y z 2 r 3\n${tail}\nENDATA\n`;

describe('MPS', () => {
  it('reads every number of a file', async () => {
    const program = await read(shop.cor);
    expect(program).toMatchObject({ name: 'shop', sense: 'minimize', constant: 7, warnings: [] });
    expect([...program.cost]).toEqual([2.5, -4, 6]);
    expect([...program.columnLower, ...program.columnUpper]).toEqual([5, 0, 0, Infinity, 80, Infinity]);
    expect([...program.rowLower, ...program.rowUpper]).toEqual([-Infinity, -Infinity, 40, 10, 1000, 0, Infinity, 100]);
    const dense = program.rowNames.map((_, i) => program.columnNames.map((_, j) => entryAt(program.matrix, i, j)));
    expect(dense.flat()).toEqual([1, 0, 0, -1, 1, 0, 0, 1, 1, 0, 1, 0.5]);
  });

  it.each([
    [' UP B x 4', 0, 4, 0],
    [' LO B x -4', -4, Infinity, 0],
    [' FX B x 4', 4, 4, 0],
    [' FR B x', -Infinity, Infinity, 0],
    [' FR x', -Infinity, Infinity, 0],
    [' MI B x 0', -Infinity, Infinity, 0],
    [' UP B x 4\n PL B x', 0, Infinity, 0],
    [' BV B x', 0, 1, 1],
    [' BV x 1', 0, 1, 1],
    [' LI B x 2\n UI B x 9', 2, 9, 1],
    [' UP x 1e30\n LO x -Inf', -Infinity, Infinity, 0],
    [' UP B x -4', -Infinity, -4, 0],
    [' UP B x -4\n LO B x 0', 0, -4, 0],
  ])('reads the bound %j', async (lines, lower, upper, integer) => {
    const program = await read(model(`BOUNDS\n${lines}`));
    expect([program.columnLower[0], program.columnUpper[0], program.integer?.[0] ?? 0]).toEqual([
      lower,
      upper,
      integer,
    ]);
  });

  it.each([
    ['L', 3, 7, 10],
    ['L', -3, 7, 10],
    ['G', -3, 10, 13],
    ['E', 3, 10, 13],
    ['E', -3, 7, 10],
  ])('gives a row of type %s the range %d', async (type, range, lower, upper) => {
    const program = await read(edit(model(`RHS\n r 10\nRANGES\n R r ${range}`), ' L r', ` ${type} r`));
    expect([program.rowLower[0], program.rowUpper[0]]).toEqual([lower, upper]);
  });

  it.each(['OBJSENSE\n    MAX\n', 'OBJSENSE MAXIMIZE\n', 'objsense\nmax\n'])('reads %j', async (head) => {
    expect((await read(model('', head))).sense).toBe('maximize');
  });

  it('takes the first N row as the objective unless OBJNAME chooses, and says what it ignores', async () => {
    const text = (head) => edit(model('', head), ' L r', ' N r');
    expect([...(await read(text(''))).cost]).toEqual([1, 2]);
    const chosen = await read(text('OBJNAME\n r\n'));
    expect([...chosen.cost]).toEqual([1, 3]);
    expect(chosen.warnings).toEqual([expect.stringMatching(/ignored: z/)]);
  });

  it('uses the first of several vectors, with a warning', async () => {
    const program = await read(model('RHS\n one r 1\n two r 2'));
    expect(program.rowUpper[0]).toBe(1);
    expect(program.warnings).toEqual([expect.stringMatching(/two is ignored/)]);
  });

  it('keeps integer marks unless told to relax', async () => {
    const text = edit(model(''), ' y z', " M 'MARKER' 'INTORG'\n y z");
    expect([...(await read(text)).integer]).toEqual([0, 1]);
    expect(await read(text, { relax: true, maximize: true })).toMatchObject({ integer: undefined, sense: 'maximize' });
  });

  it.each(['QUADOBJ\n x x 2\n y x 1', 'QMATRIX\n x x 2\n y x 1\n x y 1'])(
    'keeps both triangles of %j',
    async (tail) => {
      const { quadratic } = await read(model(tail));
      expect([...quadratic.values, ...quadratic.indices]).toEqual([2, 1, 1, 0, 1, 0]);
    },
  );

  it('reads names with spaces, and comments, in fixed format', async () => {
    const aligned = shop.cor.replace(/^ .{21}/gm, '$&  ');
    const spaced = aligned.replaceAll('ORDER  ', 'MY  ORD').replaceAll('DEMAND', 'DEM  1');
    const program = await read(edit(spaced, 'SHELF              0.5', '$&   $ half a shelf'));
    const names = { columnNames: ['MY  ORD', 'SELL', 'RUSH'], rowNames: ['BUDGET', 'STOCK', 'DEM  1', 'SHELF'] };
    expect(program).toEqual({ ...(await read(shop.cor)), ...names });
  });

  it('joins the lines of a column that stand apart', async () => {
    const line = '    ORDER     STOCK             -1\n';
    expect(await read(edit(edit(shop.cor, line, ''), 'RHS\n', `${line}RHS\n`))).toEqual(await read(shop.cor));
  });

  it.each([
    ['SOS\n S1 SOS s 1', /a.mps:8: .*special ordered sets/],
    ['QCMATRIX r\n x x 1', /:8: .*quadratic constraints/],
    ['BOUND\n UP B x 1', /:8: "BOUND" is no section.*Did you mean "BOUNDS"/],
    ['EXTRA STUFF\n x r 1', /:8: "EXTRA" is no section/],
    ['BOUNDS\n SC B x 4', /:9: Semi-continuous/],
    ['BOUNDS\n UP B x', /:9: Expected a bound type/],
    ['BOUNDS\n LO B x 1e30', /:9: No value can meet/],
    [' y r 5', /:8: The coefficient of y in r is given twice/],
    [' x r 5', /:8: The coefficient of x in r is given twice/],
    [' x z 5', /:8: x has a cost already/],
    [' w r 0x10', /:8: "0x10" is not a number/],
    [' w r 1e999', /:8: "1e999" is infinite/],
    [' w r 1,5', /:8: .*decimal point/],
    ['RHS\n r 1\n r 2', /:10: r has a value in RHS already/],
    ['QMATRIX\n x y 1', /:9: QMATRIX needs the same value/],
    ['QUADOBJ\n x y 1\n y x 1', /:10: Line 9 has the term/],
    ['ENDATA\nQUADOBJ\n x x 1', /:9: There is more after ENDATA/],
  ])('refuses %j', async (tail, message) => {
    expect((await refusal(read(model(tail)))).message).toMatch(message);
  });
});

describeWithCorpus('Netlib', () => {
  it('is read into valid programs', async () => {
    for (const { file, name } of lpCases()) validateStage(await readMps(file), name);
    const forplan = await readMps(lpCases().find(({ name }) => name === 'forplan').file);
    expect([forplan.rowNames.length, forplan.columnNames.length, forplan.matrix.values.length]).toEqual([
      161, 421, 4563,
    ]);
  });
});
