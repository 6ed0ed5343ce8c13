import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { analyze, secondStage, solve } from '../../../src/index.js';
import { readModel } from '../../../src/io/read.js';
import { validateProblem } from '../../../src/model/validation/validate.js';
import { FARMER, ROOT, runCli } from '../../support/cli.js';
import { scratch } from '../../support/scratch.js';
import { edit, refusal } from '../support.js';

/** Its blocks come in the order cold, harsh, mild. */
const HEATING = readFileSync(`${ROOT}examples/heating.lp`, 'utf8');
const WINTERS = 'scenario,probability\nmild,0.3\ncold,0.5\nharsh,0.2\n';
/** Each scenario falls into two blocks, one for each hour. */
const HOURS = `min
 3 x + y(high,1) + 2 y(high,2) + 3 y(very_high,1) + 6 y(very_high,2)
st
 a: x + y(high,1) >= 1
 b: x + y(very_high,1) >= 3
 c: x + y(high,2) >= 2
 d: x + y(very_high,2) >= 4
end`;
const LISTED = 'scenario,weight,columns\nlow,1,"y(high,*"\ntop,3,"y(very_high,1) y(very_high,2)"';

const LINKED = HOURS.replace('end', 'both: y(high,2) + y(very_high,2) >= 3\nend');

async function read(text, table, split?) {
  const probabilities = table === 'auto' ? table : scratch('p.csv', table);
  const problem = await readModel(scratch('a.lp', text), { probabilities, split });
  validateProblem(problem);
  return problem;
}
const chances = ({ factors: [{ outcomeNames, probabilities }] }) =>
  Array.from(probabilities, (p: number, k) => `${outcomeNames?.[k] ?? k + 1} ${+p.toFixed(9)}`).join(', ');

