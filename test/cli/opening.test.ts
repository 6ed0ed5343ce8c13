// What a report says in words, which needs no browser.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Model, writeModel } from '../../src/index.js';
import { buildGraph, writeGraph } from '../../src/multistage.js';
import { FARMER, ROOT, runCli, STORE } from '../support/cli.js';
import { scratch } from '../support/scratch.js';

const SALT = join(ROOT, 'examples/salt.json');

async function textOf(command, model, ...flags) {
  const [file, report] = [scratch('model.json'), scratch('report.html')];
  if (model instanceof Model) await writeModel(await model.build(), file);
  await runCli(command, model instanceof Model ? file : model, '--report', report, ...flags);
  return readFileSync(report, 'utf8')
    .replace(/<(script|style)[^]*?<\/\1>/g, '')
    .replace(/(<[^>]*>|\s)+/g, ' ')
    .replaceAll('&#39;', "'");
}

/** A depot must be opened and stocked for a demand of 10, 30 or 100, with no way to make up a shortage. */
function depot({ chance = 0, upper = Infinity, price = 1 } = {}) {
  const model = new Model();
  const [open, stock] = [model.first.variable('open', { type: 'binary' }), model.first.variable('stock', { upper })];
  model.first.variable('spare');
  if (price > 0) model.first.constraint('room', stock, '<=', open.times(200));
  const sales = model.second.variable('sales');
  model.second.constraint('shelf', sales, '<=', stock);
  model.second.constraint('served', sales, '>=', model.parameter('demand'));
  if (chance) model.chance('service', 'served', chance);
  model.minimize(stock.times(price).plus(open.times(5)));
  model.scenarios(
    Object.entries({ 10: 0.6, 30: 0.3, 100: 0.1 }).map(([demand, probability]) => ({ demand: +demand, probability })),
  );
  return model;
}

test.each([
  [
    'a plan with units',
    [SALT],
    'Set stock to 900 t.',
    'It costs €86,750 on average, and between €54,000 and €484,000 depending on the scenario.',
    'It is proved that no plan is better over these 4 scenarios.',
    "costs €52,800 on paper, and €87,200 on average over the scenarios. This report's plan is €450 better on average.",
    'stock 900 t 880 t',
    'roads €60/t €0/t €400/t',
  ],
  [
    'a profit',
    [FARMER],
    'Set wheat to 170, corn to 80 and beets to 250.',
    'It earns 108,390 on average, and between 48,820 and 167,000',
    'is 1,150 better on average',
    'at worst 48,820 55,120',
  ],
  [
    'risk',
    [SALT, '--cvar', '0.9', '--cvar-weight', '0.5'],
    'It costs €122,500 on average, and €145,000 on average in the worst 10% of outcomes.',
    '€35,300 worse on average, and €165,800 better in the worst 10%',
  ],
  ['a sample', [SALT, '--sample', '50'], 'nine times in ten', '50 sampled scenarios; but another sample'],
  ['a choice of scenarios', [SALT, '--reduce', '2'], '2 chosen scenarios; but over all 4 it costs €86,750.'],
  [
    'an early stop',
    [FARMER, '--method', 'lshaped', '--max-iterations', '2'],
    'ran out of iterations, so a better plan may exist',
  ],
  ['no time at all', [FARMER, '--max-iterations', '0'], 'no plan was found yet', 'not known whether a plan exists'],
  [
    'a mean-value plan that fails',
    [depot()],
    'Choose open, set stock to 100, and leave the other at 0.',
    'It costs 105 in every scenario.',
    'costs 30 on paper, but cannot meet the constraints in 2 of the scenarios, with a probability of 40%.',
  ],
  ['a broken promise', [depot({ chance: 0.9 })], 'set stock to 30', 'over the scenarios it cannot meet service.'],
  ['a relaxation', [depot(), '--relax'], 'Set open to 0.5 and', 'but whole numbers were not required.'],
  ['an infeasible model', [depot({ upper: 50 })], 'Loosen the model', 'It is proved that no such plan exists.'],
  ['an unbounded model', [depot({ price: -1 })], 'gain without end'],
  ['a tree', [STORE], 'Set buy1 to 5.', 'the policy costs 26 on average.', 'It is proved that no policy is better'],
  [
    'a simulated policy',
    [join(ROOT, 'examples/reservoir.sof.json'), '--max-iterations', '5', '--paths', '50'],
    'judging by 50 simulated paths.',
    'not proved best, but it is proved that none costs less than',
  ],
])('the report speaks plainly of %s', async (_, args, ...sentences) => {
  const text = await textOf('solve', ...args);
  for (const sentence of sentences) expect(text).toContain(sentence);
});

