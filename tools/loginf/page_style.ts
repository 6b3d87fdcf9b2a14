/** The style sheet of `-o_html`. */
export const PAGE_STYLE = `
:root {
  color-scheme: light dark;
  --page: #f6f7f9; --card: #fff; --line: #dde1e7; --ink: #1a2230; --quiet: #5b6675;
  --number: #2563c9; --string: #0b7a6b; --address: #8246c9; --warning: #9a4a00;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #11151b; --card: #1a2029; --line: #2d3643; --ink: #e5e9f0; --quiet: #9aa6b6;
    --number: #6fa8ff; --string: #45c4b0; --address: #bd95f5; --warning: #f2b266;
  }
}
* { box-sizing: border-box; margin: 0; padding: 0; min-width: 0; }
body {
  max-width: 76rem; margin: auto; padding: 1.75rem clamp(.75rem, 3vw, 2rem);
  background: var(--page); color: var(--ink);
  font: 15px/1.45 system-ui, sans-serif; font-variant-numeric: tabular-nums;
  overflow-wrap: anywhere;
}
code { font: .87rem/1.5 ui-monospace, Menlo, Consolas, monospace; }
h1 { font-size: 1.5rem; line-height: 1.25; }
h2 { font-size: 1.05rem; }
h3, dt, small, footer, .axis { color: var(--quiet); font-size: .8rem; font-weight: 400; }
h3 { margin-bottom: .3rem; }
header { margin-bottom: .9rem; }
footer { margin-top: 1rem; }
.warning { color: var(--warning); font-size: .87rem; }
.totals { display: flex; flex-wrap: wrap; gap: .5rem 2.25rem; margin: .75rem 0 .4rem; }
.totals dd { font-size: 1.15rem; font-weight: 600; }
pre, main { background: var(--card); border: 1px solid var(--line); border-radius: 8px; }
pre { margin-bottom: 1rem; padding: .7rem 1rem; white-space: pre-wrap; user-select: all; }
pre span { display: inline-block; max-width: 100%; }
section {
  --accent: var(--number);
  display: grid; grid-template-columns: 6fr 5fr 6fr; gap: .9rem 2.25rem; padding: .9rem 1rem;
  break-inside: avoid;
}
section + section { border-top: 1px solid var(--line); }
.string { --accent: var(--string); }
.address { --accent: var(--address); }
.name { display: flex; flex-wrap: wrap; align-items: baseline; gap: 0 .55rem; margin-bottom: .3rem; }
.type {
  padding: 0 .5rem; border-radius: 1rem; font-size: .78rem; font-weight: 600;
  color: var(--accent); background: color-mix(in srgb, var(--accent) 12%, transparent);
}
section dl { display: grid; grid-template-columns: 3.75rem 1fr; align-items: baseline; }
section dd { font-size: .9rem; }
.bars { display: flex; gap: 2px; height: 4rem; border-bottom: 1px solid var(--quiet); }
.bars span { flex: 1; display: flex; align-items: end; justify-content: center; }
.bars span:hover { background: var(--line); }
.bars i { width: 100%; max-width: 2.5rem; background: var(--accent); border-radius: 2px 2px 0 0; }
.axis { display: flex; justify-content: space-between; gap: 1rem; }
li {
  display: flex; justify-content: space-between; align-items: baseline; gap: .75rem;
  margin-bottom: 2px; padding: 0 .35rem; border-radius: 3px;
  background: linear-gradient(
    to right, color-mix(in srgb, var(--accent) 20%, transparent) var(--share, 0%), transparent 0
  );
}
li code { overflow: hidden; white-space: pre; text-overflow: ellipsis; unicode-bidi: isolate; }
li small { flex: none; }
@media (max-width: 56rem) {
  section { grid-template-columns: 1fr 1fr; gap: .9rem 1.5rem; }
  section > :first-child { grid-column: 1 / -1; }
}
@media (max-width: 32rem) {
  section { grid-template-columns: 1fr; }
  .totals { column-gap: 1.25rem; }
}
`;
