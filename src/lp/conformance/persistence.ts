import type { LpSolver } from '../backend.js';
import { MutableProgram } from '../mutable-program.js';
import { at, denseMatrix, fromDense, numbers } from './dense.js';
import type { ConformanceCase, Expected } from './expectations.js';
import { demand, expectAnswer, withSolver } from './expectations.js';
import { WORKSHOP } from './programs.js';

type Editable = Omit<LpSolver, 'solve' | 'dispose' | 'getBasis' | 'setBasis'>;
type Method = keyof Editable;
/** A method, its arguments, and the answer afterwards. */
type Step = { [Name in Method]: readonly [Name, Parameters<Editable[Name]>, Expected] }[Method];

const INF = Infinity;
const START = { objective: -9, values: [3, 1] };

/** Solves the workshop, then again after each edit. */
function edits(name: string, ...steps: Step[]): ConformanceCase {
  return {
    name,
    run: (backend) =>
      withSolver(backend, fromDense(WORKSHOP), async (solver) => {
        const copy = new MutableProgram(fromDense(WORKSHOP));
        expectAnswer(copy.current, await solver.solve(), START);
        for (const [method, parameters, expected] of steps) {
          for (const target of [solver, copy] as Editable[]) Reflect.apply(target[method], target, parameters);
          expectAnswer(copy.current, await solver.solve(), expected);
        }
      }),
  };
}

function onWorkshop(name: string, use: (solver: LpSolver) => Promise<void>, needs?: 'basis'): ConformanceCase {
  return { name, needs, run: (backend) => withSolver(backend, fromDense(WORKSHOP), use) };
}

async function throws(action: () => unknown): Promise<boolean> {
  try {
    await action();
    return false;
  } catch {
    return true;
  }
}

const editCases = [
  edits(
    'changed column bounds, in any order',
    ['setColumnBounds', [at(1, 0), numbers(0, 0), numbers(9, 1.5)], { objective: -7.5, values: [1.5, 1.5] }],
    ['setColumnBounds', [at(0), numbers(5), numbers(5)], 'infeasible'],
    ['setColumnBounds', [at(0), numbers(2), numbers(1)], 'infeasible'],
    ['setColumnBounds', [at(0, 1), numbers(-INF, -INF), numbers(INF, INF)], START],
  ),
  edits(
    'changed row sides, in any order',
    ['setRowBounds', [at(1, 0), numbers(-INF, -INF), numbers(9, 5)], { objective: -12, values: [3, 2] }],
    ['setRowBounds', [at(0), numbers(10), numbers(INF)], 'infeasible'],
    ['setRowBounds', [at(0, 1), numbers(1, -INF), numbers(INF, INF)], 'unbounded'],
    ['setRowBounds', [at(0, 1), numbers(4, 6), numbers(4, 6)], START],
  ),
  edits(
    'changed costs, in any order',
    ['setCosts', [at(1, 0), numbers(-1, -5)], { objective: -20, values: [4, 0] }],
    ['setCosts', [at(0), numbers(1)], { objective: -2, values: [0, 2] }],
  ),
  edits(
    'changed entries, to zero and back',
    ['setCoefficients', [at(1), at(1), numbers(0)], { objective: -12, values: [0, 4] }],
    ['setCoefficients', [at(0), at(1), numbers(0)], 'unbounded'],
    ['setCoefficients', [at(1, 0), at(1, 1), numbers(3, 1)], START],
  ),
  edits(
    'added and deleted rows',
    [
      'addRows',
      [
        denseMatrix(
          [
            [1, 0],
            [0, 1],
          ],
          2,
        ),
        numbers(-INF, -INF),
        numbers(1.5, 1),
      ],
      { objective: -6, duals: [0, 0, -2, -3] },
    ],
    ['addRows', [denseMatrix([[1, 1]], 2), numbers(3), numbers(INF)], 'infeasible'],
    ['deleteRows', [at(0, 3)], { objective: -7.5, duals: [-1, -1, 0] }],
    ['deleteRows', [at(0, 1, 2)], 'unbounded'],
    ['addRows', [denseMatrix([[1, 1]], 2), numbers(2), numbers(2)], { objective: -6, duals: [-3] }],
  ),
  edits(
    'edits of nothing',
    ['setColumnBounds', [at(), numbers(), numbers()], START],
    ['setRowBounds', [at(), numbers(), numbers()], START],
    ['setCosts', [at(), numbers()], START],
    ['setCoefficients', [at(), at(), numbers()], START],
    ['addRows', [denseMatrix([], 2), numbers(), numbers()], START],
    ['deleteRows', [at()], START],
  ),
];

const ownershipCases: ConformanceCase[] = [
  {
    name: 'copies the arrays it is given',
    run(backend) {
      const given = fromDense(WORKSHOP);
      return withSolver(backend, given, async (solver) => {
        for (const vector of [given.cost, given.rowUpper, given.columnUpper, given.matrix.values]) vector.fill(0);
        expectAnswer(fromDense(WORKSHOP), await solver.solve(), START);
      });
    },
  },
  onWorkshop('leaves an answer alone once it is given', async (solver) => {
    const first = await solver.solve();
    solver.setCosts(at(0), numbers(1));
    await solver.solve();
    expectAnswer(fromDense(WORKSHOP), first, START);
  }),
  onWorkshop('throws when used after dispose', async (solver) => {
    solver.dispose();
    demand(await throws(() => solver.solve()), 'solve did not throw');
    const edit = (): void => {
      solver.setCosts(at(0), numbers(1));
    };
    demand(await throws(edit), 'setCosts did not throw');
  }),
];

const basisCases = [
  onWorkshop(
    'reports the optimal basis',
    async (solver) => {
      solver.setCosts(at(0), numbers(1));
      await solver.solve();
      const basis = solver.getBasis?.().join();
      demand(basis === '1,0,0,2', `the basis is ${basis ?? 'missing'}, not 1,0,0,2`);
    },
    'basis',
  ),
  onWorkshop(
    'starts from the last basis',
    async (solver) => {
      await solver.solve();
      solver.setRowBounds(at(0), numbers(-INF), numbers(4.5));
      const { pivots = 0 } = await solver.solve();
      demand(pivots === 0, `it took ${pivots} pivots from a basis that was still optimal`);
    },
    'basis',
  ),
  ...[
    { name: 'starts from a given basis', basis: [0, 0, 2, 2], mostPivots: 0 },
    { name: 'recovers from a poor basis', basis: [0, 1, 0, 2], mostPivots: Infinity },
  ].map(({ name, basis, mostPivots }) =>
    onWorkshop(
      name,
      async (solver) => {
        demand(solver.setBasis !== undefined, 'setBasis is missing');
        solver.setBasis(Uint8Array.from(basis));
        const solution = await solver.solve();
        expectAnswer(fromDense(WORKSHOP), solution, START);
        demand((solution.pivots ?? 0) <= mostPivots, 'it pivoted away from an optimal basis');
      },
      'basis',
    ),
  ),
];

/** What a solver has to get right from one call to the next. */
export const PERSISTENCE_CASES: readonly ConformanceCase[] = [...editCases, ...ownershipCases, ...basisCases];
