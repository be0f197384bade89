export const colours = { main: "#1f5fa8", best: "#b4480f", quiet: "#5d6672", faint: "#9aa3ad" };

export const style = `
* { box-sizing: border-box; }
body { margin: 0; color: #1b1f24; background: #fff; font: 16px/1.55 system-ui, sans-serif; overflow-wrap: break-word; }
main { max-width: 728px; margin: 0 auto; padding: 40px 24px 56px; }
h1 { margin: 6px 0 12px; font-size: 1.85rem; line-height: 1.2; }
h2 { margin: 40px 0 12px; padding-top: 16px; border-top: 1px solid #d9dee4; font-size: 1.2rem; }
h3 { margin: 20px 0 0; font-size: 1rem; }
h3 + p { margin-top: 4px; }
header p { margin: 0; font-size: 1.1rem; }
header .question, footer, figcaption { color: ${colours.quiet}; font-size: 0.9rem; }
footer { margin-top: 32px; }
aside { margin: 20px 0; padding: 12px 16px; border-left: 4px solid #d08b00; background: #fff7e3; }
aside ul { margin: 4px 0 0; padding-left: 20px; }
summary { cursor: pointer; color: ${colours.main}; }
pre { padding: 12px 16px; background: #f3f5f7; font-size: 0.9rem; white-space: pre-wrap; overflow-wrap: anywhere; }
pre span { display: inline-block; }
code { padding: 0 3px; background: #f3f5f7; font-size: 0.9em; }
.table { margin: 20px 0; overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 6px 16px 6px 0; border-bottom: 1px solid #e8ebef; text-align: left; vertical-align: top; }
td.short { white-space: nowrap; }
th { font-weight: 400; }
thead th { color: ${colours.quiet}; font-size: 0.85rem; border-bottom-color: #9aa3ad; }
th.group { font-weight: 600; }
th.indented { padding-left: 16px; }
figure { margin: 28px 0; break-inside: avoid; }
figure h3 { margin-bottom: 8px; }
figure svg { display: block; width: 100%; height: auto; font-size: 12px; }
figcaption { margin-top: 8px; }
.axis { margin: 0; color: ${colours.quiet}; font-size: 0.85rem; }
.axis.across { text-align: right; }
small { color: ${colours.quiet}; }
.bars { display: grid; grid-template-columns: fit-content(30%) 1fr auto; gap: 3px 10px; align-items: center; font-size: 0.9rem; }
.bars p { grid-column: 1 / -1; margin: 8px 0 0; font-size: 1rem; }
.bars span { min-width: 0; font-variant-numeric: tabular-nums; }
.track { position: relative; height: 16px; background: #f3f5f7; print-color-adjust: exact; }
.track i, .track b { position: absolute; top: 0; bottom: 0; }
.track i { min-width: 1px; background: ${colours.faint}; }
.track i.main { background: ${colours.main}; }
.track b { margin: -3px -1px; border-left: 2px dashed ${colours.best}; }
.narrow { display: none; }
@media (max-width: 520px) {
  main { padding: 24px 16px 40px; }
  h1 { font-size: 1.45rem; }
  table { font-size: 0.9rem; }
  th, td { padding-right: 10px; }
  th:last-child, td:last-child { padding-right: 0; }
  .error { display: block; color: ${colours.quiet}; font-size: smaller; }
  .wide { display: none; }
  .narrow { display: block; }
}
`;
