/* The part of the interface of glpk.js that the backend uses, restated so that no type depends on the package. */

/** A row's sides or a column's bounds. */
export interface GlpkBounds {
  type: number;
  lb: number;
  ub: number;
}

/** A program as glpk.js takes it. */
export interface GlpkProgram {
  name: string;
  objective: { direction: number; name: string; vars: { name: string; coef: number }[] };
  subjectTo: { name: string; vars: { name: string; coef: number }[]; bnds: GlpkBounds }[];
  bounds: (GlpkBounds & { name: string })[];
  generals: string[];
}

/** What glpk.js answers. */
export interface GlpkAnswer {
  result: { status: number; z: number; vars: Record<string, number>; dual?: Record<string, number> };
}

/** What the default export of `glpk.js/node` (synchronous) or of `glpk.js` (asynchronous, for browsers) resolves to. */
export interface GlpkInstance {
  solve(
    program: GlpkProgram,
    options: { msglev: number; presol: boolean; tmlim: number; mipgap: number },
  ): GlpkAnswer | Promise<GlpkAnswer>;
}

/** The constants of GLPK's C interface. */
export const GLPK = {
  minimize: 1,
  silent: 0,
  bounds: { free: 1, lower: 2, upper: 3, double: 4, fixed: 5 },
  status: { feasible: 2, noFeasible: 4, optimal: 5, unbounded: 6 },
} as const;
