// Some connected blocks are too slight to be scenarios of their own.
import type { Division } from './components.js';
import { countByBlock, FIRST } from './components.js';

/** In a cycle of blocks, one must hold this share of the rows and columns for the others to count as its chips. */
const MAIN_SHARE = 0.8;

/** A column that is in no row joins the block of the column before it, or else the first block. */
export function joinIdleColumns(division: Division): Division {
  const { count, rows, columns } = division;
  // The blocks that have no rows are numbered last.
  const kept = Math.max(1, rows.reduce((last, block) => Math.max(last, block), FIRST) + 1);
  if (kept >= count) return division;
  const homes = new Int32Array(count).fill(FIRST);
  let previous = 0;
  const joined = columns.map((block) => {
    if (block < kept) return block === FIRST ? FIRST : (previous = block);
    return homes[block] === FIRST ? (homes[block] = previous) : homes[block];
  });
  return { ...division, count: kept, columns: joined };
}

/**
 * A scenario often falls into one main block and a few chips. Where the file lists those in the same order again and
 * again, each cycle becomes one block, so that all have one shape.
 */
export function joinCycles(division: Division): Division {
  const { count, rows, columns } = division;
  const [heights, widths] = [countByBlock(rows, count), countByBlock(columns, count)];
  const sizes = heights.map((height, block) => height + widths[block]);
  const largest = sizes.reduce((most, size) => Math.max(most, size), 0);
  const cycles = sizes.filter((size) => size === largest).length;
  const period = count / cycles;
  const total = sizes.reduce((sum, size) => sum + size, 0);
  if (cycles < 2 || period === 1 || !Number.isInteger(period) || cycles * largest < MAIN_SHARE * total) return division;
  if (sizes.some((size, block) => size !== sizes[block % period] || heights[block] !== heights[block % period]))
    return division;
  const cycleOf = (block: number): number => (block === FIRST ? FIRST : Math.floor(block / period));
  return { ...division, count: cycles, rows: rows.map(cycleOf), columns: columns.map(cycleOf) };
}