const vary = (what, from, to) => ['--vary', what, '--from', from, '--to', to, '--points', '3'];

test.each([
  [
    'mean against tail',
    [FARMER, '--cvar', '0.5', '--points', '3'],
    'Choose how much of the average to give up',
    'The boldest plan earns 108,390 on average and 68,997 in the worst 50% of outcomes',
    'The plan is proved best at all 3 points',
  ],
  [
    'a cost that moves no plan',
    [depot(), ...vary('cost:stock', '1', '2')],
    'Set open to 1 and stock to 100, and leave the other at 0. That is the plan at every point',
    'As the cost of stock varies, the plan costs 105 at 1 and 205 at 2.',
  ],
  [
    'points with no plan',
    [depot(), ...vary('fix:stock', '50', '150')],
    'Take the plan of the point that has your fixed value of stock: the plans differ in stock.',
    'costs 105 at 100 and 155 at 150.',
    'proved best at 2 of the 3 points',
  ],
  ['no plan at all', [depot(), ...vary('upper:stock', '10', '50')], 'Loosen the model'],
  ['units', [SALT, ...vary('fix:stock', '900', '1000')], 'costs €86,750 at 900 and'],
])('the report of a frontier speaks plainly of %s', async (_, args, ...sentences) => {
  const text = await textOf('frontier', ...args);
  for (const sentence of sentences) expect(text).toContain(sentence);
});

test('the reports of a policy have its units, and say how it fared', async () => {
  // Oil costs 1 now and 3 later, when 10 or 20 are burnt and at most 5 can be bought.
  const graph = await buildGraph({ stages: 2 }, (stage, index) => {
    const oil = stage.state('oil', { initial: 0 });
    const bought = stage.variable('bought', { upper: [100, 5][index] });
    const burnt = stage.parameter('burnt');
    stage.scenarios({ burnt: [[0], [10, 20]][index] });
    stage.constraint('balance', oil.out, '=', oil.in.plus(bought).minus(burnt));
    stage.minimize(bought.times([1, 3][index]));
    stage.units({ objective: '€', variables: { oil: 't', bought: 't' } });
  });
  const [model, policy] = [scratch('oil.sof.json'), scratch('policy.json')];
  await writeGraph(graph, model);
  const solved = await textOf('solve', model, '--policy', policy);
  for (const words of [
    'Set oil to 20 t and bought to 20 t.',
    'costs €20 on average',
    'oil (t)',
    'oil (€/t)',
    'cost (€)',
  ])
    expect(solved).toContain(words);

  const along = (...amounts) => {
    const table = `path,burnt\n${amounts.map((amount) => `${amount},0\n${amount},${amount}\n`).join('')}`;
    return textOf('simulate', model, '--policy', policy, '--scenarios', scratch('years.csv', table));
  };
  const mild = await along(10, 24);
  expect(mild).toContain('The policy can be followed: it found a decision at every stage of 2 given paths.');
  expect(mild).toContain('it costs €26 on average, and between €20 and €32 depending on the path.');
  expect(mild).toContain('it is proved that no policy costs less than €20 on average');
  const harsh = await along(10, 30);
  expect(harsh).toContain('Do not rely on the policy yet: it found no decision on 1 of 2 given paths.');
  expect(harsh).toContain('Where it got through it costs €20.');
  expect(await along(30)).toContain('Without a finished path there is nothing to price.');
});
