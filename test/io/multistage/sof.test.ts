import Ajv from 'ajv';
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readGraph } from '../../../src/io/read-graph.js';
import { readMps } from '../../../src/io/read.js';
import { graphFromJson } from '../../../src/io/sof/read.js';
import { graphToJson } from '../../../src/io/sof/write.js';
import { writeGraph } from '../../../src/io/write-graph.js';
import { withObservations } from '../../../src/multistage/model/observation.js';
import { sizeOfTree } from '../../../src/multistage/model/topology.js';
import { corpusPath, describeWithCorpus, describeWith } from '../../support/corpus.js';
import { fixture } from '../../support/fixtures.js';
import { solveEquivalent } from '../../support/graphs.js';
import { forSeeds } from '../../support/properties.js';
import { randomGraph } from '../../support/random-graph.js';
import { scratch } from '../../support/scratch.js';
import { edit, hasClp, refusal, solveWithClp } from '../support.js';

/*
 * A tank of 4 holds 1. Filling costs 1 in the first stage, and the price of 2 or 5 after it, where 1 or 3 are used. What is
 * taken over costs 0.1 to keep, and each later stage pays a fee of its use squared. All after the first is discounted by half.
 */
const tank = fixture('tank.sof.json');
const valueOf = async (graph, options?) => (await solveEquivalent(graph, options)).objective;

describe('reading', () => {
  test('takes random sides, costs and constants, a cost on a state, and a discount', async () => {
    const graph = await readGraph(scratch('tank.json', tank));
    expect(graph.nodes.map(({ name, stage }) => [name, stage])).toEqual([
      ['spring', 0],
      ['summer', 1],
    ]);
    expect(graph.subproblems[1].auxiliary).toEqual({ columns: 2, rows: 1 });
    expect(await valueOf(graph)).toBeCloseTo(2 + (0.3 + (1 + 9) / 2) / 2, 9);
  });

  test('keeps the random variables, by which an observation is given', async () => {
    const graph = graphFromJson(tank);
    const observe = (observation) => withObservations(graph, graph.nodes[1], [observation]);
    const nodes = [graph.nodes[0], observe({ use: 2, price: 1 })];
    expect(await valueOf({ ...graph, nodes })).toBeCloseTo((0.1 + 1 + 4) / 2, 9);
    expect(() => observe({ use: 2 })).toThrow('node summer needs a finite number for price');
    expect(() => observe({ use: 2, prize: 1 })).toThrow('observes no "prize". Did you mean "price"?');
  });

  test('takes vectors of constraints', async () => {
    const model = JSON.parse(tank);
    model.subproblems.fill.subproblem.constraints.push({
      function: {
        type: 'VectorAffineFunction',
        terms: [{ output_index: 1, scalar_term: { variable: 'level', coefficient: 1 } }],
        constants: [-4],
      },
      set: { type: 'Nonnegatives', dimension: 1 },
    });
    expect(await valueOf(graphFromJson(JSON.stringify(model)))).toBeCloseTo(3 + (0.4 + 5) / 2, 9);
  });

  test('leaves out a node that no path reaches, with a warning', () => {
    const { nodes, warnings } = graphFromJson(edit(tank, '"nodes": {', '"nodes": { "lost": { "subproblem": "fill" },'));
    expect([nodes.length, warnings]).toEqual([2, [expect.stringContaining('No path reaches the node lost')]]);
  });

  test.each([
    ['"major": 1, "minor": 0', '"major": 0, "minor": 2', /:2: version is 0.2, and only StochOptFormat 1/],
    ['"summer": 0.5', '"sumer": 0.5', /:\d+: .*names "sumer", which is no node. Did you mean "summer"/],
    ['"summer": 0.5', '"summer": 0.7, "spring": 0.7', /:\d+: .*successors sum to 1.4/],
    ['"summer": 0.5', '"spring": 1, "summer": 0', /never end. A cycle needs a discount/],
    ['"probability": 0.5', '"probability": 0.2', /:\d+: .*realizations of node summer sum to 0.7/],
    ['"use": 1, ', '', /:\d+: .*support.use is missing/],
    ['"use": 1, ', '"use": 1, "x": 1, ', /:\d+: .*support.x is no random variable/],
    ['"sense": "min"', '"sense": "max"', /subproblems.draw does not maximize/],
    ['"variable_1": "price"', '"variable_1": "level"', /:\d+: .*is quadratic/],
    ['"Interval"', '"Semicontinuous"', /:\d+: .*"Semicontinuous", which is not supported/],
    ['"out": "level"', '"out": "before"', /:\d+: .*"before", which is a state or a random variable already/],
    ['"water": 1', '"water": 1, "salt": 0', /state_variables.salt is missing/],
    ['"level": "m³"', '"levle": "m³"', /:\d+: .*units.columns.levle names none of the columns.*Did you mean "level"/],
  ])('refuses %s as %s', async (from, to, message) => {
    expect((await refusal(readGraph(scratch('tank.sof.json', edit(tank, from, to))))).message).toMatch(message);
  });
});

