/** Maps of |E|² for p and s incidence, with the surface drawn in. */
import type {
  Fields,
  HorizontalFields,
  InterfaceFields,
  NearField,
  VerticalFields,
} from "../../methods/fields/near_field.ts";
import { figureUnit, showLength } from "../common/numbers.ts";
import { type Axis, drawAxes, fitRange, locate, paddedRange } from "../draw/axes.ts";
import { contour } from "../draw/contour.ts";
import type { Drawing } from "../draw/figure.ts";
import { drawCharts, type Panel, panelLetter } from "../draw/layout.ts";
import { nthStyle } from "../figures/curve_styles.ts";
import { type ColourScale, drawColourBar, drawRaster } from "../draw/raster.ts";
import { clipped, element, INK, polyline, stroke, text } from "../draw/svg.ts";
import { INCIDENT } from "../common/side.ts";

/** `note` is for the caption. */
export interface FieldDrawing extends Drawing {
  title: string;
  note: string;
}

const LABEL = "|E|²/|E₀|²";
/** The longer side of a map, and the room that a row of maps takes besides. */
const [SIDE, AROUND] = [250, 68];
const OUTLINE = { "stroke-width": 0.9 };
/** Curves of more points than this are drawn thin, so that their fringes do not run together. */
const MOST_THICK = 400;

/** For p and for s incidence. */
export function intensitiesOf({ E }: Fields): Float64Array[] {
  const [width, count] = [6, E.length / 12];
  return INCIDENT.map((_, from) =>
    Float64Array.from({ length: count }, (_, point) => {
      const at = width * (from * count + point);
      return E.subarray(at, at + width).reduce((sum, part) => sum + part * part, 0);
    })
  );
}

export const largest = (values: Float64Array): number => values.reduce((a, b) => Math.max(a, b));

function scaleOf(intensities: Float64Array[]): ColourScale {
  return { label: LABEL, range: fitRange([0, ...intensities.map(largest)]) };
}

/** An axis of evenly spaced points, each in the middle of its cell. */
function axisOf(name: string, points: Float64Array, [unit, size]: readonly [string, number]): Axis {
  const half = (points[1] - points[0]) / 2;
  return {
    label: `${name} (${unit})`,
    range: [(points[0] - half) / size, (points.at(-1)! + half) / size],
  };
}

/** Rows of two maps over the period, each row with a colour scale of its own, under the zeros of `levels`. */
function planeMaps(
  { x1, x2 }: NearField,
  rows: [name: string, fields: Fields][],
  levels: Float64Array[],
) {
  const sides = [x1, x2].map((axis) => axis.length * axis[1]);
  const unit = figureUnit(Math.max(...sides));
  const [width, height] = sides.map((side) => SIDE * Math.max(side / Math.max(...sides), 0.3));
  const content = rows.flatMap(([name, fields], row) => {
    const [intensities, y] = [intensitiesOf(fields), 54 + row * (height + AROUND)];
    const scale = scaleOf(intensities);
    const maps = intensities.flatMap((values, from) => {
      const box = { x: 70 + from * (SIDE + 40), y, width, height };
      return [
        text(box.x, y - 6, `${panelLetter(2 * row + from)} ${INCIDENT[from]} incident${name}`),
        drawRaster(box, { columns: x1.length, rows: x2.length, values }, scale),
        ...levels.map((values) => contour(box, { columns: x1.length, rows: x2.length, values }))
          .filter(Boolean).map((d) =>
            stroke(d, "#fff", { "stroke-width": 0.6, "stroke-linecap": "round" })
          ),
        drawAxes(box, axisOf("x₁", x1, unit), {
          ...axisOf("x₂", x2, unit),
          ...from > 0 && { label: "" },
        }),
      ];
    });
    return [...maps, drawColourBar({ x: 2 * SIDE + 130, y, width: 12, height }, scale)];
  });
  return { content, height: 30 + rows.length * (height + AROUND) };
}

