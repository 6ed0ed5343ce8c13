import type { SparseMatrix } from './matrix.js';

/** The connected component of each row and column, numbered from 0 in the order of the columns and then the rows. */
export interface Components {
  readonly ofRow: Int32Array;
  readonly ofColumn: Int32Array;
  readonly count: number;
}

/** Joins each row to the columns that it stores. With `joins`, only the rows that it marks do. */
export function components({ rows, columns, starts, indices }: SparseMatrix, joins?: Uint8Array): Components {
  const nodes = columns + rows;
  const parent = new Int32Array(nodes);
  for (let node = 0; node < nodes; node++) parent[node] = node;
  for (let i = 0; i < rows; i++) {
    if (joins && !joins[i]) continue;
    // No earlier row has joined this one, so it is a root, and stays one while it takes in its columns' sets.
    for (let k = starts[i], end = starts[i + 1]; k < end; k++) {
      // Every node on the way to the column's root gets the row as its parent.
      for (let node = indices[k]; node !== columns + i;) {
        const next = parent[node];
        parent[node] = columns + i;
        node = next;
      }
    }
  }
  // A parent comes after its children, so going backwards takes each node to its root in one step.
  for (let node = nodes - 1; node >= 0; node--) parent[node] = parent[parent[node]];
  const numbers = new Int32Array(nodes).fill(-1);
  let count = 0;
  for (let node = 0; node < nodes; node++) {
    const top = parent[node];
    if (numbers[top] < 0) numbers[top] = count++;
    numbers[node] = numbers[top];
  }
  return { ofColumn: numbers.subarray(0, columns), ofRow: numbers.subarray(columns), count };
}
