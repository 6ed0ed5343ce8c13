// The model of the whole program: crates of 25 are ordered at 2 a piece, and pieces sell at 5 up to a demand of 40, 60,
// 80 or 100. At least 30 must be sold, which takes a feasibility cut. Every expected figure follows from `profit`.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';

export const DEMANDS = [40, 60, 80, 100];

export const profit = (crates: number, demand: number): number => 5 * Math.min(25 * crates, demand) - 50 * crates;

/** The optima and their plans. A Latin hypercube of 4 draws each demand once, and so has the same. */
export const WHOLE = { objective: 162.5, crates: 3 };
export const RELAXED = { objective: 165, crates: 3.2 };
/** Relaxed, for half the mean and half the mean of the two lowest profits. */
export const CAUTIOUS = { objective: 142.5, crates: 2.4 };

export function near(actual: number | null | undefined, expected: number, tolerance = 1e-5): void {
  const close =
    typeof actual === 'number' && Math.abs(actual - expected) <= tolerance * Math.max(1, Math.abs(expected));
  assert.ok(close, `${actual} should be ${expected}`);
}

interface Answer {
  readonly status: string;
  readonly objective: number | null;
  readonly firstStage: Record<string, number> | null;
}

export function solved({ status, objective, firstStage }: Answer, expected: typeof WHOLE, ending = 'optimal'): void {
  assert.equal(status, ending);
  near(objective, expected.objective);
  near(firstStage?.crates, expected.crates, 1e-4);
}

/** Writes the shop into the working folder. The core states no sense, and only demand.csv has the right demands. */
export function writeShop(): void {
  const files = {
    'shop.cor': `NAME shop
ROWS
 N profit
 L shelf
 L stock
 L market
 G service
COLUMNS
 M1 'MARKER' 'INTORG'
 crates profit -50 shelf 1
 crates stock -25
 M2 'MARKER' 'INTEND'
 sales profit 5 stock 1
 sales market 1 service 1
RHS
 RHS shelf 8 market 70
 RHS service 30
BOUNDS
 UP BND crates 20
ENDATA`,
    'shop.tim': 'TIME shop\nPERIODS\n crates shelf now\n sales stock later\nENDATA',
    'shop.sto': 'STOCH shop\nINDEP DISCRETE\n RHS market 50 later 0.5\n RHS market 55 later 0.5\nENDATA',
    'demand.csv': `name,market\n${DEMANDS.map((demand) => `d${demand},${demand}`).join('\n')}`,
    'plan.json': '{ "crates": 2.8 }',
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(name, `${text}\n`);
}
