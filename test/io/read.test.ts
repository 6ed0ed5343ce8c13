import { truncateSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { problemToJson } from '../../src/io/json/write.js';
import { MAX_FILE_BYTES, MAX_LINE_LENGTH, MAX_LISTED_OUTCOMES } from '../../src/io/limits.js';
import { readModel } from '../../src/io/read.js';
import { folderWith } from '../support/scratch.js';
import { edit, readShop, refusal, shop } from './support.js';

const clean = await readShop();

describe('a file as people save it', () => {
  const utf16 = (text) => Buffer.from(text, 'utf16le');
  const keywords = /^(NAME|TIME|STOCH|[A-Z]+$|PERIODS.*|SCENARIOS.*| [A-Z]{1,2} )|ROOT/gm;

  it.each([
    ['a byte-order mark', (text) => `\ufeff${text}`],
    ['UTF-16', (text) => utf16(`\ufeff${text}`)],
    ['big-endian UTF-16', (text) => utf16(`\ufeff${text}`).swap16()],
    ['UTF-16 without a mark', utf16],
    ['a Windows-1252 comment', (text) => Buffer.from(`* \x93caf\xe9\x94\n${text}`, 'latin1')],
    ['CR', (text) => text.replaceAll('\n', '\r')],
    ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
    ['tabs', (text) => text.replace(/ +/g, '\t')],
    ['no-break spaces', (text) => text.replaceAll(' ', '\u00a0')],
    ['blank lines', (text) => text.replaceAll('\n', '\n\n  \n')],
    ['no margin', (text) => text.replace(/^ +/gm, '')],
    ['indented headers', (text) => text.replace(/^(?=[A-Z])/gm, ' ')],
    ['lower-case keywords', (text) => text.replace(keywords, (word) => word.toLowerCase())],
    ['Fortran exponents', (text) => text.replace('1000', '1.0D+3').replace('75.25', '.7525d2')],
    ['a trailing Ctrl-Z', (text) => `${text.trimEnd()}\x1a`],
    ['gzip', (text) => gzipSync(text)],
  ])('gives the clean result with %s', async (_, change) => {
    expect(await readShop({ cor: change(shop.cor), tim: change(shop.tim), sto: change(shop.sto) })).toEqual(clean);
  });

  it('matches a name across encodings', async () => {
    const cor = Buffer.from(shop.cor.replaceAll('DEMAND', 'caf\xe9\x80'), 'latin1');
    const problem = await readShop({ cor, sto: shop.sto.replaceAll('DEMAND', 'café€') });
    expect(problem.second.rowNames[1]).toBe('café€');
    expect(problem.factors).toEqual(clean.factors);
    expect(problem.warnings).toEqual([expect.stringMatching(/shop.cor:7: .*read as Windows-1252/)]);
  });

  it.each(['\r', '\r\n'])('counts lines that end in %j', async (ending) => {
    const cor = edit(shop.cor, '0.5', 'half').replaceAll('\n', ending);
    expect((await refusal(readShop({ cor }))).line).toBe(15);
  });

  it.each([
    ['PK\x03\x04', /zip archive or a workbook/],
    ['ROWS\0\0\x01 N', /not text/],
    [gzipSync(shop.cor).subarray(0, 90), /damaged or cut short/],
    [`ROWS\n N ${'x'.repeat(MAX_LINE_LENGTH)}\n`, /shop.cor:2: The line is longer than the limit/],
  ])('is refused when it is no model, case %#', async (cor, message) => {
    expect((await refusal(readShop({ cor }))).message).toMatch(message);
  });

  it('is refused before it is parsed when it lists too many scenarios', async () => {
    const count = MAX_LISTED_OUTCOMES + 100;
    expect((await refusal(readShop({ sto: ' SC \n'.repeat(count) }))).message).toMatch(/limit of \d+ scenarios/);
    expect((await refusal(readShop({ csv: `DEMAND\n${'x\n'.repeat(count)}` }))).message).toMatch(/limit of \d+ rows/);
  });

  it('is refused by its size alone when too large', async () => {
    const path = folderWith({ 'a.json': '' })('a.json');
    truncateSync(path, MAX_FILE_BYTES + 1);
    expect((await refusal(readModel(path))).message).toMatch(/larger than the limit/);
    const packed = gzipSync(Buffer.alloc(1 << 20), { level: 0 });
    packed.writeUInt32LE(MAX_FILE_BYTES + 1, packed.length - 4);
    expect((await refusal(readShop({ sto: packed }))).message).toMatch(/larger than the limit/);
  });
});

describe('finding a model', () => {
  const path = folderWith({
    'shop.core': shop.cor,
    'SHOP.TIM': shop.tim,
    'shop.stoch.gz': gzipSync(shop.sto),
    'shop-3.sto': shop.sto,
    'list.smps': '* in any order\r\nshop-3.sto\r\nshop.core\r\n\r\nSHOP.TIM\r\n',
    'whole.json': problemToJson(clean),
    'lone.cor': shop.cor,
  });

  it.each(['shop', 'shop.core', 'SHOP.TIM', 'shop.stoch.gz', 'list.smps', 'list', 'whole.json'])(
    'from %s',
    async (name) => {
      expect(await readModel(path(name))).toEqual(clean);
    },
  );

  it('from three paths', async () => {
    expect(await readModel(['lone.cor', 'SHOP.TIM', 'shop-3.sto'].map(path))).toEqual(clean);
  });

  it('from a stoch file of a family, saying which core it took', async () => {
    const { warnings, factors } = await readModel(path('shop-3.sto'));
    expect(factors).toEqual(clean.factors);
    expect(warnings[0]).toMatch(/shop.core was read/);
  });

  it.each([
    [path('lone.cor'), {}, /time file lone.tim is missing/],
    [path('whole.jsn'), {}, /no such model. Did you mean "whole.json"/],
    [path('none.json'), {}, /none.json: .*no such file/],
    [[path('shop.core'), path('SHOP.TIM')], {}, /one path, or three/],
    [path('shop'), { maximise: true }, /"maximise" is no option. Did you mean "maximize"/],
    [path('shop'), { relax: 'yes' }, /relax must be true or false/],
  ])('fails with the cause, case %#', async (source, options, message) => {
    expect((await refusal(readModel(source, options))).message).toMatch(message);
  });
});
