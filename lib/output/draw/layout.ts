/** Charts in rows and columns, under one legend. */
import { leftMargin } from "./axes.ts";
import type { Drawing } from "./figure.ts";
import { drawLegend, drawLineChart, type LineChart, type LineStyle } from "./line_chart.ts";
import { text, TITLE } from "./svg.ts";

export interface Panel extends LineChart {
  /** Written above it, after its letter. */
  name?: string;
  /** Its row's height, as a share of the usual one. */
  tall?: number;
}

/** The room for a panel's letter, for the x axis's words, and for half of its last number. */
const [ABOVE, BELOW, RIGHT] = [18, 42, 14];
/** A panel's height over its width, and the most pixels that it is high alone and among others. */
const [SHAPE, TALLEST] = [0.72, { alone: 330, among: 240 }];

/** "(a)" for the first. */
export const panelLetter = (index: number): string => `(${String.fromCharCode(97 + index % 26)})`;

/** Several panels are lettered, row by row. Their frames line up. */
export function drawCharts(width: number, styles: LineStyle[], rows: Panel[][]): Drawing {
  const panels = rows.flat();
  const span = width / Math.max(1, ...rows.map(({ length }) => length));
  const tallest = panels.length > 1 ? TALLEST.among : TALLEST.alone;
  const usual = Math.round(Math.min(tallest, SHAPE * (span - 70)));
  const heightOf = ({ tall = 1 }: Panel) => Math.round(tall * usual);
  const left = Math.ceil(Math.max(0, ...panels.map((one) => leftMargin(one.y, heightOf(one))))) + 4;
  const legend = drawLegend({ x: 6, y: TITLE + 2, width: width - 12 }, styles);
  const content = [legend.svg];
  let top = TITLE + 2 + legend.height;
  for (const row of rows) {
    if (panels.length > 1 || row[0].name) top += ABOVE;
    const height = Math.max(...row.map(heightOf));
    row.forEach((panel, column) => {
      const box = { x: left + span * column, y: top, width: span - left - RIGHT, height };
      const letter = panels.length > 1 ? panelLetter(panels.indexOf(panel)) : "";
      const heading = `${letter} ${panel.name ?? ""}`.trim();
      content.push(heading && text(box.x, top - 6, heading), drawLineChart(box, panel));
    });
    top += height + (row.some(({ x }) => x.label) ? BELOW : 6);
  }
  return { width, height: top, content };
}
