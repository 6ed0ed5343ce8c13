import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readModel as readFiles } from '../../../src/index.js';
import { minimization } from '../../../src/model/derived/transform.js';
import { parseAddress } from '../../../src/recourse/cluster/address.js';
import {
  packModel,
  readAnswer,
  readModel,
  readRequest,
  readTask,
  unpackModel,
} from '../../../src/recourse/cluster/messages.js';
import { contentHash, pack, unpack } from '../../../src/base/packing.js';
import { cutIntoRanges, Warmth } from '../../../src/recourse/cluster/ranges.js';
import { emptyEvaluation, sweepRequest } from '../../../src/recourse/oracle.js';
import { FARMER } from '../../support/cli.js';

const problem = minimization(await readFiles(FARMER));
const spec = { problem, groupStarts: Int32Array.of(0, 1, 3) };
const request = sweepRequest(spec, Float64Array.of(1, 2, 3));

describe('what arrives', () => {
  test('keeps every bit of its arrays', () => {
    const data = { a: Float64Array.of(9, -0, Infinity, 5e-324).subarray(1), b: [Uint8Array.of(1), Int32Array.of(-7)] };
    expect(unpack(pack(data))).toEqual(data);
    expect(() => unpack(pack(data).subarray(0, -1))).toThrow('out of range');
    expect(() => unpack(Buffer.concat([pack(data), Buffer.of(0)]))).toThrow('to spare');
    expect(() => unpack(pack({ a: { $array: 'constructor', length: 0 } }))).toThrow('unknown type');
  });

  test.each([
    [{ groupStarts: Int32Array.of(0, 2) }, 'no partition'],
    [{ groupStarts: Int32Array.of(0, 2, 2, 3) }, 'no partition'],
    [{ backend: './mine.js' }, 'backend is unknown'],
    [{ problem: { ...problem, sense: 'maximize' } }, 'not a minimisation'],
    [{ problem: { ...problem, technology: problem.first.matrix } }, 'technology'],
  ])('is refused as a model: %#', (changes, fault) => {
    const bytes = packModel({ ...spec, backend: 'native', ...changes });
    expect(() => readModel(unpackModel(bytes, contentHash(bytes)))).toThrow(fault);
  });

  const task = { solve: 'a'.repeat(16), sweep: 1, model: 'b'.repeat(64), starts: [0, 1, 3], position: 1 };
  test.each([{ solve: 'x:y' }, { sweep: 0.5 }, { model: 1 }, { starts: [0, 3, 3] }, { position: 2 }])(
    'is refused as a job: %o',
    (changes) => {
      expect(readTask(task)).toEqual(task);
      expect(() => readTask({ ...task, ...changes })).toThrow();
    },
  );

  test.each([{ kind: 'other' }, { x: Float64Array.of(1) }, { x: Float64Array.of(1, 2, NaN) }, { tolerance: -1 }])(
    'is refused as a request: %o',
    (changes) => {
      expect(readRequest(pack(request), spec, 0, 3)).toEqual(request);
      expect(() => readRequest(pack(request), spec, 0, 4)).toThrow('end of the range');
      expect(() => readRequest(pack({ ...request, ...changes }), spec, 0, 3)).toThrow();
    },
  );

  const cut = { scenario: 2, intercept: 1, slope: new Float64Array(3), rows: Int32Array.of(0) };
  test.each([
    [{ status: 'stopped' }, 'status is unknown'],
    [{ firstGroup: 1 }, 'other groups'],
    [{ intercepts: Float64Array.of(1, NaN) }, 'not finite'],
    [{ slopes: new Float64Array(5) }, 'wrong length'],
    [{ status: 'infeasible' }, 'disagree'],
    [{ status: 'unbounded' }, 'scenario is out of range'],
    [{ status: 'infeasible', feasibilityCuts: [{ ...cut, scenario: 3 }] }, 'scenario is out of range'],
    [{ status: 'infeasible', feasibilityCuts: [{ ...cut, rows: Int32Array.of(99) }] }, 'row is out of range'],
    [{ counters: { solves: 1 } }, 'pivots'],
    [{ failure: 'no\x1b[2Jroom.' }, /^no \[2Jroom$/],
  ])('is refused as an answer: %#', (changes, fault) => {
    expect(() => readAnswer(pack({ ...emptyEvaluation(spec, request), ...changes }), spec, request)).toThrow(fault);
  });
});

describe('an address', () => {
  test('has its parts', () => {
    expect(parseAddress('rediss://me:p%40ss@[::1]:7000/2')).toEqual({
      ...{ label: 'rediss://[::1]:7000/2', host: '::1', port: 7000, db: 2 },
      ...{ username: 'me', password: 'p@ss', tls: {} },
    });
  });

  test.each(['sesame', 'http://:sesame@h', 'redis://u:12/sesame@h', 'redis://h?password=sesame', 'redis://:sesame%@h'])(
    'is refused without being shown: %s',
    (url) => expect(() => parseAddress(url)).toThrow(/^(?!.*sesame).*must be a URL/),
  );
});

describe('ranges', () => {
  test('cover the request once, with none empty', () => {
    const threads = fc.array(fc.integer({ min: 1, max: 128 }), { minLength: 1, maxLength: 100, size: 'max' });
    const scenarios = fc.oneof(fc.integer({ min: 1, max: 300 }), fc.integer({ min: 1, max: 1e9 }));
    fc.assert(
      fc.property(scenarios, fc.nat(), fc.nat(), threads, (count, a, b, workers) => {
        const from = a % count;
        const to = from + 1 + (b % (count - from));
        const starts = cutIntoRanges(count, from, to, workers);
        expect([starts[0], starts.at(-1)]).toEqual([from, to]);
        expect(starts.every((start, r) => r === 0 || start > starts[r - 1])).toBe(true);
      }),
    );
  });

  test('are long enough for many threads, and enough for every worker', () => {
    const count = (threads) => cutIntoRanges(6400, 0, 6400, threads).length - 1;
    expect([[1, 1], [16, 16], [64, 64, 64], Array(100).fill(1)].map(count)).toEqual([8, 4, 3, 64]);
  });

  test('are ranked by how lately, and then for how long, a worker has had them', () => {
    const [starts, warmth] = [cutIntoRanges(6400, 0, 6400, [1]), new Warmth(6400)];
    expect(warmth.rank(starts, 2)).toEqual([2, 3, 0, 1]);
    for (const range of [1, 3]) warmth.note('first', starts[range], starts[range + 1]);
    for (const range of [2, 3]) warmth.note('second', starts[range], starts[range + 1]);
    expect(warmth.rank(starts, 0)).toEqual([3, 2, 1, 0]);
  });
});
