import type { SparseMatrix } from '../../sparse/matrix.js';
import { emptyMatrix } from '../../sparse/matrix.js';
import { Triplets } from '../../sparse/triplets.js';

/**
 * The numbers through which the first stage reaches the second. Each is a first-stage column, or a sum of several, such as
 * all the capacity built up to some year. The sums are numbered after the columns.
 */
export interface Tenders {
  /** T in terms of the tenders. */
  readonly matrix: SparseMatrix;
  /** A row for each sum, and a column for each of the first stage. */
  readonly sums: SparseMatrix;
}

/** Takes the distinct rows of T, up to scale, unless they outnumber its columns. A search branches on fewer numbers sooner. */
export function findTenders(technology: SparseMatrix): Tenders {
  const { rows, columns, starts, indices, values } = technology;
  const reaching = new Set(indices).size;
  const [links, sums] = [new Triplets(), new Triplets()];
  const [lone, numbers] = [new Set<number>(), new Map<string, number>()];
  for (let i = 0; i < rows; i++) {
    const [from, to] = [starts[i], starts[i + 1]];
    if (to - from === 1) {
      lone.add(indices[from]);
      links.add(i, indices[from], values[from]);
    } else if (to > from) {
      const own = values.subarray(from, to);
      const scale = own.reduce((least, value) => Math.min(least, Math.abs(value)), Infinity) * Math.sign(own[0]);
      const weights = own.map((value) => value / scale);
      const key = `${indices.subarray(from, to).join()} ${weights.join()}`;
      const number = numbers.get(key) ?? numbers.size;
      if (number === numbers.size) for (let k = from; k < to; k++) sums.add(number, indices[k], weights[k - from]);
      numbers.set(key, number);
      links.add(i, columns + number, scale);
    }
    if (lone.size + numbers.size > reaching) return { matrix: technology, sums: emptyMatrix(0, columns) };
  }
  return { matrix: links.toMatrix(rows, columns + numbers.size), sums: sums.toMatrix(numbers.size, columns) };
}
