/** Curves with error bands. */
import { type Axis, drawAxes, locate } from "./axes.ts";
import { cropLine, cropPolygon, isInside, type Point } from "./crop.ts";
import { ALARM, type Box, element, pixels, polyline, stroke, text, textWidth } from "./svg.ts";

/** Okabe and Ito's colours, which readers with any colour vision can tell apart. */
export const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222"];

export const DASHES = { solid: undefined, dashed: "6 3", dotted: "1.5 2.5" };

export interface LineStyle {
  /** Its name in the legend. Curves without one are left out of it. */
  label?: string;
  colour: string;
  dash?: keyof typeof DASHES;
}

export interface Curve extends LineStyle {
  x: ArrayLike<number>;
  /** NaN leaves a gap. */
  y: ArrayLike<number>;
  /** Drawn as a band, or as bars where the curve has `markers`. NaN leaves a gap. */
  stderr?: ArrayLike<number>;
  /** "only" leaves out the line. */
  markers?: boolean | "only";
  /** Whether the markers and their bars are to be slight. */
  small?: boolean;
  /** Which points to cross out. */
  crossed?: boolean[];
}

/** A vertical line, named at its top, on the given side of it. */
export interface Mark {
  at: number;
  label: string;
  side: "left" | "right";
}

export interface LineChart {
  x: Axis;
  y: Axis;
  curves: Curve[];
  marks?: Mark[];
}

/** All that a range must hold to show the curves with their errors. */
export function curveExtent(curves: Curve[]): number[] {
  return curves.flatMap(({ y, stderr }) =>
    Array.from(y).flatMap((value, i) => [value - (stderr?.[i] || 0), value + (stderr?.[i] || 0)])
  );
}

export function drawLineChart(box: Box, { x, y, curves, marks = [] }: LineChart): string {
  const point = (curve: Curve, i: number, errors = 0) =>
    locate(box, x, y, [curve.x[i], curve.y[i] + (errors && errors * curve.stderr![i])]);
  const inside = { ...box, x: box.x - 3, width: box.width + 6 };
  const cropped = (points: Point[]) => cropLine(inside, points).map(polyline).join("");
  const errors = curves.map((curve) => {
    const known = runs(
      curve.y.length,
      (i) => Number.isFinite(curve.y[i]) && curve.stderr?.[i]! > 0,
    );
    if (known.length === 0) return "";
    if (curve.markers) {
      const bars = known.flat().map((i) => cropped([point(curve, i, -1), point(curve, i, 1)])).join(
        "",
      );
      return bars && stroke(bars, curve.colour, curve.small ? { "stroke-width": 0.5 } : {});
    }
    const d = known.map((run) =>
      cropPolygon(inside, [
        ...run.map((i) => point(curve, i, 1)),
        ...run.toReversed().map((i) => point(curve, i, -1)),
      ])
    ).filter(({ length }) => length > 0).map((corners) => `${polyline(corners)}Z`).join("");
    return d && element("path", { d, fill: curve.colour, "fill-opacity": 0.22 });
  });
  const lines = curves.map((curve) => {
    const drawn = runs(curve.y.length, (i) => y.log ? curve.y[i] > 0 : Number.isFinite(curve.y[i]));
    const dots = drawn.filter((run) => curve.markers || run.length === 1).flat()
      .map((i) => point(curve, i)).filter((at) => isInside(inside, at))
      .map((at) => `M${at.map(pixels).join(" ")}h0.01`).join("");
    const d = drawn.map((run) => cropped(run.map((i) => point(curve, i)))).join("");
    return (d && curve.markers !== "only" ? line(d, curve) : "") +
      (dots &&
        stroke(dots, curve.colour, {
          "stroke-width": curve.small ? 3.2 : 5,
          "stroke-linecap": "round",
        }));
  });
  const crosses = curves.flatMap((curve) =>
    (curve.crossed ?? []).map((isCrossed, i) =>
      isCrossed && Number.isFinite(curve.y[i])
        ? `M${point(curve, i).map(pixels).join(" ")}m-5 -5l10 10m0 -10l-10 10`
        : ""
    )
  ).join("");
  const verticals = marks.map(({ at, label, side }) => {
    const [left] = locate(box, x, y, [at, y.range[0]]);
    const d = polyline([[left, box.y], [left, box.y + box.height]]);
    return stroke(d, "#999", { "stroke-dasharray": "3 3" }) +
      text(left + (side === "left" ? -4 : 11), box.y + 5, label, {
        anchor: "end",
        vertical: true,
        size: 10,
        colour: "#555",
      });
  });
  return [...verticals, ...errors, ...lines].join("") + drawAxes(box, x, y) +
    (crosses && stroke(crosses, ALARM, { "stroke-width": 2 }));
}

/** The labelled styles in centred rows, from the top of the box down, and the height they take. */
export function drawLegend(
  { x, y, width }: Omit<Box, "height">,
  styles: LineStyle[],
): { svg: string; height: number } {
  const span = ({ label }: LineStyle) => 44 + textWidth(label!, 11);
  const total = (row: LineStyle[]) => row.reduce((sum, style) => sum + span(style), 0);
  const rows: LineStyle[][] = [];
  for (const style of styles.filter(({ label }) => label)) {
    if (rows.length && total([...rows.at(-1)!, style]) <= width) rows.at(-1)!.push(style);
    else rows.push([style]);
  }
  const svg = rows.flatMap((row, r) =>
    row.map((style, i) => {
      const left = x + Math.max(0, width - total(row) + 14) / 2 + total(row.slice(0, i));
      const middle = y + 9 + 17 * r;
      return line(polyline([[left, middle], [left + 24, middle]]), style) +
        text(left + 29, middle + 4, style.label!, { size: 11 });
    })
  ).join("");
  return { svg, height: 17 * rows.length + 6 };
}

function line(d: string, { colour, dash = "solid" }: LineStyle): string {
  return stroke(d, colour, {
    "stroke-width": 1.5,
    "stroke-linejoin": "round",
    "stroke-dasharray": DASHES[dash],
  });
}

/** The stretches of consecutive indices that pass a test. */
function runs(count: number, passes: (index: number) => boolean): number[][] {
  const found: number[][] = [];
  for (let i = 0; i < count; i++) {
    if (!passes(i)) continue;
    if (found.at(-1)?.at(-1) === i - 1) found.at(-1)!.push(i);
    else found.push([i]);
  }
  return found;
}
