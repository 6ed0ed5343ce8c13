// The stock of stock.ts as each kind of model that the command takes, so that one sum by hand values them all.
import { Model, problemToJson } from '../../src/index.js';
import { buildGraph, graphToJson } from '../../src/multistage.js';
import { scratch } from '../support/scratch.js';
import { byHand, SCENARIOS } from './stock.js';

const signOf = (sense) => (sense === 'minimize' ? 1 : -1);

/** `promise` adds to the model, and `type` is that of the rush. */
async function asJson(sense, { promise = () => {}, type }) {
  const model = new Model('stock');
  const [demand, stock] = [model.parameter('demand'), model.first.variable('stock', { upper: 15 })];
  const rush = model.second.variable('rush', { upper: 8, type });
  model.second.constraint('need', stock.plus(rush), '>=', demand);
  promise({ model, demand, stock, rush });
  model[sense](stock.times(1.3).plus(rush.times(3)).plus(7).times(signOf(sense)));
  model.scenarios(SCENARIOS);
  return scratch('model.json', problemToJson(await model.build()));
}

/** Each scenario has its own copy of the stock, tied to the one before. `more` are further rows. */
function asLp(sense, more = []) {
  const term = (coefficient, name = '') => `${coefficient < 0 ? '-' : '+'} ${Math.abs(coefficient)} ${name}`;
  const cost = (amount, name) => term(signOf(sense) * amount, name);
  const each = (write) => SCENARIOS.map((scenario, k) => write(scenario, k));
  const lines = [
    sense,
    ...each(({ probability }, k) => `${cost(1.3 * probability, `stock_${k}`)} ${cost(3 * probability, `rush_${k}`)}`),
    cost(7),
    'subject to',
    ...each(({ demand }, k) => `need_${k}: stock_${k} + rush_${k} >= ${demand}`),
    ...each((_, k) => `same_${k}: stock_${k} - stock_${k - 1} = 0`).slice(1),
    ...more,
    'bounds',
    ...each((_, k) => `stock_${k} <= 15\nrush_${k} <= 8`),
    'end',
  ];
  return scratch('model.lp', lines.join('\n'));
}

/** The stock waits a stage for its demand, which has 40 equally likely outcomes, so that a sample of 20 is drawn. */
async function asGraph(sense) {
  const demands = SCENARIOS.flatMap(({ demand, probability }) => Array(Math.round(40 * probability)).fill(demand));
  const graph = await buildGraph({ stages: 3 }, (stage, index) => {
    const stock = stage.state('stock', { initial: 0, upper: 15 });
    if (index === 0) return stage[sense](stock.out.times(1.3).plus(7).times(signOf(sense)));
    stage.constraint('keep', stock.out, '=', stock.in);
    if (index === 1) return stage[sense](0);
    const rush = stage.variable('rush', { upper: 8 });
    stage.constraint('need', stock.in.plus(rush), '>=', stage.parameter('demand'));
    stage.scenarios({ demand: demands });
    stage[sense](rush.times(3 * signOf(sense)));
  });
  return scratch('model.sof.json', graphToJson(graph));
}

const DECOMPOSED = ['--method', 'lshaped'];
const MEAN_RUSH = `mean_rush: ${SCENARIOS.map(({ probability }, k) => `${probability} rush_${k}`).join(' + ')} <= 0.1`;

const TABLE = ['probability,columns', ...SCENARIOS.map(({ probability }, k) => `${probability},rush_${k}`)].join('\n');

/** A constraint across the scenarios that comes to a `least` stock. */
function promising(least, row, declare) {
  const promise = (parts) => {
    parts.model.second.constraint('promise', ...row(parts));
    declare(parts.model);
  };
  return { least, command: async (sense) => ['solve', await asJson(sense, { promise }), ...DECOMPOSED] };
}

/** `command` gives the arguments that solve it. `form` is one of stock.ts, and `rushFor` turns what is short into a rush. */
export const KINDS = {
  'a lone file with copies': { command: (sense) => ['solve', asLp(sense), '--probabilities', 'auto', ...DECOMPOSED] },
  'a lone file of blocks with a row across them': {
    least: 11.5,
    command: (sense) => ['solve', asLp(sense, [MEAN_RUSH]), ...DECOMPOSED],
  },
  'a lone file of scenarios with a row across them': {
    least: 11.5,
    command: (sense) => [
      'solve',
      asLp(sense, [MEAN_RUSH]),
      '--probabilities',
      scratch('table.csv', TABLE),
      ...DECOMPOSED,
    ],
  },
  'a limit on an expectation': promising(
    11.5,
    ({ rush }) => [rush, '<=', 0.1],
    (model) => model.expectation('promise'),
  ),
  'a limit on a shortfall': promising(
    11.5,
    ({ stock, demand }) => [stock, '>=', demand],
    (model) => model.shortfall('promise', 0.1),
  ),
  'a limit on a CVaR': promising(
    11.5,
    ({ rush }) => [rush, '<=', 0.5],
    (model) => model.cvar('promise', 0.8),
  ),
  'a chance constraint': promising(
    8.5,
    ({ rush }) => [rush, '<=', 1],
    (model) => model.chance('likely', 'promise', 0.95),
  ),
  'a re-solve': {
    command: async (sense) => {
      const range = ['--from', `${0.2 * signOf(sense)}`, '--to', `${1.3 * signOf(sense)}`, '--points', '2'];
      return ['frontier', await asJson(sense, {}), '--vary', 'cost:stock', ...range, ...DECOMPOSED];
    },
  },
  'a tree': { command: async (sense) => ['solve', await asGraph(sense), ...DECOMPOSED] },
  SDDP: { savesBy: '--policy', command: async (sense) => ['solve', await asGraph(sense), '--method', 'sddp'] },
  'integer recourse under a continuous plan': {
    form: 'integer recourse',
    rushFor: Math.ceil,
    command: async (sense) => ['solve', await asJson(sense, { type: 'integer' }), ...DECOMPOSED],
  },
};

/** Every kink and step of the cost lies at a multiple of a quarter, and no stock below 5.5 is feasible. */
export function optimumOf(kind, sense, risk = {}) {
  const { form = 'linear', least = 5.5 } = KINDS[kind];
  const { valueAt } = byHand(form, 'minimize', risk);
  const stocks = Array.from({ length: 4 * (15 - least) + 1 }, (_, k) => least + k / 4);
  return signOf(sense) * Math.min(...stocks.map(valueAt));
}
