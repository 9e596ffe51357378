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
import { COLOURS, drawLegend, drawLineChart } from "../draw/line_chart.ts";
import { type ColourScale, drawColourBar, drawRaster } from "../draw/raster.ts";
import { type Box, clipped, element, polyline, stroke, text, WIDTH } from "../draw/svg.ts";

/** What goes into `svgFigure`. `note` is for the caption. */
export interface FieldDrawing {
  title: string;
  height: number;
  content: string[];
  note: string;
}

const INCIDENT = ["p", "s"];
const LABEL = "|E|²/|E₀|²";
/** The longer side of a map, and the room that a row of maps takes besides. */
const [SIDE, AROUND] = [250, 68];
const OUTLINE = { "stroke-width": 0.9 };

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

/** The edges between cells of different kinds. */
function outline(box: Box, columns: number, kinds: ArrayLike<number | boolean>): string {
  const rows = kinds.length / columns;
  const corner = (column: number, row: number) =>
    [box.x + box.width * column / columns, box.y + box.height * (1 - row / rows)] as const;
  const edges: string[] = [];
  for (let at = 0; at < kinds.length; at++) {
    const [column, row] = [at % columns, Math.floor(at / columns)];
    if (column > 0 && kinds[at] !== kinds[at - 1]) {
      edges.push(polyline([corner(column, row), corner(column, row + 1)]));
    }
    if (row > 0 && kinds[at] !== kinds[at - columns]) {
      edges.push(polyline([corner(column, row), corner(column + 1, row)]));
    }
  }
  return stroke(edges.join(""), "#fff", { "stroke-width": 0.5, "stroke-opacity": 0.8 });
}

/** Rows of two maps over the period, each row with a colour scale of its own. */
function planeMaps(
  { x1, x2 }: NearField,
  rows: [name: string, fields: Fields][],
  kinds: ArrayLike<number | boolean>,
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
        text(box.x + width / 2, y - 7, `${INCIDENT[from]} incident${name}`, { anchor: "middle" }),
        drawRaster(box, { columns: x1.length, rows: x2.length, values }, scale),
        outline(box, x1.length, kinds),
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
  heights?: Float64Array,
) {
  const unit = figureUnit(x1.at(-1)!);
  const [x, along] = [axisOf("x₁", x1, unit), x1.map((one) => one / unit[1])];
  const styles = INCIDENT.map((name, i) => ({ label: `${name} incident`, colour: COLOURS[i] }));
  const legend = drawLegend({ x: 80, y: 32, width: WIDTH - 100 }, styles);
  const boxAt = (row: number): Box => ({
    x: 80,
    y: 40 + legend.height + 190 * row,
    width: WIDTH - 110,
    height: 140,
  });
  const content = rows.map(([name, fields], row) => {
    const intensities = intensitiesOf(fields);
    const curves = intensities.map((y, i) => ({ ...styles[i], x: along, y }));
    return drawLineChart(boxAt(row), {
      x,
      y: { ...scaleOf(intensities), label: LABEL + name },
      curves,
    });
  });
  if (heights) {
    const [name, size] = figureUnit(largest(heights.map(Math.abs)) || x1.at(-1)!);
    const y = heights.map((z) => z / size);
    const chart = {
      x,
      y: { label: `x₃ (${name})`, range: paddedRange([...y]) },
      curves: [{ x: along, y, colour: "#222" }],
    };
    content.push(drawLineChart(boxAt(rows.length), chart));
  }
  return { content: [legend.svg, ...content], height: boxAt(content.length).y - 6 };
}

export function interfaceFigure(
  field: NearField,
  { index, x3, above, below }: InterfaceFields,
  _width: number,
): FieldDrawing {
  const title = `The field on ${index === 0 ? "the top interface" : `interface ${index}`}`;
  const rows: [string, Fields][] = [[", above", above], [", below", below]];
  // There is none in a perfect conductor.
  if (below.E.every((part) => part === 0)) rows.pop();
  if (field.x2.length === 1) return { title, ...lineCharts(field, rows, x3), note: "" };
  const mean = x3.reduce((sum, z) => sum + z - x3[0], 0) / x3.length + x3[0];
  const note = "White lines follow the mean height, and so part the hills from the valleys.";
  return { title, ...planeMaps(field, rows, Array.from(x3, (z) => z > mean)), note };
}

export function horizontalFigure(
  field: NearField,
  cut: HorizontalFields,
  _width: number,
): FieldDrawing {
  const title = `The field at x₃ = ${showLength(cut.x3)}`;
  if (field.x2.length === 1) return { title, ...lineCharts(field, [["", cut]]), note: "" };
  const isCut = cut.medium.some((medium) => medium !== cut.medium[0]);
  return {
    title,
    ...planeMaps(field, [["", cut]], cut.medium),
    note: isCut ? "White lines are where the plane meets an interface." : "",
  };
}

export function verticalFigure(
  field: NearField,
  cut: VerticalFields,
  _width: number,
): FieldDrawing {
  const [along, across] = cut.along === "x1" ? ["x₁", "x₂"] : ["x₂", "x₁"];
  const points = field[cut.along];
  const unit = figureUnit(points.at(-1)!);
  const [x, y] = [axisOf(along, points, unit), axisOf("x₃", cut.x3, unit)];
  const width = WIDTH - 170;
  const toScale = width * (y.range[1] - y.range[0]) / (x.range[1] - x.range[0]);
  const height = Math.min(320, Math.max(150, toScale));
  const intensities = intensitiesOf(cut);
  const scale = scaleOf(intensities);
  const content = intensities.flatMap((values, from) => {
    const box = { x: 76, y: 54 + from * (height + AROUND), width, height };
    const lines = cut.interfaces.map((heights) =>
      polyline(Array.from(heights, (z, i) => locate(box, x, y, [points[i] / unit[1], z / unit[1]])))
    );
    return [
      text(box.x + width / 2, box.y - 7, `${INCIDENT[from]} incident`, { anchor: "middle" }),
      drawRaster(box, { columns: points.length, rows: cut.x3.length, values }, scale),
      clipped(element("rect", { ...box }), stroke(lines.join(""), "#fff", OUTLINE)),
      drawAxes(box, x, y),
      drawColourBar({ ...box, x: box.x + width + 14, width: 12 }, scale),
    ];
  });
  return {
    title: `The field in a vertical cut${
      field.x2.length === 1 ? "" : ` at ${across} = ${showLength(cut.at)}`
    }`,
    height: 30 + 2 * (height + AROUND),
    content,
    note: `White lines are the interfaces.${
      height === toScale ? "" : " The two axes have different scales."
    }`,
  };
}
