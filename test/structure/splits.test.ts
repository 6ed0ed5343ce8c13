import { describe, expect, it } from 'vitest';
import { readModel } from '../../src/index.js';
import { originOf } from '../../src/io/origin.js';
import { lpText } from '../support/lone-files.js';
import { scratch } from '../support/scratch.js';
import { drawOptions, planted } from './planted.js';
import { expectAnswer, found } from './support.js';

/** The first-stage columns, the blocks and the linking rows. */
const countsOf = ({ first, factors, linking }) => [
  first.cost.length,
  factors[0]?.probabilities.length ?? 0,
  linking?.length ?? 0,
];
const cvar = { alpha: 0.9, weight: 0.5, named: true };

describe.each([
  [3, 8, 20],
  [40, 4, 6],
])('%i shuffled scenarios with %i plants and %i towns are found', (scenarios, plants, towns) => {
  const countsUnder = (options) => countsOf(found(planted({ scenarios, plants, towns, shuffle: true, ...options })));

  it.each([
    { copies: 'star' },
    { copies: 'chain', scaled: true },
    { copies: 'ring', scaled: true, integer: true },
    { sums: true, total: true },
    { copies: 'master', sums: true, total: true, maximize: true },
  ])('behind %j', (options) => {
    expect(countsUnder(options)).toEqual([plants, scenarios, 0]);
  });

  it.each([{ cvar }, { cvar, sums: true, total: true }])('with a threshold, under %j', (options) => {
    expect(countsUnder(options)).toEqual([plants + 1, scenarios, 0]);
  });

  it.each([{ limits: 1 }, { limits: 3 }, { limits: 1, sums: true }, { limits: 1, copies: 'star', integer: true }])(
    'with the linking rows of %j',
    (options) => {
      expect(countsUnder(options).slice(1)).toEqual([scenarios, options.limits]);
    },
  );
});

describe.each([5, 12])('a row with one column of each of %i scenarios is a linking row', (scenarios) => {
  const sizes = { scenarios, plants: 14, towns: 20, shuffle: true };

  it.each([
    [{ shortLimits: 1 }, 14, 1],
    [{ shortLimits: 3 }, 14, 3],
    [{ shortLimits: 1, onShips: true, integer: true }, 14, 1],
    [{ shortLimits: 1, copies: 'star' }, 14, 1],
    [{ shortLimits: 1, cvar: { ...cvar, named: false } }, 15, 1],
  ])('under %j', (options, columns, rows) => {
    expect(countsOf(found(planted({ ...sizes, ...options })))).toEqual([columns, scenarios, rows]);
  });

  it('under a first stage that is named', async () => {
    const file = scratch('a.lp', lpText(planted({ ...sizes, shortLimits: 2 })));
    expect(countsOf(await readModel(file, { split: 'x*' }))).toEqual([14, scenarios, 2]);
  });
});

