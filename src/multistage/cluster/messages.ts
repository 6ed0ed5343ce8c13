// What crosses the wire when a cluster trains a policy, and how it is checked on arrival. Each reader throws an `Error` that
// names the fault.
import { randomUUID } from 'node:crypto';
import type { Fields } from '../../base/packing.js';
import { arrayOf, demand, fieldsOf, finite, pack, unpack, wholeIn, wordOf } from '../../base/packing.js';
import type { BackendName } from '../../lp/backend.js';
import { BACKEND_NAMES } from '../../lp/backend.js';
import { printable } from '../../recourse/cluster/messages.js';
import { SOLVE_RULES } from '../../solve/options.js';
import type { Risk } from '../../solve/risk/problems.js';
import type { PolicyGraph } from '../model/graph.js';
import { validateGraph } from '../model/validate.js';
import type { Layout } from '../nodes/layout.js';
import type { PathReport } from '../passes/path-pass.js';
import type { Findings } from './findings.js';
import { readFindings } from './findings.js';

/** The most passes of a job, and the most paths of a pass. */
export const MOST_PASSES = 1000;
const MOST_PATHS = 1000;

/** All that a worker needs in order to make passes. The graph is already sampled. */
export interface Training {
  readonly graph: PolicyGraph;
  readonly risk?: Risk;
  readonly backend: BackendName;
  readonly denseNodes: boolean;
  readonly lends: boolean;
  readonly seed: number;
}

/** What each job of a round is to do: read the journal from `first` up to `end`, and make `passes` of `paths` each. */
export interface Round {
  readonly first: number;
  readonly end: number;
  readonly passes: number;
  readonly paths: number;
  /** The stream of random numbers of the first job. Those of the others count down from it. */
  readonly stream: number;
}

/** What one pass has found. It has no report if it met a node that could not be solved, or a value with no floor. */
export interface Pass {
  readonly findings: Findings;
  readonly report?: PathReport;
}

/** A job's answer. Every entry of the journal has this form too. */
export interface Harvest {
  /** By which its maker knows it again. */
  readonly id: string;
  readonly passes: readonly Pass[];
  readonly solves: number;
  readonly pivots: number;
}

export function packTraining({ graph, ...rest }: Training): Buffer {
  const nodes = graph.nodes.map((node) => ({ ...node, formulas: undefined }));
  // A worker keeps a solve's cuts with its model, so no two solves may have one. Earlier releases show `problem` in their refusal.
  const problem = 'a policy graph, which needs a worker of a later release';
  return pack({ ...rest, graph: { ...graph, nodes }, solve: randomUUID(), problem });
}

export function readTraining(fields: Fields): Training {
  const graph = fields.graph as PolicyGraph;
  validateGraph(graph);
  const risk = fields.risk === undefined ? undefined : fieldsOf(fields.risk, 'the risk');
  const { cvar, cvarWeight, seed } = SOLVE_RULES;
  demand(!risk || (cvar.accepts(risk.cvar) && cvarWeight.accepts(risk.cvarWeight)), 'the risk is out of range');
  demand(seed.accepts(fields.seed), 'the seed is out of range');
  return {
    graph,
    risk: risk as Risk | undefined,
    backend: wordOf(fields.backend, BACKEND_NAMES, 'the backend'),
    denseNodes: fields.denseNodes === true,
    lends: fields.lends === true,
    seed: fields.seed as number,
  };
}

export function readRound(bytes: Buffer): Round {
  const fields = unpack(bytes);
  const first = wholeIn(fields.first, 0, Number.MAX_SAFE_INTEGER, 'the start of the journal');
  return {
    first,
    end: wholeIn(fields.end, first + 1, first + 2 ** 20, 'the end of the journal'),
    passes: wholeIn(fields.passes, 1, MOST_PASSES, 'the number of passes'),
    paths: wholeIn(fields.paths, 1, MOST_PATHS, 'the number of paths'),
    stream: wholeIn(fields.stream, Number.MIN_SAFE_INTEGER, 0, 'the stream'),
  };
}

/** A bound or a cost may not be finite, which only a typed array carries. */
export function packHarvest({ passes, ...rest }: Harvest): Buffer {
  const packed = passes.map(({ findings, report }) => ({
    findings,
    report: report && { ...report, bound: Float64Array.of(report.bound), cost: Float64Array.of(report.cost) },
  }));
  return pack({ ...rest, passes: packed });
}

/** It throws for a worker's report that it has no answer. */
export function readHarvest(bytes: Buffer, layout: Layout): Harvest {
  const { id, passes, solves, pivots, failure } = unpack(bytes);
  if (typeof failure === 'string') throw new Error(printable(failure));
  demand(typeof id === 'string' && Array.isArray(passes) && passes.length > 0, 'the answer lists no passes');
  return {
    id,
    passes: passes.map((pass) => {
      const { findings, report } = fieldsOf(pass, 'a pass');
      return {
        findings: readFindings(findings, layout),
        report: report === undefined ? undefined : readReport(report),
      };
    }),
    solves: wholeIn(solves, 0, Number.MAX_SAFE_INTEGER, 'the number of solves'),
    pivots: wholeIn(pivots, 0, Number.MAX_SAFE_INTEGER, 'the number of pivots'),
  };
}

function readReport(value: unknown): Pass['report'] {
  const { bound, feasible, shortfall, cost, size } = fieldsOf(value, 'a report');
  return {
    bound: arrayOf(bound, 'Float64Array', 1, 'a bound')[0],
    feasible: feasible === true,
    shortfall: finite(shortfall, 'a shortfall'),
    cost: arrayOf(cost, 'Float64Array', 1, 'the cost of a path')[0],
    size: finite(size, 'the size of a cost'),
  };
}
