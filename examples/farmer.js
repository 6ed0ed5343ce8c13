// The farmer of Birge and Louveaux divides 500 acres before the yields are known. After the harvest he buys what the
// cattle still need, and sells the rest. farmer/ holds the same problem as SMPS files.
import { readFileSync } from 'node:fs';
import { Model, secondStage, solve, sum } from 'lshaped';

const CROPS = [
  { name: 'wheat', planting: 150, feed: 200, price: 170, purchasePrice: 238 },
  { name: 'corn', planting: 230, feed: 240, price: 150, purchasePrice: 210 },
  { name: 'beets', planting: 260, feed: 0, price: 36, quota: 6000, priceBeyondQuota: 10 },
];

const model = new Model('farmer');
const areas = [];
const profits = [];
for (const { name, planting, feed, price, purchasePrice, quota, priceBeyondQuota } of CROPS) {
  const area = model.first.variable(name);
  const sold = model.second.variable(`sell ${name}`, { upper: quota });
  let left = area.times(model.parameter(`${name} yield`)).minus(sold);
  profits.push(sold.times(price), area.times(-planting));
  if (purchasePrice) {
    const bought = model.second.variable(`buy ${name}`);
    left = left.plus(bought);
    profits.push(bought.times(-purchasePrice));
  }
  if (quota) {
    const extra = model.second.variable(`sell extra ${name}`);
    left = left.minus(extra);
    profits.push(extra.times(priceBeyondQuota));
  }
  model.second.constraint(`${name} left`, left, '>=', feed);
  areas.push(area);
}
model.first.constraint('land', sum(areas), '<=', 500);
model.maximize(sum(profits));
model.scenariosFromCsv(readFileSync(new URL('farmer-yields.csv', import.meta.url), 'utf8'), 'farmer-yields.csv');

const problem = await model.build();
const { objective, firstStage } = await solve(problem);
console.log(`Expected profit: ${objective.toFixed(0)}`);
for (const [crop, acres] of Object.entries(firstStage)) console.log(`  ${acres.toFixed(0)} acres of ${crop}`);

const { values, duals } = await secondStage(problem, firstStage, 'poor');
console.log(`In a poor year he buys ${values['buy corn'].toFixed(0)} tons of corn.`);
console.log(`One more ton of corn for the cattle would then change his profit by ${duals['corn left'].toFixed(0)}.`);
