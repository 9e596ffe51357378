/** Charts in rows and columns, under one legend. */
import { type Axis, leftMargin, paddedRange } from "./axes.ts";
import type { Drawing } from "./figure.ts";
import { drawLegend, drawLineChart, type LineChart, type LineStyle } from "./line_chart.ts";
import { type Box, text, TITLE, WIDTH } from "./svg.ts";

export interface Panel extends LineChart {
  /** Written above it, after its letter. */
  name?: string;
  /** Its row's height, as a share of the usual one. */
  tall?: number;
  /** Draws what lies under its curves. */
  backdrop?: (box: Box) => string;
}

/** The room for a panel's letter, for the x axis's words, and for half of its last number. */
const [ABOVE, BELOW, RIGHT] = [18, 42, 14];
/** A panel's height over its width, and the most pixels that it is high alone and among others. */
const [SHAPE, TALLEST] = [0.72, { alone: 330, among: 240 }];

/** The least share of a common scale that a panel must reach. */
const FAINTEST = 0.2;

/** "(a)" for the first. */
export const panelLetter = (index: number): string => `(${String.fromCharCode(97 + index % 26)})`;

/**
 * The panels on one upright scale. One that would fill too little of it to be read keeps its own,
 * and `note` then says so, for the caption.
 */
export function onOneScale(panels: Panel[]): { panels: Panel[]; note: string } {
  const topOf = ({ y }: Panel) => y.range[1];
  const top = Math.max(...panels.map(topOf));
  const alike = panels.filter((one) => one.y.log || topOf(one) >= FAINTEST * top);
  const lowest = Math.min(...alike.map(({ y }) => y.range[0]));
  // A narrow range's margin is too slight for the common one.
  const isPadded = alike.length > 1 && !alike[0].y.log && lowest !== 0;
  const range: Axis["range"] = isPadded ? paddedRange([lowest, top]) : [lowest, top];
  return {
    panels: panels.map((one) => alike.includes(one) ? { ...one, y: { ...one.y, range } } : one),
    note: alike.length < panels.length ? "Fainter panels have scales of their own." : "",
  };
}

/**
 * Several panels are lettered, row by row. Their frames line up. Panels side by side take the whole
 * {@link WIDTH}, whatever is asked for.
 */
export function drawCharts(asked: number, styles: LineStyle[], rows: Panel[][]): Drawing {
  const panels = rows.flat();
  const width = rows.some(({ length }) => length > 1) ? WIDTH : asked;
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
      content.push(heading && text(box.x, top - 6, heading));
      content.push((panel.backdrop?.(box) ?? "") + drawLineChart(box, panel));
    });
    top += height + (row.some(({ x }) => x.label) ? BELOW : 6);
  }
  return { width, height: top, content };
}
