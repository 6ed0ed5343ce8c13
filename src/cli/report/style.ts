/** The report's style sheet. */
export const STYLE = `
:root { color-scheme: light; font: 15px/1.45 system-ui, sans-serif; color: #1a202c; background: #f4f6f9; }
body { max-width: 1080px; margin: 0 auto; padding: 28px 20px; }
h1 { margin: 0; font-size: 1.8rem; overflow-wrap: anywhere; }
h2 { margin: 0; font-size: 1.1rem; }
h3 { margin: 18px 0 6px; font-size: 1rem; }
p { margin: 2px 0 12px; color: #4a5568; overflow-wrap: anywhere; }
section, dl > div { background: #fff; border: 1px solid #e2e8f0; border-radius: 8px; }
section { margin-top: 14px; padding: 16px 20px; break-inside: avoid; }
dl { display: flex; flex-wrap: wrap; gap: 14px; margin: 16px 0 0; }
dl > div { flex: 1 1 auto; padding: 10px 16px; }
dt, th, footer { color: #4a5568; font-size: 0.85rem; font-weight: normal; }
dd { margin: 0; font-size: 1.3rem; font-weight: 600; }
.opening { display: grid; grid-template-columns: max-content minmax(0, 1fr); gap: 10px 24px; align-items: baseline; border-left: 4px solid #2b6cb0; }
.opening h2 { color: #2b6cb0; font-size: 0.95rem; }
.opening p { margin: 0; color: #1a202c; font-size: 1.2rem; }
.part { margin-top: 32px; font-size: 1.3rem; }
.values { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 230px), 1fr)); gap: 0 28px; max-height: 300px; margin: 0; padding: 0; overflow: auto; font-size: 0.92rem; }
.values li { display: flex; justify-content: space-between; gap: 12px; padding: 3px 0; border-bottom: 1px solid #edf2f7; overflow-wrap: anywhere; }
.values b { font-weight: normal; font-variant-numeric: tabular-nums; white-space: nowrap; }
.status { padding: 3px 12px; border-radius: 99px; font-size: 0.9rem; vertical-align: middle; background: #feebc8; color: #7b341e; }
.status.optimal, .status.done, .status.converged { background: #c6f6d5; color: #22543d; }
.notice { margin-top: 12px; padding: 8px 14px; border-left: 4px solid #dd6b20; background: #fffaf0; }
.pair { display: grid; grid-template-columns: minmax(0, 3fr) minmax(0, 2fr); gap: 28px; }
.pair > :only-child { grid-column: 1 / -1; }
.figures { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 440px), 1fr)); gap: 14px 28px; }
figure { min-width: 0; margin: 0; }
figcaption { margin-bottom: 4px; color: #4a5568; font-size: 0.85rem; overflow-wrap: anywhere; }
figcaption b { margin-right: 4px; color: #1a202c; font-size: 0.95rem; }
.figures + small, .table + .figures:not(:empty) { margin-top: 10px; }
.figures.wide { grid-template-columns: minmax(0, 1fr); }
.chart { position: relative; }
.grid canvas { display: block; width: 100%; height: 100%; }
.table { max-height: 440px; overflow: auto; }
table { width: 100%; border-collapse: collapse; font-size: 0.92rem; font-variant-numeric: tabular-nums; }
th { position: sticky; top: 0; background: #fff; }
th, td { padding: 3px 8px; border-bottom: 1px solid #edf2f7; text-align: left; vertical-align: top; }
.text { min-width: 4em; overflow-wrap: anywhere; }
.number + .text { padding-left: 24px; }
.number { text-align: right; white-space: nowrap; }
small { display: block; color: #4a5568; }
footer { margin-top: 14px; text-align: center; }
@media (max-width: 720px) { .pair, .opening { grid-template-columns: minmax(0, 1fr); } }
@media print { .table, .values { max-height: none; } }
`;