describe('writing', () => {
  test('keeps the answer of random graphs, under risk too', () =>
    forSeeds(60, async (seed) => {
      const graph = randomGraph(seed, { noisyRoot: seed % 2, integer: seed % 5 ? undefined : 'first', stages: 3 });
      const again = graphFromJson(graphToJson(graph));
      const risk = seed % 3 ? undefined : { cvar: 0.6, cvarWeight: 0.5 };
      const { status, objective } = await solveEquivalent(graph, { risk });
      expect(sizeOfTree(again).nodes).toBe(sizeOfTree(graph).nodes);
      expect(await solveEquivalent(again, { risk })).toEqual({
        status,
        objective: objective === null ? null : expect.closeTo(objective, 6),
      });
    }));

  test('keeps the names of states and random variables, and reads back as it was', () => {
    const text = graphToJson(graphFromJson(tank));
    const { root, nodes } = JSON.parse(text);
    expect([root, nodes]).toEqual([JSON.parse(tank).root, JSON.parse(tank).nodes]);
    expect(graphToJson(graphFromJson(text))).toBe(text);
    expect(graphFromJson(text).subproblems[0].units).toMatchObject({ objective: '€', columns: { level: 'm³' } });
  });

  test('keeps a cycle', () => {
    const graph = { ...randomGraph(3, { shape: 'cycle', stages: 3 }), constant: 0 };
    const { nodes, futures } = graphFromJson(graphToJson(graph));
    expect(futures[nodes[2].future]).toEqual(graph.futures.at(-1));
  });

  test('names the formats that it has', async () => {
    expect((await refusal(writeGraph(graphFromJson(tank), scratch('tank.smps')))).message).toMatch(/\.sof\.json/);
  });
});

describeWith('Clp', hasClp)('the written equivalent', () => {
  test('has the value of the graph, and the first stage under its own names', async () => {
    const file = scratch('tank.mps');
    await writeGraph(graphFromJson(tank), file);
    expect(solveWithClp(file)).toEqual({ status: 'optimal', objective: expect.closeTo(4.65, 8) });
    expect((await readMps(file)).columnNames.slice(0, 3)).toEqual(['level', 'buy', 'level@1']);
  });
});

describeWithCorpus('public files', () => {
  test.each([
    ['news_vendor', 5],
    ['electric', 381.853333],
  ])('%s has its published value', async (name, value) => {
    expect(await valueOf(await readGraph(corpusPath(`multistage/${name}.sof.json`)))).toBeCloseTo(value, 5);
  });

  test('SMPS is written as the schema asks', async () => {
    const { $schema, ...schema } = JSON.parse(readFileSync(corpusPath('multistage/sof-1.schema.json'), 'utf8'));
    expect($schema).toMatch('json-schema.org');
    const { $ref } = schema.properties.subproblems.additionalProperties.properties.subproblem;
    const validate = new Ajv({ schemas: { [$ref]: { type: 'object' } } }).compile(schema);
    const text = graphToJson(
      await readGraph(['lands.cor', 'lands.tim', 'lands-dep.sto'].map((file) => corpusPath(`multistage/${file}`))),
    );
    expect(validate(JSON.parse(text)) || validate.errors).toBe(true);
    expect(await valueOf(graphFromJson(text))).toBeCloseTo(722.58366667, 6);
  });
});
