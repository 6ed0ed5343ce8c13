import type { SolveResult } from '../../solve/result/result.js';
import { describeFull, describeScenarios, describeTail } from '../wording.js';
import { figures, framePage, shownGap } from './frame.js';
import type { Markup } from './html.js';
import { markup } from './html.js';
import { percent, shown } from './parts.js';
import { constraintsSection } from './sections/constraints.js';
import type { Findings } from './sections/findings.js';
import { linkingSection } from './sections/linking.js';
import { meanValueSection } from './sections/mean-value.js';
import { moneySection } from './sections/money.js';
import { openingSection } from './sections/opening.js';
import { outcomesSection, worstSection } from './sections/outcomes.js';
import { planSection, recourseSection } from './sections/plan.js';
import { pricesSection } from './sections/prices.js';
import { boundsSection, timeSection } from './sections/search.js';

/** The whole report. `library` is the source of Chart.js. */
export function renderPage(findings: Findings, library: string): string {
  const { problem, result } = findings;
  const notices = [...(result.reason ? [result.reason] : []), ...result.warnings];
  const lead = `${problem.additive ? 'Blocks' : 'Scenarios'}: ${describeScenarios(result)}.`;
  const sections = [
    planSection,
    moneySection,
    outcomesSection,
    worstSection,
    meanValueSection,
    linkingSection,
    pricesSection,
    recourseSection,
    constraintsSection,
  ];
  const body = markup`${sections.map((write) => write(findings))}
<h2 class="part">How it was solved</h2>
${headline(result)}
${boundsSection(result)}
${timeSection(result)}`;
  const opening = openingSection(findings);
  return framePage({ name: problem.name, status: result.status, lead, opening, notices, body }, library);
}

function headline({
  sense,
  objective,
  bound,
  gap,
  risk,
  reduction,
  iterations,
  backend,
  profile,
}: SolveResult): Markup {
  const blend = risk ? `, with ${percent(risk.cvarWeight)} on the tail` : '';
  return figures([
    [`objective (${sense}${blend})`, shown(objective)],
    ...(risk ? [[describeTail(risk.cvar), shown(risk.tail)]] : []),
    ...(reduction ? describeFull(reduction, shown) : []).map(([label, value]) => [
      `${label} on all ${reduction?.full.scenarios} scenarios`,
      value,
    ]),
    ['proven bound', shown(bound)],
    ['gap', shownGap(gap)],
    ['iterations', shown(iterations)],
    ['backend', backend],
    ['seconds', profile.seconds.total.toFixed(3)],
  ]);
}
