/** The report's style sheet. */
export const STYLE = `
:root { color-scheme: light; }
body { font: 15px/1.45 system-ui, sans-serif; color: #222; background: #fff; max-width: 980px;
  margin: 0 auto; padding: 16px 20px 60px; overflow-wrap: anywhere; }
h1 { margin: 0.3em 0; font-size: 1.6em; }
#overview h2 { margin-top: 0.8em; }
p, figcaption, .results, dd { max-width: 46em; }
.results { padding-left: 1.3em; }
dt { font-weight: 600; }
dd { margin: 0 0 0.5em; }
h2 { margin: 2em 0 0.6em; border-bottom: 1px solid #ccc; }
h3 { margin: 1.2em 0 0.3em; font-size: 1em; }
a { color: #0062a0; }
nav a, nav strong, .files a { display: inline-block; margin-right: 0.7em; padding: 3px 0; }
.files, .note { font-size: 13px; }
.note, small { color: #555; }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { text-align: left; vertical-align: top; padding: 3px 16px 3px 0; border-top: 1px solid #e4e4e4; }
tbody th { font-weight: normal; color: #555; }
#claims tbody th { color: inherit; }
#claims td:not(:nth-child(4)), #claims thead th { white-space: nowrap; }
.why { margin: 1em 0; padding-left: 12px; border-left: 3px solid #ccc; }
.why:target { border-color: #0062a0; }
.why p { margin: 0.3em 0; }
small { display: block; }
.verdict { padding: 1px 7px; border-radius: 9px; background: #eee; font-weight: normal;
  white-space: nowrap; }
.held { background: #d3eedd; }
.failed { background: #f9d5cc; }
.warnings { background: #fff6df; border-left: 3px solid #e69f00; padding: 6px 10px 6px 28px; }
.wrong { background: #b00020; color: #fff; margin: 1em 0; padding: 8px 12px; print-color-adjust: exact; }
.wrong ul { margin: 0; padding-left: 18px; }
.wrong a { color: inherit; }
.study:has([data-point]:not([hidden]) > .wrong) canvas { outline: 3px solid #b00020;
  outline-offset: -1px; }
figure { margin: 1.5em 0; }
figcaption { margin-bottom: 0.5em; }
.point { margin: 0.5em 0; font-weight: 600; }
img { display: block; max-width: 100%; }
.controls { display: flex; flex-wrap: wrap; gap: 6px 18px; margin: 12px 0; }
label { max-width: 100%; }
select { font: inherit; max-width: 100%; padding: 3px; text-overflow: ellipsis; }
.plots { display: flex; flex-wrap: wrap; gap: 0 20px; }
.plots div { position: relative; width: 460px; max-width: 100%; }
.plots i { position: absolute; width: 10px; height: 10px; margin: -7px; border: 2px solid #d55e00;
  border-radius: 50%; pointer-events: none; }
canvas { display: block; width: 100%; cursor: crosshair; }
output { width: 100%; min-height: 3em; padding: 4px 8px; background: #f4f4f4;
  font-variant-numeric: tabular-nums; }
.columns { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(380px, 100%), 1fr)); gap: 0 30px; }
summary { cursor: pointer; margin-top: 0.6em; }
th, td { overflow-wrap: break-word; }
#provenance :is(th, td), .columns td:only-of-type { overflow-wrap: anywhere; }
.columns td:only-of-type { min-width: 8em; }
@media (min-width: 1000px) { output { order: 1; min-height: 1.5em; } }
@media (max-width: 700px) {
  body { padding: 8px 12px 40px; }
  th, td { padding-right: 8px; }
  .wide, .wide tbody { display: block; }
  .wide thead { display: none; }
  .wide tr { display: grid; grid-template-columns: repeat(auto-fit, minmax(104px, 1fr)); gap: 0 8px;
    padding: 4px 0; border-top: 1px solid #e4e4e4; }
  #claims .wide tr { grid-template-columns: 1fr 1fr; }
  #claims .wide td:nth-child(n) { white-space: normal; }
  .wide :is(th, td) { border: 0; padding: 1px 0; overflow-wrap: anywhere; }
  .wide tbody th { grid-column: 1 / -1; color: inherit; font-weight: 600; }
  .wide th small { font-weight: normal; }
  .wide td::before { content: attr(data-label); display: block; font-size: 12px; color: #555; }
}
`;
