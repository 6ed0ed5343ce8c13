import fc from 'fast-check';
import { expect, test } from 'vitest';
import { components } from '../../src/sparse/components.js';
import { DisjointSets } from '../../src/sparse/disjoint-sets.js';
import { Triplets } from '../../src/sparse/triplets.js';

test('components are the sets that the joining rows make, numbered by their first members', () => {
  const [rows, columns] = [12, 15];
  const entries = fc.array(fc.tuple(fc.nat(rows - 1), fc.nat(columns - 1)), { maxLength: 40, size: 'max' });
  const marks = fc.option(fc.uint8Array({ minLength: rows, maxLength: rows, max: 3 }), { nil: undefined });
  const property = fc.property(entries, marks, (places, joins) => {
    const [triplets, sets] = [new Triplets(), new DisjointSets(columns + rows)];
    for (const [i, j] of places) {
      triplets.add(i, j, 1);
      if (joins?.[i] !== 0) sets.join(columns + i, j);
    }
    const roots = Array.from({ length: columns + rows }, (_, node) => sets.find(node));
    const distinct = [...new Set(roots)];
    const { ofColumn, ofRow, count } = components(triplets.toMatrix(rows, columns), joins);
    expect([...ofColumn, ...ofRow]).toEqual(roots.map((root) => distinct.indexOf(root)));
    expect(count).toBe(distinct.length);
  });
  fc.assert(property, { numRuns: 300, seed: 1 });
});
