// A grid builds plants and a battery before it knows the weather. It then runs them hour by hour, and sheds what load it
// cannot serve. Costs are for one day, and the data is made up.
import { Model, secondStages, solve, sum } from 'lshaped';

const PLANTS = [
  { name: 'wind', building: 310, fuel: 0 },
  { name: 'solar', building: 130, fuel: 0 },
  { name: 'gas', building: 240, fuel: 62 },
  { name: 'peaker', building: 110, fuel: 140 },
];
const BATTERY = { building: 190, hours: 4, efficiency: 0.88 };
const LOST_LOAD = 3000;
const HOURS = Array.from({ length: 24 }, (_, hour) => hour);
const DAYS = [
  { name: 'breezy', weight: 140, peak: 900, wind: 0.6, solar: 0.5 },
  { name: 'sunny', weight: 130, peak: 850, wind: 0.25, solar: 0.9 },
  { name: 'grey', weight: 80, peak: 1000, wind: 0.3, solar: 0.2 },
  { name: 'cold and still', weight: 15, peak: 1200, wind: 0.04, solar: 0.15 },
];

const model = new Model('power expansion');
const { first, second } = model;
const demand = model.parameters('demand', [HOURS]);
const available = model.parameters('available', [PLANTS, HOURS]);
const capacity = first.variables('capacity', [PLANTS]);
const battery = first.variable('battery');
const output = second.variables('output', [PLANTS, HOURS]);
const [charge, discharge, stored, shed] = ['charge', 'discharge', 'stored', 'shed'].map((name) =>
  second.variables(name, [HOURS]),
);

second.constraints('limit', [PLANTS, HOURS], (p, t) => [
  output.at(p, t),
  '<=',
  capacity.at(p).times(available.at(p, t)),
]);
second.constraints('inverter', [HOURS], (t) => [charge.at(t).plus(discharge.at(t)), '<=', battery]);
second.constraints('full', [HOURS], (t) => [stored.at(t), '<=', battery.times(BATTERY.hours)]);
second.constraints('storage', [HOURS], (t) => {
  const gain = charge.at(t).minus(discharge.at(t).div(BATTERY.efficiency));
  return [stored.at((t + 1) % 24), '==', stored.at(t).plus(gain)];
});
const balance = second.constraints('balance', [HOURS], (t) => {
  const supply = sum(PLANTS.map((p) => output.at(p, t)));
  return [sum(supply, discharge.at(t), shed.at(t)).minus(charge.at(t)), '==', demand.at(t)];
});
const building = capacity.sum((p) => p.building).plus(battery.times(BATTERY.building));
const running = output.sum((p) => p.fuel).plus(shed.sum(LOST_LOAD));
model.minimize(building.plus(running));
model.units({
  objective: '€',
  variables: { capacity: 'MW', battery: 'MW', output: 'MW', charge: 'MW', discharge: 'MW', stored: 'MWh', shed: 'MW' },
  constraints: { balance: 'MWh', storage: 'MWh' },
});

const wave = (hour, top) => Math.cos(((hour - top) * Math.PI) / 12);
const shareOf = ({ name }, day, t) => (name === 'solar' ? day.solar * Math.max(0, wave(t, 12)) : (day[name] ?? 0.95));
model.scenarios({
  name: DAYS.map((day) => day.name),
  weight: DAYS.map((day) => day.weight),
  demand: DAYS.map((day) => HOURS.map((t) => day.peak * (0.8 + 0.2 * wave(t, 17)))),
  available: DAYS.map((day) => PLANTS.map((p) => HOURS.map((t) => shareOf(p, day, t)))),
});

const problem = await model.build();
const { firstStage, objectiveByStage } = await solve(problem, { gap: 1e-9 });
console.log(
  `Building costs ${objectiveByStage.first.toFixed(0)} a day, and running ${objectiveByStage.second.toFixed(0)}.`,
);
capacity.read(firstStage).forEach((size, k) => console.log(`  ${size.toFixed(0)} MW of ${PLANTS[k].name}`));
console.log(`  ${firstStage.battery.toFixed(0)} MW of battery`);
for await (const { name, duals } of secondStages(problem, firstStage, { duals: true })) {
  console.log(`On a ${name} day the highest price is ${Math.max(...balance.read(duals)).toFixed(0)}.`);
}