describe('the probabilities of a lone file', () => {
  it.each([
    ['auto', '1 0.5, 2 0.2, 3 0.3'],
    [WINTERS, 'mild 0.3, cold 0.5, harsh 0.2'],
    ['Name;Weight\r\nharsh;1\r\nmild;1,5\r\n\r\ncold;2,5', 'harsh 0.2, mild 0.3, cold 0.5'],
    [',p\ncold,50%\nmild,30%\nharsh,20%', 'cold 0.5, mild 0.3, harsh 0.2'],
    ['Winters, 2030\n\nscenario;probability;\nmild;0.3;\r\ncold;0.5;\rharsh;0.2', 'mild 0.3, cold 0.5, harsh 0.2'],
    ['a,0.5\nb,0.2\nc,0.3', 'a 0.5, b 0.2, c 0.3'],
    ['0.5\n0.2\n0.3\n', '1 0.5, 2 0.2, 3 0.3'],
  ])('come from %j, and allow risk and analysis', async (table, expected) => {
    const problem = await read(HEATING, table);
    expect([chances(problem), problem.warnings]).toEqual([expected, []]);
    expect(problem.factors[0].targets.map(({ kind }) => kind)).not.toContain('cost');
    // With foresight only pumps are built, at 40 a unit with their running, and 10 units are bought in a harsh winter.
    const { objective, waitAndSee } = await analyze(problem);
    expect(objective).toBeCloseTo(3415, 4);
    expect(waitAndSee.objective).toBeCloseTo(0.3 * 1600 + 0.5 * 2800 + 0.2 * 4900, 4);
    expect((await solve(problem, { cvar: 0.8 })).objective).toBeCloseTo(4900, 2);
  });

  it.each([
    ['their names', 'high,0.25\nvery_high,0.75', 'x', 'very_high'],
    ['the columns that the table lists', LISTED, undefined, 'top'],
    ['one column of each, under --split', LISTED, 'x', 'top'],
  ])('join blocks into scenarios by %s', async (_, table, split, name) => {
    const problem = await read(HOURS, table, split);
    const { objective, scenarios, firstStage } = await solve(problem);
    expect([objective, scenarios, firstStage]).toEqual([12, 2, { x: 4 }]);
    expect((await secondStage(problem, { x: 0 }, name)).recourse).toBe(4 * 3 + 8 * 4);
  });

  it.each([
    ['high,0.25\nvery_high,0.75', 'x'],
    [LISTED, undefined],
  ])('keep a row across the scenarios, under %j', async (table, split) => {
    const problem = await read(LINKED, table, split);
    // The three units go where they cost 2. One where it costs 6 would save only 3 + 2.
    const { objective, scenarios, linking } = await solve(problem, { duals: true });
    expect([objective, scenarios, linking[0].dual]).toEqual([expect.closeTo(18), 2, expect.closeTo(2)]);
  });

  it('divide quadratic costs too', async () => {
    const text = 'min\n x + [ 0.6 a ^ 2 + 1.4 b ^ 2 ] / 2\nst\n a + x >= 3\n b + x >= 3\nend';
    const problem = await read(text, 'a,0.3\nb,0.7', 'x');
    expect(problem.factors[0].shapes[1].columns).toEqual(Int32Array.of(0));
    expect((await solve(problem)).objective).toBeCloseTo(2.75, 5);
  });

  it('warn where the costs speak against them', async () => {
    const unordered = await read(HEATING, '0.3\n0.5\n0.2');
    expect(unordered.warnings).toEqual([expect.stringMatching(/in order, but the costs suggest .* 0.5, 0.2, 0.3/)]);
    expect((await solve(unordered)).objective).toBeCloseTo(3415, 4);
    const text = edit(HEATING, '18 buy_harsh', '40 buy_harsh');
    expect((await read(text, WINTERS.replace('mild', 'mlid'))).warnings[0]).toMatch(/in order, since the names/);
    const dear = await read(text, 'auto');
    expect([chances(dear), dear.warnings]).toEqual(['1 0.5, 2 0.2, 3 0.3', [expect.stringMatching(/Some costs/)]]);
  });

  it.each([
    [HEATING, 'mild,0.3\ncold,0.7', /The block of buy_harsh is in no scenario/],
    [HEATING, '0.3\n0.7', /scenarios is 2, and that of the model's blocks is 3/],
    [HEATING, 'mild,0.3\ncold,0.5\nharsh,0.5', /sum to 1.3/],
    [HEATING, 'mild,0.3\ncold,-1\nharsh,0.2', /p.csv:2: "-1" is no probability/],
    [HEATING, 'mild,0.3\nmild,0.5\nharsh,0.2', /p.csv:2: .* name of its own/],
    [HEATING, 'mild,0.5\ncold,0.5\nharsh,0', /buy_harsh has a cost/],
    [HEATING, 'winter,chance\nmild,1', /needs the header/],
    [HEATING, '', /needs the header/],
    [edit(HEATING, '45 buy_cold', '4 buy_cold').replace('17.5', '99'), 'auto', /not in proportion/],
    [LINKED, LISTED.replace('low,1', 'low,0'), /p.csv:2: The row both crosses the scenarios/],
    [HOURS, LISTED.replace('y(high,*', 'y(hihg,1)'), /p.csv:2: No column matches/],
    [HOURS, LISTED.replace('y(high,*', 'y*'), /p.csv:3: .* also in the scenario of line 2/],
  ])('refuse bad input %#', async (text, table, message) => {
    expect((await refusal(read(text, table))).message).toMatch(message);
  });

  it.each([undefined, 'x'])('are found beside a row across the scenarios, with the split %s', async (split) => {
    const each = (write) => Array.from({ length: 20 }, (_, k) => write(k));
    const text = `min\n x ${each((k) => `+ 0.1 y${k} + 0.2 z${k}`).join(' ')}\nst
${each((k) => `need${k}: x + y${k} + z${k} >= ${k + 1}\nroom${k}: y${k} + 2 z${k} <= 50`).join('\n')}
mean: ${each((k) => `0.05 y${k}`).join(' + ')} <= 0.5\nend`;
    const problem = await read(text, 'auto', split);
    expect([problem.factors[0].probabilities.length, problem.linking.length]).toEqual([20, 1]);
    // Only the demands of 19 and 20 are in the tail, so the plan buys for one of them, or between.
    expect((await solve(problem, { cvar: 0.9 })).objective).toBeCloseTo(20, 4);
    expect((await solve(problem)).objective).toBeCloseTo(
      (await solve(await readModel(scratch('a.lp', text)))).objective,
      4,
    );
  });

  it('are not made up for scenarios that a row joins into one block', async () => {
    const joined = HOURS.replace('end', 'all: y(high,1) + y(high,2) + y(very_high,1) + y(very_high,2) <= 9\nend');
    expect((await refusal(read(joined, 'auto', 'x'))).message).toMatch(/a single block.*give a table/);
  });

  it('are for lone files only', async () => {
    expect((await refusal(readModel(FARMER, { probabilities: 'auto' }))).message).toMatch(/for a lone MPS or LP file/);
  });

  it('are printed by the command, which reports on the scenarios under one set of names', async () => {
    const [solution, report] = [scratch('s.csv'), scratch('r.html')];
    const flags = ['--probabilities', scratch('p.csv', WINTERS), '--solution', solution, '--report', report, '--json'];
    const { stdout } = await runCli('solve', `${ROOT}examples/heating.lp`, ...flags);
    expect(JSON.parse(stdout).probabilities).toEqual({ mild: 0.3, cold: 0.5, harsh: 0.2 });
    expect(readFileSync(solution, 'utf8')).toMatch(/^"harsh",row,"heat_harsh",110,90\r$/m);
    expect(readFileSync(report, 'utf8')).toMatch(/Scenarios: 3/);
    expect(readFileSync(report, 'utf8')).not.toMatch(/run_pump_cold|heat_harsh/);
  });
});
