/** Curves with error bands. */
import { type Axis, drawAxes, locate } from "./axes.ts";
import { cropLine, cropPolygon, isInside, type Point } from "./crop.ts";
import { drawMarkers, type Shape } from "./markers.ts";
import { drawMarks, type Mark } from "./marks.ts";
import {
  ALARM,
  type Box,
  element,
  pixels,
  polyline,
  stroke,
  text,
  textWidth,
  wrap,
} from "./svg.ts";

export type { Mark };

/** Okabe and Ito's colours, which readers with any colour vision can tell apart. */
export const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222"];

export const DASHES = { solid: undefined, dashed: "6 4", dotted: "1.5 2.5", chained: "9 3 2 3" };

/** In pixels: a legend's piece of line, that with the space after it, and the space between entries. */
const SAMPLE = { line: 26, room: 31, gap: 12 };

export interface LineStyle {
  /** Its name in the legend. Curves without one are left out of it. */
  label?: string;
  colour: string;
  dash?: keyof typeof DASHES;
  /** In pixels. 1.5, unless given. */
  thickness?: number;
  /** "only" leaves out the line. */
  markers?: boolean | "only";
  /** A dot, unless given. */
  shape?: Shape;
  /** Whether the markers and their bars are to be slight. */
  small?: boolean;
}

export interface Curve extends LineStyle {
  x: ArrayLike<number>;
  /** NaN leaves a gap. */
  y: ArrayLike<number>;
  /** Drawn as a band, or as bars where the curve has `markers`. NaN leaves a gap. */
  stderr?: ArrayLike<number>;
  /** Which points to cross out. */
  crossed?: boolean[];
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
  const traces = curves.map((curve) => {
    const drawn = runs(curve.y.length, (i) => y.log ? curve.y[i] > 0 : Number.isFinite(curve.y[i]))
      .map((run) => run.map((i) => point(curve, i)));
    const dots = drawn.filter((run) => curve.markers || run.length === 1).flat();
    return {
      dots: dots.filter((at) => isInside(inside, at)),
      lines: curve.markers === "only" ? [] : drawn.flatMap((run) => cropLine(inside, run)),
    };
  });
  const lines = traces.map(({ lines, dots }, i) =>
    (lines.length ? line(lines.map(polyline).join(""), curves[i]) : "") +
    drawMarkers(dots, curves[i])
  );
  const crosses = curves.flatMap((curve) =>
    (curve.crossed ?? []).map((isCrossed, i) =>
      isCrossed && Number.isFinite(curve.y[i])
        ? `M${point(curve, i).map(pixels).join(" ")}m-5 -5l10 10m0 -10l-10 10`
        : ""
    )
  ).join("");
  const verticals = drawMarks(
    box,
    marks.map((mark) => ({ ...mark, at: locate(box, x, y, [mark.at, y.range[0]])[0] })),
    marks.length === 0 ? [] : [
      ...traces.flatMap(({ lines, dots }) => [...lines, ...dots.map((at) => [at])]),
      ...curves.flatMap((curve) =>
        Array.from(curve.y, (_, i) => i).filter((i) =>
          Number.isFinite(curve.y[i] + curve.stderr?.[i]!)
        )
          .map((i) => [point(curve, i, -1), point(curve, i, 1)])
      ),
    ],
  );
  return [verticals, ...errors, ...lines].join("") + drawAxes(box, x, y) +
    (crosses && stroke(crosses, ALARM, { "stroke-width": 2 }));
}

/** The labelled styles in centred rows, from the top of the box down, and the height they take. */
export function drawLegend(
  { x, y, width }: Omit<Box, "height">,
  styles: LineStyle[],
): { svg: string; height: number } {
  const entries = styles.filter(({ label }) => label).map((style) => {
    const lines = wrap(style.label!, width - SAMPLE.room, 11);
    const span = SAMPLE.room + SAMPLE.gap + Math.max(...lines.map((one) => textWidth(one, 11)));
    return { style, lines, span };
  });
  const total = (row: typeof entries) => row.reduce((sum, { span }) => sum + span, 0);
  const filled = (most: number) => {
    const rows: (typeof entries)[] = [];
    for (const entry of entries) {
      if (rows.length && total([...rows.at(-1)!, entry]) <= most) rows.at(-1)!.push(entry);
      else rows.push([entry]);
    }
    return rows;
  };
  // The rows are evened out, so that the last is not left with one entry.
  let most = width + SAMPLE.gap;
  while (most > 0 && filled(most - 10).length === filled(most).length) most -= 10;
  let [svg, height] = ["", 0];
  for (const row of filled(most)) {
    const middle = y + 9 + height;
    row.forEach(({ style, lines }, i) => {
      const left = x + Math.max(0, width - total(row) + SAMPLE.gap) / 2 + total(row.slice(0, i));
      const ends: Point[] = [[left, middle], [left + SAMPLE.line, middle]];
      svg += (style.markers === "only" ? "" : line(polyline(ends), style)) +
        drawMarkers(style.markers ? [[left + SAMPLE.line / 2, middle]] : [], style) +
        lines.map((one, n) => text(left + SAMPLE.room, middle + 4 + 14 * n, one, { size: 11 }))
          .join("");
    });
    height += 2 + 14 * Math.max(...row.map(({ lines }) => lines.length));
  }
  return { svg, height: height + 6 };
}

function line(d: string, { colour, dash = "solid", thickness = 1.5 }: LineStyle): string {
  return stroke(d, colour, {
    "stroke-width": thickness,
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
