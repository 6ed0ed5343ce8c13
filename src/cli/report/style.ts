/** The report's style sheet. */
export const STYLE = `
:root { color-scheme: light; font: 15px/1.45 system-ui, sans-serif; color: #1a202c; background: #f4f6f9; }
body { max-width: 1080px; margin: 0 auto; padding: 28px 20px; }
h1 { margin: 0; font-size: 1.8rem; overflow-wrap: anywhere; }
h2 { margin: 0; font-size: 1.1rem; }
p { margin: 2px 0 12px; color: #4a5568; overflow-wrap: anywhere; }
section, dl > div { background: #fff; border: 1px solid #e2e8f0; border-radius: 8px; }
section { margin-top: 14px; padding: 16px 20px; break-inside: avoid; }
dl { display: flex; flex-wrap: wrap; gap: 14px; margin: 16px 0 0; }
dl > div { flex: 1 1 auto; padding: 10px 16px; }
dt, th, footer { color: #4a5568; font-size: 0.85rem; font-weight: normal; }
dd { margin: 0; font-size: 1.3rem; font-weight: 600; }
.status { padding: 3px 12px; border-radius: 99px; font-size: 0.9rem; vertical-align: middle; background: #feebc8; color: #7b341e; }
.status.optimal { background: #c6f6d5; color: #22543d; }
.notice { margin-top: 12px; padding: 8px 14px; border-left: 4px solid #dd6b20; background: #fffaf0; }
.pair { display: grid; grid-template-columns: minmax(0, 3fr) minmax(0, 2fr); gap: 28px; }
.pair > :only-child { grid-column: 1 / -1; }
.chart { position: relative; height: 280px; }
.table { max-height: 300px; overflow: auto; }
table { width: 100%; border-collapse: collapse; font-size: 0.92rem; font-variant-numeric: tabular-nums; }
th { position: sticky; top: 0; background: #fff; }
th, td { padding: 3px 8px; border-bottom: 1px solid #edf2f7; text-align: left; vertical-align: top; overflow-wrap: anywhere; }
th:last-child, td:last-child { text-align: right; white-space: nowrap; }
small { display: block; color: #4a5568; }
footer { margin-top: 14px; text-align: center; }
@media (max-width: 720px) { .pair { grid-template-columns: minmax(0, 1fr); } }
@media print { .table { max-height: none; } }
`;
