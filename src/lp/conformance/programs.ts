import type { DenseProgram } from './dense.js';
import type { ConformanceCase } from './expectations.js';
import { solves } from './expectations.js';

const INF = Infinity;
const FREE = [-INF, INF] as const;

/** Two products share two machines. The optimum makes 3 and 1 for a cost of -9, and both rows hold it. */
export const WORKSHOP: DenseProgram = {
  cost: [-2, -3],
  rows: [
    [-INF, [1, 1], 4],
    [-INF, [1, 3], 6],
  ],
};

const CONFLICT: DenseProgram = {
  cost: [1, 1],
  rows: [
    [3, [1, 1], INF],
    [-INF, [1, 2], 2],
  ],
};
const OPEN: DenseProgram = {
  cost: [-1, 0.5],
  rows: [
    [-INF, [1, -1], 1],
    [2, [1, 1], INF],
  ],
};

const optima = [
  solves('upper sides have negative duals', WORKSHOP, { objective: -9, values: [3, 1], duals: [-1.5, -0.5] }),
  solves(
    'lower sides have positive duals',
    {
      cost: [2, 3, 9],
      rows: [
        [4, [1, 1, 1], INF],
        [6, [1, 3, 1], INF],
      ],
    },
    { objective: 9, values: [3, 1, 0], duals: [1.5, 0.5] },
  ),
  solves(
    'equalities with free columns',
    {
      cost: [1, 3],
      rows: [
        [2, [1, 1], 2],
        [6, [1, -1], 6],
      ],
      bounds: [FREE, FREE],
    },
    { objective: -2, values: [4, -2], duals: [2, -1] },
  ),
  solves(
    'ranged rows at either side, and a free row',
    {
      cost: [1, -2],
      rows: [
        [1, [1, 0], 5],
        [1, [0, 2], 5],
        [-INF, [1, 1], INF],
      ],
    },
    { objective: -4, values: [1, 2.5], duals: [1, -1, 0] },
  ),
  solves(
    'reduced costs of boxed, fixed and upper-bounded columns',
    {
      cost: [1, 3, -1, 5, -2],
      rows: [[10, [1, 1, 1, 1, 1], INF]],
      bounds: [
        [0, INF],
        [-1, 2],
        [-1, 2],
        [3, 3],
        [-INF, -4],
      ],
    },
    { objective: 28, values: [10, -1, 2, 3, -4], duals: [1] },
  ),
];

const rays = [
  solves('conflicting rows', CONFLICT, 'infeasible'),
  solves(
    'a row in conflict with bounds',
    {
      cost: [0, 0],
      rows: [[5, [1, -1], 5]],
      bounds: [
        [0, 3],
        [-1, 4],
      ],
    },
    'infeasible',
  ),
  solves(
    'infeasible despite a direction of descent',
    {
      cost: [-1, -1],
      rows: [
        [1, [1, -1], INF],
        [-INF, [1, -1], 0],
      ],
    },
    'infeasible',
  ),
  solves('an open direction', OPEN, 'unbounded'),
  solves('a free column that falls', { cost: [1, 0], rows: [[1, [1, 2], 1]], bounds: [FREE, [0, INF]] }, 'unbounded'),
  solves('gives a dual ray', CONFLICT, 'infeasible', 'rays'),
  solves('gives a primal ray', OPEN, 'unbounded', 'rays'),
];

const shapes = [
  solves('no rows and no columns', { cost: [], rows: [] }, { objective: 0 }),
  solves('no columns, feasible', { cost: [], rows: [[-1, [], 1]] }, { objective: 0, duals: [0] }),
  solves(
    'no columns, infeasible',
    {
      cost: [],
      rows: [
        [-1, [], 1],
        [-INF, [], -2],
      ],
    },
    'infeasible',
  ),
  solves('no rows', { cost: [1, -1, 0], rows: [], bounds: [[2, 5], [2, 5], FREE] }, { objective: -3 }),
  solves('no rows, unbounded', { cost: [1, -1], rows: [] }, 'unbounded'),
  solves('a matrix of zeros', { cost: [1], rows: [[-1, [0], 1]], bounds: [[2, 3]] }, { objective: 2, duals: [0] }),
  solves('a matrix of zeros, infeasible', { cost: [1], rows: [[1, [0], 2]] }, 'infeasible'),
  solves('a matrix of zeros, unbounded', { cost: [-1], rows: [[0, [0], 2]] }, 'unbounded'),
  solves(
    'crossed bounds',
    {
      ...WORKSHOP,
      bounds: [
        [2, 1],
        [0, 1],
      ],
    },
    'infeasible',
  ),
  solves('crossed sides', { cost: [1], rows: [[2, [1], 1]] }, 'infeasible'),
  solves('no costs', { ...WORKSHOP, cost: [0, 0] }, { objective: 0 }),
  solves(
    'dependent equalities',
    {
      cost: [1, 2],
      rows: [
        [2, [1, 1], 2],
        [4, [2, 2], 4],
        [2, [1, 1], 2],
      ],
    },
    { objective: 2, values: [2, 0] },
  ),
  solves(
    "Beale's degenerate program, on which the textbook rule cycles",
    {
      cost: [-0.75, 150, -0.02, 6],
      rows: [
        [-INF, [0.25, -60, -0.04, 9], 0],
        [-INF, [0.5, -90, -0.02, 3], 0],
        [-INF, [0, 0, 1, 0], 1],
      ],
    },
    { objective: -0.05, values: [0.04, 0, 1, 0] },
  ),
];

