// States and builds a year of hours, 475,000 rows, through families, and one by one with the scalars of another build.
// Each runs in a new process, and is timed by the processor time of all its threads.
// Usage: node bench/building.js RELEASE, where RELEASE is a built checkout of commit b05a321.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { judge, ROOT } from './support.js';

const range = (length) => Array.from({ length }, (_, k) => k);
const [ZONES, HOURS, YEARS] = [range(6), range(8800), range(2)];
const PLANTS = ['wind', 'gas', 'peaker'];
const [BUILDING, FUEL] = [
  { wind: 9e4, gas: 7e4, peaker: 4e4 },
  { wind: 1, gas: 60, peaker: 140 },
];
const loadOf = (year, z, t) => 900 + 200 * Math.sin(t / 3.8 + z) + 30 * year;
const windOf = (year, z, t) => 0.4 + 0.35 * Math.sin(t / 31 + z + year);
const [after, next] = [(t) => (t + 1) % HOURS.length, (z) => (z + 1) % ZONES.length];

/** The model, given ways to declare parameters, variables and constraints over sets, each of which has `at`. */
function state({ sum }, { parameters, variables, constraints }) {
  const [load, wind] = ['load', 'wind'].map((name) => parameters(name, [ZONES, HOURS]));
  const capacity = variables('first', 'capacity', [PLANTS, ZONES]);
  const [battery, line] = ['battery', 'line'].map((name) => variables('first', name, [ZONES]));
  const output = variables('second', 'output', [PLANTS, ZONES, HOURS]);
  const [charge, release, stored, shed] = ['charge', 'release', 'stored', 'shed'].map((name) =>
    variables('second', name, [ZONES, HOURS]),
  );
  const flow = variables('second', 'flow', [ZONES, HOURS], { lower: -Infinity });
  constraints('limit', [PLANTS, ZONES, HOURS], (p, z, t) => [
    output.at(p, z, t),
    '<=',
    capacity.at(p, z).times(p === 'wind' ? wind.at(z, t) : 0.95),
  ]);
  const hourly = (name, rule) => constraints(name, [ZONES, HOURS], rule);
  hourly('forward', (z, t) => [flow.at(z, t), '<=', line.at(z)]);
  hourly('backward', (z, t) => [flow.at(z, t).times(-1), '<=', line.at(z)]);
  hourly('inverter', (z, t) => [charge.at(z, t).plus(release.at(z, t)), '<=', battery.at(z)]);
  hourly('full', (z, t) => [stored.at(z, t), '<=', battery.at(z).times(4)]);
  hourly('storage', (z, t) => [
    stored.at(z, after(t)),
    '=',
    stored.at(z, t).plus(charge.at(z, t).times(0.9)).minus(release.at(z, t)),
  ]);
  hourly('balance', (z, t) => {
    const supply = sum(
      PLANTS.map((p) => output.at(p, z, t)),
      release.at(z, t),
      shed.at(z, t),
      flow.at(next(z), t),
    );
    return [supply.minus(charge.at(z, t)).minus(flow.at(z, t)), '=', load.at(z, t)];
  });
  const ofZones = ZONES.map((z) => battery.at(z).plus(line.at(z)).times(5e4));
  return sum(
    capacity.sum((p) => BUILDING[p]),
    output.sum((p) => FUEL[p]),
    shed.sum(() => 3000),
    ofZones,
  );
}

function withFamilies(library, model) {
  model.minimize(
    state(library, {
      parameters: (name, sets) => model.parameters(name, sets),
      variables: (stage, ...rest) => model[stage].variables(...rest),
      constraints: (...all) => model.second.constraints(...all),
    }),
  );
  const table = (valueOf) => YEARS.map((year) => ZONES.map((z) => HOURS.map((t) => valueOf(year, z, t))));
  model.scenarios({ load: table(loadOf), wind: table(windOf) });
}

/** As a user would without families: a call for each member, kept in nested arrays. */
function withScalars(library, model) {
  const nest = (sets, make, keys = []) =>
    keys.length === sets.length ? make(keys) : sets[keys.length].map((key) => nest(sets, make, [...keys, key]));
  const named = (name, keys) => `${name}[${keys.join()}]`;
  const family = (sets, make) => {
    const members = nest(sets, make);
    const at = (...keys) =>
      keys.reduce((part, key) => part[typeof key === 'string' ? PLANTS.indexOf(key) : key], members);
    return { at, sum: (weight) => library.sum(nest(sets, (keys) => at(...keys).times(weight(...keys))).flat(2)) };
  };
  model.minimize(
    state(library, {
      parameters: (name, sets) => family(sets, (keys) => model.parameter(named(name, keys))),
      variables: (stage, name, sets, options) =>
        family(sets, (keys) => model[stage].variable(named(name, keys), options)),
      constraints: (name, sets, rule) =>
        nest(sets, (keys) => model.second.constraint(named(name, keys), ...rule(...keys))),
    }),
  );
  const entries = (name, year, valueOf) =>
    nest([ZONES, HOURS], (keys) => [named(name, keys), valueOf(year, ...keys)]).flat();
  model.scenarios(
    YEARS.map((year) => Object.fromEntries([...entries('load', year, loadOf), ...entries('wind', year, windOf)])),
  );
}

const [folder, way] = process.argv.slice(2);
if (!folder) {
  console.error('Usage: node bench/building.js RELEASE, where RELEASE is a built checkout of commit b05a321');
  process.exitCode = 2;
} else if (way) {
  const library = await import(pathToFileURL(join(folder, 'dist/index.js')));
  const began = process.cpuUsage();
  const model = new library.Model('year');
  (way === 'families' ? withFamilies : withScalars)(library, model);
  const { second, technology, factors } = await model.build();
  const { user, system } = process.cpuUsage(began);
  const [seconds, megabytes] = [(user + system) / 1e6, process.resourceUsage().maxRSS / 1024];
  const sums = [second.cost, second.matrix.values, technology.values, factors[0].outcomes.values].map((values) =>
    values.reduce((a, b) => a + b),
  );
  console.log(JSON.stringify({ seconds, megabytes, rows: second.rowNames.length, sums: sums.join() }));
} else {
  const run = (...args) => {
    const found = JSON.parse(execFileSync(process.execPath, [fileURLToPath(import.meta.url), ...args]));
    console.log(`${args[1]}: ${found.rows} rows in ${found.seconds.toFixed(2)} s and ${found.megabytes.toFixed(0)} MB`);
    return found;
  };
  const [theirs, ours] = [run(folder, 'scalars'), run(ROOT, 'families')];
  if (ours.sums !== theirs.sums) throw new Error(`The models differ: ${ours.sums} against ${theirs.sums}`);
  judge("The scalars' time over the families'", theirs.seconds / ours.seconds, { least: 5 });
  judge("The scalars' memory over the families'", theirs.megabytes / ours.megabytes, { least: 3 });
}
