import type { Formulas } from '../../model/parameters.js';
import { FormulaList, termsOf } from '../../model/parameters.js';
import type { Factor } from '../../model/problem.js';
import type { JsonNode } from './node.js';
import { JsonNames } from './node.js';

/** A formula is a list of terms, and a term is a coefficient and then the names of the parameters that it multiplies. */
export function formulaToJson(formulas: Formulas, k: number): (number | string)[][] {
  return termsOf(formulas, k).map(({ coefficient, parameters }) => [
    coefficient,
    ...parameters.map((p) => formulas.names[p]),
  ]);
}

/** Reads the parameters' names, and a formula for each target of each factor in turn. */
export function readFormulas(parameters: JsonNode, formulas: JsonNode, factors: readonly Factor[]): Formulas {
  const names = new JsonNames(parameters.items(), 'parameter');
  const targets = factors.flatMap((factor) => factor.targets);
  const list = new FormulaList();
  for (const [k, formula] of formulas.items(targets.length).entries()) {
    const terms = formula.items().map((term) => {
      const parts = term.items();
      if (parts.length === 0) term.fail('is empty. A term is a number, and then the names of parameters.');
      return {
        coefficient: parts[0].number(),
        parameters: parts.slice(1).map((name) => ({ index: names.find(name) })),
      };
    });
    list.add(targets[k], terms);
  }
  return list.toFormulas(names.names);
}