/** The same for a profile, as curves, over its heights. */
function lineCharts(
  { x1 }: NearField,
  rows: [name: string, fields: Fields][],
  width: number,
  heights?: Float64Array,
): Drawing {
  const unit = figureUnit(x1.at(-1)!);
  const [x, along] = [axisOf("x₁", x1, unit), x1.map((one) => one / unit[1])];
  const thickness = x1.length > MOST_THICK ? 0.6 : 1.5;
  const styles = INCIDENT.map((name, i) => ({ ...nthStyle(i), label: `${name} incident` }));
  const tall = rows.length > 1 || heights ? 0.6 : 0.8;
  const panels = rows.map(([name, fields]): Panel => {
    const intensities = intensitiesOf(fields);
    const curves = intensities.map((y, i) => ({ ...styles[i], thickness, x: along, y }));
    return { x, y: { ...scaleOf(intensities), label: LABEL + name }, curves, tall };
  });
  if (heights) {
    const [name, size] = figureUnit(largest(heights.map(Math.abs)) || x1.at(-1)!);
    const y = heights.map((z) => z / size);
    const curves = [{ x: along, y, colour: INK, thickness }];
    panels.push({ x, y: { label: `x₃ (${name})`, range: paddedRange([...y]) }, curves, tall });
  }
  const unnumbered = { x: { ...x, label: "" } };
  return drawCharts(
    width,
    styles,
    panels.map((one, i) => [{ ...one, ...i + 1 < panels.length && unnumbered }]),
  );
}

export function interfaceFigure(
  field: NearField,
  { index, x3, above, below }: InterfaceFields,
  width: number,
): FieldDrawing {
  const title = `The field on ${index === 0 ? "the top interface" : `interface ${index}`}`;
  const rows: [string, Fields][] = [[", above", above], [", below", below]];
  // There is none in a perfect conductor.
  if (below.E.every((part) => part === 0)) rows.pop();
  if (field.x2.length === 1) return { title, ...lineCharts(field, rows, width, x3), note: "" };
  const mean = x3.reduce((sum, z) => sum + z - x3[0], 0) / x3.length + x3[0];
  const note =
    "White lines follow the mean height, and so part the hills from the valleys. Each row has one colour scale.";
  return { title, ...planeMaps(field, rows, [x3.map((z) => z - mean)]), note };
}

export function horizontalFigure(
  field: NearField,
  cut: HorizontalFields,
  width: number,
): FieldDrawing {
  const title = `The field at x₃ = ${showLength(cut.x3)}`;
  if (field.x2.length === 1) return { title, ...lineCharts(field, [["", cut]], width), note: "" };
  const media = [...new Set(cut.medium)].sort((a, b) => a - b);
  const edges = media.slice(1).map((lower) =>
    Float64Array.from(cut.medium, (one) => one - lower + 0.5)
  );
  return {
    title,
    ...planeMaps(field, [["", cut]], edges),
    note: edges.length > 0 ? "White lines are where the plane meets an interface." : "",
  };
}

export function verticalFigure(
  field: NearField,
  cut: VerticalFields,
  whole: number,
): FieldDrawing {
  const [along, across] = cut.along === "x1" ? ["x₁", "x₂"] : ["x₂", "x₁"];
  const points = field[cut.along];
  const unit = figureUnit(points.at(-1)!);
  const [x, y] = [axisOf(along, points, unit), axisOf("x₃", cut.x3, unit)];
  const width = whole - 150;
  const toScale = width * (y.range[1] - y.range[0]) / (x.range[1] - x.range[0]);
  const height = Math.min(0.55 * width, Math.max(0.27 * width, 100, toScale));
  const intensities = intensitiesOf(cut);
  const scale = scaleOf(intensities);
  const content = intensities.flatMap((values, from) => {
    const box = { x: 66, y: 54 + from * (height + 28), width, height };
    const lines = cut.interfaces.map((heights) =>
      polyline(Array.from(heights, (z, i) => locate(box, x, y, [points[i] / unit[1], z / unit[1]])))
    );
    return [
      text(box.x, box.y - 6, `${panelLetter(from)} ${INCIDENT[from]} incident`),
      drawRaster(box, { columns: points.length, rows: cut.x3.length, values }, scale),
      clipped(element("rect", { ...box }), stroke(lines.join(""), "#fff", OUTLINE)),
      drawAxes(box, from ? x : { ...x, label: "" }, y),
      from ? "" : drawColourBar(
        { ...box, x: box.x + width + 14, width: 12, height: 2 * height + 28 },
        scale,
      ),
    ];
  });
  return {
    title: `The field in a vertical cut${
      field.x2.length === 1 ? "" : ` at ${across} = ${showLength(cut.at)}`
    }`,
    width: whole,
    height: 124 + 2 * height,
    content,
    note: `White lines are the interfaces.${
      height === toScale ? "" : " The two axes have different scales."
    }`,
  };
}