describe('the split that is taken', () => {
  it.each([
    [{ stages: 7, branches: 2, reservoirs: 1 }, 5, 2],
    [{ stages: 4, branches: 3, reservoirs: 4 }, 14, 3],
  ])('is at the root of the tree %j', (options, columns, blocks) => {
    const problem = found(planted({ ...options, shuffle: true }));
    expect([originOf(problem).by, ...countsOf(problem)]).toEqual(['root', columns, blocks, 0]);
  });

  it('leaves blocks with no link their integer columns', () => {
    expect(countsOf(found(planted({ blocks: 30, integer: true })))).toEqual([0, 30, 0]);
  });

  it('does so beside one that is far larger', async () => {
    const chain = Array.from({ length: 900 }, (_, k) => ` a${k} + a${k + 1} + a${k + 2} >= 1\n`).join('');
    const text = lpText(planted({ blocks: 10, integer: true })).replace('Bounds', `${chain}Bounds`);
    expect(countsOf(await readModel(scratch('a.lp', text)))).toEqual([0, 11, 0]);
  });

  /** Stores of one size serve some scenarios, hour by hour. */
  async function storage(scenarios, hours, sizing) {
    const ids = Array.from({ length: scenarios * hours }, (_, k) => [`${k}`, k % hours ? `level${k - 1}` : 'start']);
    const rows = ids.map(
      ([id, before], k) => ` level${id} - ${before} - 0.9 in${id} + out${id} = 0\n level${id} - 25 tank <= 0
 in${id} + out${id} - pipe <= 0\n buy${id} + wind${id} + out${id} - in${id} = ${20 + ((k * 7) % 13)}\n wind${id} <= ${(k * 11) % 50}\n`,
    );
    const costs = ids.map(([id]) => ` + 3 buy${id}`).join('');
    const text = `min\n 9 tank + pipe${costs}\nst\n start <= 8\n${rows.join('')}${sizing}end`;
    return readModel(scratch('a.lp', text));
  }

  it.each(['', 'general\n tank\n'])('keeps the levels of a store within their scenario', async (sizing) => {
    const { first, factors } = await storage(3, 48, sizing);
    expect([first.columnNames.toSorted(), factors[0].probabilities.length]).toEqual([['pipe', 'start', 'tank'], 3]);
  });

  it('is none for one long horizon, whose only seams are its levels', async () => {
    const problem = await storage(1, 3000, '');
    expect([originOf(problem).by, problem.presolved]).toEqual(['whole', undefined]);
    expect(problem.warnings).toEqual([expect.stringMatching(/solved whole/)]);
  });
});

describe('a first stage that is named', () => {
  const read = (program, split) => readModel(scratch('a.lp', lpText(program)), { split });

  it.each([
    ['x*', { copies: 'chain', scaled: true }, 24],
    ['x*_0', { copies: 'chain', scaled: true }, 3],
    ['x0,x1,x2', { copies: 'master', sums: true, total: true }, 3],
  ])('as %s has its copies merged, and stays the plan', async (split, options, named) => {
    const program = planted(options);
    const problem = await read(program, split);
    expect(countsOf(problem)).toEqual([3, 8, 0]);
    expect(Object.keys((await expectAnswer(program, problem)).firstStage)).toHaveLength(named);
  });

  it('leaves a long row across the blocks as a linking row', async () => {
    expect(countsOf(await read(planted({ limits: 2 }), 'x*'))).toEqual([3, 8, 2]);
  });

  it('leaves one so that is little longer than the others', async () => {
    const text = lpText(planted({ scenarios: 16, plants: 8, towns: 12 }));
    const row = ` service: ${Array.from({ length: 16 }, (_, s) => `+ short0_${s}`).join(' ')} <= 1\nBounds`;
    expect(countsOf(await readModel(scratch('a.lp', text.replace('Bounds', row)), { split: 'x*' }))).toEqual([
      8, 16, 1,
    ]);
  });

  it('by a .dec file has a long master row as a linking row', async () => {
    const program = planted({ limits: 1, scenarios: 3 });
    const blocks = [0, 1, 2].map(
      (s) => `BLOCK ${s}\n${program.rowNames.filter((name) => name.endsWith(`_${s}`)).join('\n')}\n`,
    );
    const problem = await read(program, scratch('a.dec', `NBLOCKS 3\n${blocks.join('')}`));
    expect(countsOf(problem).slice(1)).toEqual([3, 1]);
  });
});

it.each([
  ['a block with no costs', 119, {}],
  ['a scenario whose weight in the tail is only rounding', 4584, {}],
  ['a linking row whose dual is only rounding', 8067, {}],
  ['two responses to prices that differ only by rounding', 1193, {}],
  ['a price that is only rounding', 3039, {}],
  ['a slope of a feasibility cut that is only rounding', 186, { limits: 4 }],
  ['several such slopes', 423, { limits: 5 }],
])('the L-shaped method proves its answer despite %s', async (_, seed, options) => {
  const program = planted({ ...drawOptions('mixed', seed), ...options }, seed);
  await expectAnswer(program, found(program), { method: 'lshaped' });
});
