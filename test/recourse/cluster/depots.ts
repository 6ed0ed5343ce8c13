import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

/**
 * Writes a model in which depots are stocked and then ship to customers whose demands take three values each, and
 * returns its stem. Without `shortage`, all demand must be met, which takes feasibility cuts.
 */
export function writeDepots(folder, { depots = 6, customers = 5, shortage = true, whole = false } = {}) {
  const [each, all] = [depots, customers].map((count) => [...Array(count).keys()]);
  const serves = (d, c) => (d + c) % 3 !== 0;
  const marker = (word) => (whole ? [` M 'MARKER' '${word}'`] : []);
  const core = [
    ...['NAME DEPOTS', 'ROWS', ' N COST', ' L BUDGET'],
    ...each.map((d) => ` L STOCK${d}`),
    ...all.map((c) => ` G NEED${c}`),
    'COLUMNS',
    ...each.flatMap((d) => [` X${d} COST ${4 + ((d * 7) % 5) / 3} BUDGET 1`, ` X${d} STOCK${d} -1`]),
    ...marker('INTORG'),
    ...each.flatMap((d) =>
      all
        .filter((c) => serves(d, c))
        .flatMap((c) => [
          ` Y${d}_${c} COST ${1 + ((d * d * 13 + c * 29 + d * c * 7) % 31) / 4} STOCK${d} 1`,
          ` Y${d}_${c} NEED${c} 1`,
        ]),
    ),
    ...marker('INTEND'),
    ...(shortage ? all.map((c) => ` Z${c} COST ${25 + c} NEED${c} 1`) : []),
    ...['RHS', ' RHS BUDGET 10000', ...all.map((c) => ` RHS NEED${c} 10`)],
    ...['BOUNDS', ...each.flatMap((d) => all.filter((c) => serves(d, c)).map((c) => ` PL BND Y${d}_${c}`)), 'ENDATA'],
  ];
  const time = ['TIME DEPOTS', 'PERIODS', ' X0 BUDGET ONE', ' Y0_1 STOCK0 TWO', 'ENDATA'];
  const outcomes = (c) =>
    [0.25, 0.5, 0.25].map((p, k) => ` RHS NEED${c} ${5.5 + c + k * (3 + ((c * 5) % 7))} TWO ${p}`);
  const stoch = ['STOCH DEPOTS', 'INDEP DISCRETE', ...all.flatMap(outcomes), 'ENDATA'];
  const stem = join(folder, `depots-${depots}-${customers}-${shortage}-${whole}`);
  for (const [extension, lines] of Object.entries({ cor: core, tim: time, sto: stoch })) {
    writeFileSync(`${stem}.${extension}`, `${lines.join('\n')}\n`);
  }
  return stem;
}
