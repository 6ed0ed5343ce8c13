// Tools are bought period by period, and in each of two scenarios every operation of every product is shared out among some.
import { readMps } from '../../src/io/read.js';
import { dice, list } from '../support/random-problem.js';
import { scratch } from '../support/scratch.js';

export function toolPlanning({ tools, products, operations, periods, seed }) {
  const d = dice(seed);
  const prices = list(tools, () => d.between(200, 3000));
  const able = () => [...new Set(list(d.between(1, 3), () => d.between(0, tools - 1)))];
  const routes = list(products, () => list(operations, () => able().map((tool) => [tool, d.between(20, 200) / 100])));
  const [costs, rows] = [[], []];
  for (let t = 0; t < periods; t++) {
    rows.push(`${prices.map((price, m) => `+ ${price} buy${m}_${t}`).join(' ')} <= ${600 * tools}`);
    prices.forEach((price, m) => {
      rows.push(`own${m}_${t} - buy${m}_${t} ${t > 0 ? `- own${m}_${t - 1} = 0` : `= ${d.between(0, 3)}`}`);
      costs.push(`+ ${price / 1000} buy${m}_${t}`);
    });
    for (const id of [`${t}_a`, `${t}_b`]) {
      const loads = list(tools, () => '');
      routes.forEach((route, p) => {
        rows.push(`made${p}_${id} + unmet${p}_${id} = ${d.between(20, 200) * (1 + t / 4)}`);
        costs.push(`+ ${(5 + (p % 7)) / 2} unmet${p}_${id}`);
        route.forEach((choices, o) => {
          rows.push(`${choices.map(([m]) => `+ run${p}_${o}_${m}_${id}`).join(' ')} - made${p}_${id} = 0`);
          for (const [m, hours] of choices) loads[m] += `+ ${hours} run${p}_${o}_${m}_${id} `;
        });
      });
      rows.push(...loads.map((load, m) => `${load}- 160 own${m}_${t} <= 0`));
    }
  }
  return readMps(scratch('a.lp', `min\n${costs.join('\n')}\nst\n${rows.join('\n')}\nend`));
}
