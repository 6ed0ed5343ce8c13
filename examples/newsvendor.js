// Order papers at 2 each before the demand is known, and sell them at 5.
import { Model, solve } from 'lshaped';

const model = new Model('newsvendor');
const demand = model.parameter('demand');
const order = model.first.variable('order');
const sales = model.second.variable('sales');
model.second.constraint('stock', sales, '<=', order);
model.second.constraint('market', sales, '<=', demand);
model.maximize(sales.times(5).minus(order.times(2)));
model.scenarios([{ demand: 40 }, { demand: 60 }, { demand: 80 }, { demand: 100 }]);

const { firstStage, objective } = await solve(await model.build());
console.log(`Order ${firstStage.order.toFixed(0)} papers, for an expected profit of ${objective.toFixed(2)}.`);
