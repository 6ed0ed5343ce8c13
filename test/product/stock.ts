// One small model in every form that the solver takes, and its answers worked out without the solver.
import { Model, sum } from '../../src/index.js';

const DEMANDS = [2.5, 4, 6.25, 7, 9.5, 13.5];
const WEIGHTS = [3, 5, 4, 4, 3, 1];
const [FIXED_COST, PRICE, MOST_STOCK, MOST_RUSH] = [7, 1.3, 15, 8];

const curve = (rush) => rush + rush ** 2 / 2;

/**
 * Stock is bought before demand is known. What is then missing is rushed in, up to a limit that takes feasibility cuts.
 * `cost` is that of the rush, and `lots` are the first-stage columns with the stock that one of each gives.
 */
export const FORMS = {
  linear: { cost: (rush) => 3 * rush },
  'integer stock': { cost: (rush) => 3 * rush, type: 'integer' },
  'integer recourse': { cost: (rush) => 3 * Math.ceil(rush), type: 'binary', lots: { a: 1, b: 2, c: 4, d: 8 } },
  quadratic: { cost: curve },
  'quadratic, integer stock': { cost: curve, type: 'integer' },
  function: { cost: curve },
  'function, integer stock': { cost: curve, type: 'integer' },
};

const lotsOf = (form) => Object.entries(FORMS[form].lots ?? { stock: 1 });
const signOf = (sense) => (sense === 'minimize' ? 1 : -1);

export const SCENARIOS = DEMANDS.map((demand, k) => ({ demand, probability: WEIGHTS[k] / 20 }));

/** As a maximisation, the model has every cost negated. */
export function build(form, sense, scenarios = SCENARIOS) {
  const { type } = FORMS[form];
  const sign = signOf(sense);
  const model = new Model('stock');
  const demand = model.parameter('demand');
  const upper = type === 'binary' ? 1 : MOST_STOCK;
  const stock = sum(lotsOf(form).map(([name, size]) => model.first.variable(name, { type, upper }).times(size)));
  let cost = stock.times(PRICE).plus(FIXED_COST);
  if (form.startsWith('function')) {
    model.recourse((plan, scenario) => {
      const rush = Math.max(0, scenario.demand - plan.stock);
      if (rush > MOST_RUSH) return { violation: rush - MOST_RUSH, subgradient: { stock: -1 } };
      return { value: sign * curve(rush), subgradient: { stock: rush > 0 ? -sign * (1 + rush) : 0 } };
    });
  } else {
    const rush = model.second.variable('rush', { upper: MOST_RUSH, type: type === 'binary' ? 'integer' : undefined });
    model.second.constraint('need', stock.plus(rush), '>=', demand);
    cost = cost.plus(form.startsWith('quadratic') ? rush.plus(rush.times(rush).times(0.5)) : rush.times(3));
  }
  model[sense](cost.times(sign));
  model.scenarios(scenarios);
  return model.build();
}

/** The first stage that holds a given stock. */
export const planOf = (form, stock) =>
  FORMS[form].lots ? Object.fromEntries(lotsOf(form).map(([name, size]) => [name, stock & size ? 1 : 0])) : { stock };

export const stockOf = (form, plan) => lotsOf(form).reduce((stock, [name, size]) => stock + size * plan[name], 0);

/** The values of plans, in the model's own sense, under the options `cvar`, `cvarWeight` and `relax`. */
export function byHand(form, sense, { scenarios = SCENARIOS, cvar = 0, cvarWeight = 1, relax = false } = {}) {
  const { cost, type } = relax && form === 'integer recourse' ? FORMS.linear : FORMS[form];
  const costAt = (stock) => {
    const costs = scenarios.map(({ demand }) => FIXED_COST + PRICE * stock + cost(Math.max(0, demand - stock)));
    const expected = (of) => costs.reduce((total, one, k) => total + scenarios[k].probability * of(one), 0);
    const tail = Math.min(...costs.map((t) => t + expected((one) => Math.max(0, one - t)) / (1 - cvar)));
    return (1 - cvarWeight) * expected((one) => one) + cvarWeight * tail;
  };
  let [low, high] = [Math.max(0, ...scenarios.map(({ demand }) => demand - MOST_RUSH)), MOST_STOCK];
  const whole = Array.from({ length: MOST_STOCK + 1 }, (_, stock) => stock).filter((stock) => stock >= low);
  // The cost is convex in the stock, so a third of the interval can always be left out.
  while (high - low > 1e-11) {
    const third = (high - low) / 3;
    if (costAt(low + third) < costAt(high - third)) high -= third;
    else low += third;
  }
  const [stock] = type && !relax ? whole.sort((a, b) => costAt(a) - costAt(b)) : [low];
  const valueAt = (amount) => signOf(sense) * costAt(amount);
  return { stock, optimum: valueAt(stock), valueAt };
}
