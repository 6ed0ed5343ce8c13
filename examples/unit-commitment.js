// An operator decides today which units run in each hour of tomorrow. Once the wind is known, it sets their output.
// The data is made up.
import { Model, secondStage, solve, sum } from 'lshaped';

const UNITS = [
  { name: 'coal', least: 150, most: 400, ramp: 160, upTime: 8, start: 9000, idle: 1100, fuel: 24 },
  { name: 'gas', least: 80, most: 300, ramp: 200, upTime: 4, start: 2500, idle: 800, fuel: 43 },
  { name: 'old gas', least: 50, most: 180, ramp: 120, upTime: 3, start: 1200, idle: 600, fuel: 58 },
  { name: 'peaker', least: 10, most: 120, ramp: 120, upTime: 1, start: 200, idle: 250, fuel: 115 },
];
const LOST_LOAD = 2000;
const HOURS = Array.from({ length: 24 }, (_, hour) => hour);
const DEMAND = HOURS.map((t) => 680 + 260 * Math.cos(((t - 15) * Math.PI) / 12));

const model = new Model('unit commitment');
const { first, second } = model;
const on = first.variables('on', [UNITS, HOURS], { type: 'binary' });
const start = first.variables('start', [UNITS, HOURS], { upper: 1 });
first.constraints('switch', [UNITS, HOURS], (u, t) => [
  start.at(u, t),
  '>=',
  on.at(u, t).minus(t > 0 ? on.at(u, t - 1) : 0),
]);
first.constraints('stay', [UNITS, HOURS], (u, t) => {
  const lately = HOURS.slice(Math.max(0, t - u.upTime + 1), t + 1);
  return [sum(lately.map((hour) => start.at(u, hour))), '<=', on.at(u, t)];
});

const wind = model.parameters('wind', [HOURS]);
const output = second.variables('output', [UNITS, HOURS]);
const shed = second.variables('shed', [HOURS]);
const spill = second.variables('spill', [HOURS]);
second.constraints('least', [UNITS, HOURS], (u, t) => [output.at(u, t), '>=', on.at(u, t).times(u.least)]);
second.constraints('most', [UNITS, HOURS], (u, t) => [output.at(u, t), '<=', on.at(u, t).times(u.most)]);
second.constraints('ramp', [UNITS, HOURS], (u, t) =>
  t === 0 ? null : [-u.ramp, output.at(u, t).minus(output.at(u, t - 1)), u.ramp],
);
const balance = second.constraints('balance', [HOURS], (t) => {
  const thermal = sum(UNITS.map((u) => output.at(u, t)));
  return [sum(thermal, wind.at(t), shed.at(t)).minus(spill.at(t)), '==', DEMAND[t]];
});
const committing = on.sum((u) => u.idle).plus(start.sum((u) => u.start));
const running = output.sum((u) => u.fuel).plus(shed.sum(LOST_LOAD));
model.minimize(committing.plus(running));

// A front brings wind, and nobody knows when.
const rising = (arrival) => HOURS.map((t) => 30 + 320 / (1 + Math.exp((arrival - t) / 2)));
model.scenarios([
  { name: 'early', weight: 1, wind: rising(6) },
  { name: 'on time', weight: 2, wind: rising(11) },
  { name: 'late', weight: 1, wind: rising(17) },
]);

const problem = await model.build();
const { objective, firstStage } = await solve(problem);
console.log(`Expected cost: ${objective.toFixed(0)}`);
for (const [k, hours] of on.read(firstStage).entries()) {
  console.log(`  ${UNITS[k].name.padEnd(8)} ${hours.map((running) => (running ? '#' : '.')).join('')}`);
}
const { duals } = await secondStage(problem, firstStage, 'late');
console.log(`If the wind is late, power at noon is worth ${balance.read(duals)[12].toFixed(0)}.`);
