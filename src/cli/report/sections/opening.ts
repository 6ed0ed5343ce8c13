import type { Markup } from '../html.js';
import { brief, percent, withoutSpecks } from '../parts.js';
import type { Decision } from '../sentences.js';
import { Money, opening, openingWithout, sayPlan, sayProof } from '../sentences.js';
import type { Findings, StageView } from './findings.js';

/** With more scenarios than these, the rarest outcomes would say little, and the range is that of nine in ten. */
const FEW_SCENARIOS = 20;

/** What to do, what it comes to, and how sure that is. */
export function openingSection(findings: Findings): Markup {
  const { problem, result, first } = findings;
  if (!first || result.objective === null) return openingWithout(result.status, 'plan');
  const mean = result.risk?.mean ?? result.objective;
  const money = new Money(problem.sense, mean, problem.units?.objective);
  const cost = `It ${money.verb} ${money.say(mean)} ${describeSpread(findings, money)}.`;
  return opening(sayPlan(decisionsOf(findings, first)), cost, saySureness(findings, money));
}

function decisionsOf({ problem: { first }, relaxed }: Findings, { digest, unitOfColumn }: StageView): Decision[] {
  const binaries = new Set(
    first.columnNames.filter((_, j) => first.integer?.[j] && first.columnLower[j] >= 0 && first.columnUpper[j] <= 1),
  );
  return withoutSpecks(digest.values).map((value, j) => {
    const name = digest.columns.names[j];
    const importance = Math.abs(digest.columns.sums.money[j]);
    return { name, value, unit: unitOfColumn(j), binary: !relaxed && binaries.has(name), importance };
  });
}

function describeSpread({ problem, result: { risk, scenarios }, later, statesRisk }: Findings, money: Money): string {
  if (statesRisk) return "in all, with the model's own charge for risk";
  if (problem.additive || scenarios === 1) return 'in all';
  if (risk)
    return `on average, and ${money.say(risk.tail)} on average in the worst ${percent(1 - risk.cvar)} of outcomes`;
  const law = typeof later === 'string' ? undefined : later.evaluation.distribution;
  if (!law) return 'on average';
  const [least, greatest] = [law.values[0], law.values[law.values.length - 1]];
  if (money.say(least) === money.say(greatest)) return 'in every scenario';
  return scenarios > FEW_SCENARIOS
    ? `on average, and ${money.between(law.quantile(0.05), law.quantile(0.95))} at least nine times in ten`
    : `on average, and ${money.between(least, greatest)} depending on the scenario`;
}

function saySureness({ problem, result, relaxed }: Findings, money: Money): string {
  const { scenarios, sample, reduction, risk } = result;
  const which = reduction ? 'chosen ' : sample ? 'sampled ' : '';
  const scope = [
    problem.additive || scenarios === 1 ? 'in this model' : `over these ${brief(scenarios)} ${which}scenarios`,
    risk && 'weighing the average against the worst as you asked',
  ];
  const caveats = [
    relaxed && 'whole numbers were not required',
    sample && 'another sample would give somewhat different figures',
    reduction && describeOnAll(reduction.full, money),
  ].filter(Boolean);
  const proof = sayProof(result, money, 'plan', scope.filter(Boolean).join(', '));
  return `${proof}${caveats.length > 0 ? `; but ${caveats.join(', and ')}` : ''}.`;
}

function describeOnAll(full: NonNullable<Findings['result']['reduction']>['full'], money: Money): string {
  const [all, mean] = [`all ${brief(full.scenarios)}`, full.mean ?? full.objective];
  if (full.infeasible?.scenarios) return `the plan fails in ${brief(full.infeasible.scenarios)} of ${all}`;
  return mean === null ? `the plan was not tried on ${all}` : `over ${all} it ${money.verb} ${money.say(mean)}`;
}
