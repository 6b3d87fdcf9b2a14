/** The style sheet of the pages with charts. The script reads the colours too, and needs them in hex. */
export const PAGE_STYLE = `
:root {
  color-scheme: light dark;
  --page: #f6f7f9; --card: #fff; --line: #e2e6ec; --ink: #1a2230; --quiet: #5b6675;
  --warning: #9a4a00;
  --tone0: #2563c9; --tone1: #d9730d; --tone2: #0b8a78; --tone3: #8246c9; --tone4: #d13b4f;
  --tone5: #6b7686;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #11151b; --card: #1a2029; --line: #2d3643; --ink: #e5e9f0; --quiet: #9aa6b6;
    --warning: #f2b266;
    --tone0: #6fa8ff; --tone1: #f5a451; --tone2: #45c4b0; --tone3: #bd95f5; --tone4: #ff8592;
    --tone5: #a3aebd;
  }
}
* { box-sizing: border-box; margin: 0; padding: 0; min-width: 0; print-color-adjust: exact; }
body {
  max-width: 76rem; margin: auto; padding: 1.75rem clamp(.75rem, 3vw, 2rem);
  background: var(--page); color: var(--ink);
  font: 14px/1.45 system-ui, sans-serif; font-variant-numeric: tabular-nums;
}
code { font: .92em ui-monospace, Menlo, Consolas, monospace; }
h1 { font-size: 1.5rem; line-height: 1.25; }
h2 { margin-bottom: .5rem; font-size: .95rem; font-weight: 600; }
h1, h2, header p { overflow-wrap: anywhere; }
header { margin-bottom: 1rem; }
header p, .note, small, dt, thead th { color: var(--quiet); }
header p { margin-top: .2rem; }
.note, small, thead th { font-size: .78rem; font-weight: 400; }
section .note { margin-top: .4rem; }
.warning { color: var(--warning); }
main { display: grid; grid-template-columns: 1fr 1fr; gap: .9rem; }
.wide { grid-column: 1 / -1; }
section, .totals div {
  padding: .8rem 1rem; background: var(--card); border: 1px solid var(--line); border-radius: 10px;
  break-inside: avoid;
}
.totals { display: grid; grid-template-columns: repeat(auto-fit, minmax(8.5rem, 1fr)); gap: .9rem; }
.totals dd { font-size: 1.5rem; font-weight: 650; line-height: 1.3; }
.totals small { display: block; overflow-wrap: anywhere; }

.bars { width: 100%; border-spacing: 0 3px; }
.bars tbody th {
  width: 100%; max-width: 0; padding: .15rem .45rem; border-radius: 4px;
  overflow: hidden; white-space: pre; text-overflow: ellipsis; text-align: left; font-weight: 400;
  background: linear-gradient(
    to right, color-mix(in srgb, var(--tone) 26%, transparent) max(var(--share), 1px), transparent 0
  );
}
.bars .negative { --tone: var(--tone4); }
.bars i { color: var(--quiet); }
.bars td, .bars thead th { padding-left: .9rem; text-align: right; white-space: nowrap; }
.bars td + td { color: var(--quiet); }

.scroll { max-height: 80vh; overflow: auto; }
.rows { border-spacing: 0; min-width: min(100%, 24rem); }
.rows th, .rows td {
  padding: .25rem .75rem; border-bottom: 1px solid var(--line); text-align: left; white-space: pre;
}
.rows th { position: sticky; top: 0; background: var(--card); font-weight: 600; }
.rows .number { text-align: right; }

.funnel li { display: grid; grid-template-columns: minmax(9rem, 2fr) 4fr 7rem; gap: 0 .75rem; align-items: center; }
.funnel bdi { overflow-wrap: anywhere; }
.funnel span, .onward { text-align: right; }
.stage { display: flex; justify-content: center; align-self: stretch; min-height: 2.4rem; }
.stage i { min-width: 1px; background: var(--tone0); border-radius: 3px; }
.neck {
  grid-column: 2; height: 1.9rem; background: color-mix(in srgb, var(--tone0) 22%, transparent);
  clip-path: polygon(var(--from) 0, calc(100% - var(--from)) 0, calc(100% - var(--to)) 100%, var(--to) 100%);
}

.cohorts { border-spacing: 2px; white-space: nowrap; text-align: center; }
.cohorts th, .cohorts td { padding: .3rem .55rem; }
.cohorts tr > :first-child {
  position: sticky; left: 0; padding-left: 0; background: var(--card); text-align: left; font-weight: 400;
}
.cohorts tr > :nth-child(2) { text-align: right; }
.heat {
  width: 5rem; min-width: 3.4rem; border-radius: 3px; font-size: .82rem;
  background: color-mix(in srgb, var(--tone0) calc(5% + .55 * var(--depth)), transparent);
}

.chart .uplot { font: inherit; }
.chart .u-legend { font-size: .8rem; text-align: left; }
.chart .u-legend th { font-weight: 400; color: var(--quiet); overflow-wrap: anywhere; }
.chart .u-legend .u-series > * { padding: 2px 3px; }
.chart .u-legend .u-marker { width: .7em; height: .7em; border-radius: 50%; border-width: .35em !important; }
.chart .u-legend tr:first-child th { display: none; }
.chart:not(:hover) .u-legend :is(tr:first-child, .u-value), .chart .u-cursor-y { display: none; }
.chart:not(:hover) .u-legend th::after { content: none; }
.chart .u-select { background: color-mix(in srgb, var(--ink) 10%, transparent); }

@media (max-width: 50rem) {
  main { grid-template-columns: 1fr; }
}
@media (max-width: 32rem) {
  section, .totals div { padding: .7rem; }
  .bars td, .bars thead th { padding-left: .55rem; }
  .bars tr > :nth-child(4) { display: none; }
  .funnel li { grid-template-columns: 1fr 1.2fr 4rem; gap: 0 .5rem; }
  .funnel span small { display: block; }
}
`;
