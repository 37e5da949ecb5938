// The report's style sheet. Paper always gets the light colours.

export const STYLE = `
:root {
  color-scheme: light;
  --page: #f3f5f9; --card: #fff; --well: #f4f6fa; --line: #dde2eb; --text: #182130; --muted: #5a6678;
  --accent: #2f6be4; --good: #17693c;
  --error: #b8232f; --error-tint: #ffe6e8; --warning: #8a5700; --warning-tint: #fff0c7;
  --mono: ui-monospace, "SF Mono", Menlo, Consolas, "DejaVu Sans Mono", monospace;
}
@media screen and (prefers-color-scheme: dark) {
  :root {
    color-scheme: dark;
    --page: #0f141c; --card: #181f2a; --well: #111722; --line: #2b3545; --text: #e4e9f1; --muted: #9aa7ba;
    --accent: #6b9fff; --good: #74d69c;
    --error: #ff929a; --error-tint: #482027; --warning: #f2c261; --warning-tint: #40331a;
  }
}
.error { --ink: var(--error); --tint: var(--error-tint) }
.warning { --ink: var(--warning); --tint: var(--warning-tint) }

* { box-sizing: border-box; margin: 0; padding: 0 }
html { background: var(--page); -webkit-text-size-adjust: 100%; -webkit-print-color-adjust: exact; print-color-adjust: exact }
body {
  max-width: 68rem; margin: auto; padding: 2rem 1.5rem; color: var(--text); overflow-wrap: anywhere;
  font: 0.9375rem/1.45 system-ui, -apple-system, "Segoe UI", sans-serif; font-variant-numeric: tabular-nums;
}
code, pre, .place, .ranking tbody th { font-family: var(--mono); font-size: 0.8125rem }
ol, ul { list-style: none }
i { display: block }
h1 { color: var(--text); font-size: 1.75rem; letter-spacing: -0.02em }
h2 { font-size: 1.0625rem }
body > header { margin-bottom: 1.25rem; color: var(--muted) }
body > header code { margin-right: 0.5rem; color: var(--text); font-size: 0.875rem }
body > header span { display: inline-block }
footer, .note, section > header p, summary, dt, thead th { color: var(--muted); font-size: 0.8125rem; font-weight: 400 }
footer { margin-top: 1.5rem; text-align: center }

section, aside, .totals { margin-top: 1rem; padding: 1.1rem 1.25rem; border: 1px solid var(--line); border-radius: 0.75rem; background: var(--card) }
section > header { display: flex; flex-wrap: wrap; gap: 0 1rem; align-items: baseline; justify-content: space-between; margin-bottom: 0.6rem }
.note { margin-top: 0.5rem }
.pair { display: grid; grid-template-columns: repeat(2, minmax(0, 1fr)); gap: 0 1rem }
aside { border-color: transparent; background: var(--tint) }
aside strong { color: var(--ink) }
aside li { margin-top: 0.3rem; font-size: 0.8125rem }

.totals { display: flex; flex-wrap: wrap; gap: 0.75rem 1.5rem }
.totals div { flex: 1 0 auto }
.totals dd { color: var(--ink, var(--text)); font-size: 1.75rem; font-weight: 650; line-height: 1.2; letter-spacing: -0.02em }

.chart { position: relative; height: 11rem; margin: 1.5rem 0.75rem 2.25rem 2.9rem; color: var(--muted); font-size: 0.75rem; white-space: nowrap }
.rule { position: absolute; right: 0; left: 0; border-top: 1px solid var(--line) }
.rule span { position: absolute; right: 100%; padding-right: 0.5rem; transform: translateY(-50%) }
.columns { position: relative; display: flex; height: 100% }
.columns div { position: relative; display: flex; flex: 1; align-items: flex-end; justify-content: center; min-width: 0 }
.columns i { width: 78%; min-width: 1px; max-width: 5rem; min-height: 2px; border-radius: 2px 2px 0 0; background: var(--accent) }
.columns div:hover i { background: var(--text) }
.tick { position: absolute; top: 100%; left: 50%; padding-top: 0.4rem; transform: translateX(-50%); background: linear-gradient(var(--muted) 0 0) top / 1px 4px no-repeat }
summary { cursor: pointer; list-style: none }
summary::-webkit-details-marker { display: none }
summary span { color: var(--text); text-decoration: underline dotted; white-space: nowrap }

table { border-collapse: collapse; font-size: 0.8125rem }
th { font-weight: 400; text-align: left }
td, th + th { padding-left: 1rem; text-align: right; white-space: nowrap }
.figures { margin-top: 0.5rem }
.ranking { width: 100% }
.ranking tr > :first-child { width: 100% }
.ranking tbody tr > * { padding-top: 0.5rem; vertical-align: baseline }
.ranking td:last-child { color: var(--muted) }
.ranking i { min-width: 2px; height: 4px; margin-top: 0.15rem; border-radius: 2px; background: var(--accent) }
.ranking .rest > * { color: var(--muted); font-family: inherit }

.findings li { display: grid; grid-template-columns: 20rem minmax(0, 1fr); gap: 0.6rem 2rem; padding: 1rem 0; border-top: 1px solid var(--line) }
.findings li:last-child { padding-bottom: 0 }
.facts { display: flex; flex-wrap: wrap; gap: 0.4rem 0.5rem; align-content: start; align-items: baseline; justify-content: space-between }
h3 { font-size: 0.875rem }
.badge { padding: 0.1rem 0.5rem; border-radius: 1rem; background: var(--tint); color: var(--ink); font-size: 0.75rem }
.count { color: var(--muted); font-size: 0.8125rem }
.count strong { color: var(--text); font-size: 0.9375rem }
.seen { width: 100%; font-size: 0.75rem }
.seen dl { display: flex; gap: 0.5rem; justify-content: space-between }
.seen dt { font-size: inherit }
.seen dl div + div { text-align: right }
.track { margin-top: 0.3rem; border-radius: 3px; background: var(--line) }
.track i { min-width: 6px; height: 6px; border-radius: 3px; background: var(--ink) }
.example { font-size: 0.875rem }
.target { margin-bottom: 0.6rem }
.place { color: var(--muted) }
pre { margin: 0.4rem 0; padding: 0.5rem 0.7rem; border-radius: 0.5rem; background: var(--well); line-height: 1.6; white-space: pre-wrap }
mark { border-bottom: 2px solid var(--ink); background: var(--tint); color: inherit }
.fix strong { color: var(--good) }

@media screen and (max-width: 46rem) {
  body { padding: 1rem 0.625rem }
  section, aside, .totals { margin-top: 0.625rem; padding: 0.875rem }
  .pair, .findings li { grid-template-columns: minmax(0, 1fr) }
  .totals { display: grid; grid-template-columns: 1fr 1fr }
  .totals div:first-child { grid-column: 1 / -1 }
  .targets tr > :last-child { display: none }
  .totals dd { font-size: 1.375rem }
  .chart { height: 9rem }
  .minor { display: none }
  td, th + th { padding-left: 0.6rem }
}
@page { margin: 14mm }
@media print {
  html { background: none; font-size: 13px }
  body { max-width: none; padding: 0 }
  section { padding: 0.75rem 0; border-width: 1px 0 0; border-radius: 0 }
  .pair { gap: 0 2rem }
  .pair, .chart, .totals, tr, .findings li { break-inside: avoid }
  section > header { break-after: avoid }
  summary span { display: none }
}
@media (forced-colors: active) { i { forced-color-adjust: none } }
`;