const scales = [
  solves('a small side', { cost: [1000], rows: [[0.0005, [1], INF]] }, { objective: 0.5, duals: [1000] }),
  solves('a small entry', { cost: [1], rows: [[1, [1e-8], INF]] }, { objective: 1e8, duals: [1e8] }),
  solves(
    'a huge penalty beside small costs',
    {
      cost: [1e10, 2, 1],
      rows: [[5, [1, 1, 1], INF]],
      bounds: [
        [0, INF],
        [0, INF],
        [0, 3],
      ],
    },
    { objective: 7, values: [0, 2, 3] },
  ),
  solves(
    'rows and columns in units from 1e-6 to 1e6',
    {
      cost: [-2e-3, -3e3],
      rows: [
        [-INF, [1e3, 1e9], 4e6],
        [-INF, [1e-6, 3], 6e-3],
      ],
    },
    { objective: -9, values: [3000, 0.001], duals: [-1.5e-6, -500] },
  ),
  solves(
    'nearly parallel rows',
    {
      cost: [0, 1],
      rows: [
        [0, [1e-5, 1], INF],
        [-2e-5, [-1e-5, 1], INF],
      ],
      bounds: [[-100, 100], FREE],
    },
    { objective: -1e-5, values: [1, -1e-5], duals: [0.5, 0.5] },
  ),
];

const integers = [
  solves(
    'a knapsack',
    {
      cost: [-10, -13, -7],
      rows: [[-INF, [3, 4, 2], 6]],
      bounds: [
        [0, 1],
        [0, 1],
        [0, 1],
      ],
      integer: [1, 1, 1],
    },
    { objective: -20, values: [0, 1, 1] },
    'integer',
  ),
  solves(
    'integer and continuous columns, with fractional bounds',
    {
      ...WORKSHOP,
      bounds: [
        [0, INF],
        [1.2, 7.5],
      ],
      integer: [0, 1],
    },
    { objective: -6, values: [0, 2] },
    'integer',
  ),
  solves(
    'a negative integer',
    { cost: [1], rows: [[-7, [2], INF]], bounds: [FREE], integer: [1] },
    { objective: -3 },
    'integer',
  ),
  solves('no whole point', { cost: [1, 1], rows: [[3, [2, 2], 3]], integer: [1, 1] }, 'infeasible', 'integer'),
  solves('an infeasible relaxation', { ...CONFLICT, integer: [1, 1] }, 'infeasible', 'integer'),
];

const quadratics = [
  solves(
    'a quadratic cost with a cross term',
    {
      cost: [0, 0],
      rows: [[2, [1, 1], INF]],
      quadratic: [
        [2, 1],
        [1, 2],
      ],
    },
    { objective: 3, values: [1, 1], duals: [3] },
    'quadratic',
  ),
  solves(
    'a quadratic cost with no rows',
    { cost: [-4], rows: [], quadratic: [[2]] },
    { objective: -4, values: [2] },
    'quadratic',
  ),
  solves(
    'a linear column with a large value beside a quadratic one',
    {
      cost: [1, 0],
      rows: [[1e6, [1, 1], INF]],
      quadratic: [
        [0, 0],
        [0, 1],
      ],
    },
    { objective: 999999.5, values: [999999, 1], duals: [1] },
    'quadratic',
  ),
  solves(
    'an infeasible quadratic program',
    {
      ...CONFLICT,
      quadratic: [
        [1, 0],
        [0, 1],
      ],
    },
    'infeasible',
    'quadratic',
  ),
];

/** Single solves with known answers. */
export const PROGRAM_CASES: readonly ConformanceCase[] = [
  ...optima,
  ...rays,
  ...shapes,
  ...scales,
  ...integers,
  ...quadratics,
];
