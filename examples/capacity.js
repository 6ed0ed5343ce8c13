// Build two plants that must meet the demand of two regions in every scenario. No shortage can be bought off, so a plan
// that is too small has no second stage at all: feasibility cuts teach the master how much is enough.
import { Model, solve, sum } from 'lshaped';

const BUILDING = { north: 10, south: 12 };
const SHIPPING = { north: { north: 1, south: 4 }, south: { north: 4, south: 1 } };
const places = Object.keys(BUILDING);

const model = new Model('capacity');
const costs = [];
const arriving = { north: [], south: [] };
for (const plant of places) {
  const capacity = model.first.variable(plant);
  const shipments = places.map((region) => {
    const shipment = model.second.variable(`${plant} to ${region}`);
    arriving[region].push(shipment);
    costs.push(shipment.times(SHIPPING[plant][region]));
    return shipment;
  });
  model.second.constraint(`${plant} capacity`, sum(shipments), '<=', capacity);
  costs.push(capacity.times(BUILDING[plant]));
}
for (const region of places) {
  model.second.constraint(`${region} served`, sum(arriving[region]), '>=', model.parameter(`${region} demand`));
}
model.minimize(sum(costs));
model.scenarios([
  { name: 'quiet', probability: 0.5, 'north demand': 30, 'south demand': 20 },
  { name: 'southern boom', probability: 0.3, 'north demand': 30, 'south demand': 50 },
  { name: 'both busy', probability: 0.2, 'north demand': 60, 'south demand': 40 },
]);

const { objective, firstStage, profile } = await solve(await model.build(), {
  onProgress: ({ iteration, objective, cuts }) =>
    console.log(
      `${iteration}: ${objective?.toFixed(2) ?? 'no feasible plan yet'}, ${cuts.feasibility} feasibility cuts`,
    ),
});
console.log(`Build ${firstStage.north.toFixed(0)} in the north and ${firstStage.south.toFixed(0)} in the south.`);
console.log(`Expected cost: ${objective.toFixed(2)}. Feasibility cuts: ${profile.cuts.feasibility}.`);
