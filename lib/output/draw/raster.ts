/** Grids of values as coloured images inside an SVG, and their colour bars. */
import { interpolateRdBu, interpolateViridis } from "d3-scale-chromatic";
import { zlibSync } from "fflate";
import { type Axis, axisTicks, fraction, minorTicks, withFactor } from "./axes.ts";
import { chunk, joined, SIGNATURE, word } from "./png_chunks.ts";
import { type Box, element, INK, polyline, stroke, text, textWidth } from "./svg.ts";
import { showNumber } from "../common/numbers.ts";

/** Values beyond the range take its end colours. */
export interface ColourScale extends Axis {
  /** Blue through white to red, for signed values. Otherwise viridis. */
  diverging?: boolean;
}

/** `values[row * columns + column]`, with row 0 at the bottom. NaN is left white. */
export interface Raster {
  columns: number;
  rows: number;
  values: ArrayLike<number>;
}

/** Colours in a palette. The index after the last one is white. */
const LEVELS = 255;

/** Small grids are enlarged to about this many pixels, for viewers that would blur them. */
const SHARP = 200;

/** Red, green and blue of each level. */
export function palette(diverging = false): Uint8Array {
  return Uint8Array.from(
    Array.from({ length: LEVELS }, (_, level): number[] => {
      const share = level / (LEVELS - 1);
      return diverging
        ? interpolateRdBu(1 - share).match(/\d+/g).map(Number)
        : interpolateViridis(share).match(/\w\w/g).map((pair: string) => parseInt(pair, 16));
    }).flat(),
  );
}

/** A caption's sentence on what lies under a logarithmic scale. */
export function floorNote({ log, range: [floor] }: ColourScale): string {
  return log ? `All values under ${showNumber(floor, 2)} have the lowest colour.` : "";
}

/** A figure has many rasters of each palette. */
const paletteChunks: Uint8Array[] = [];

/** The raster, stretched over the box, one flat cell a value. */
export function drawRaster(box: Box, raster: Raster, scale: ColourScale): string {
  const { columns, rows, values } = raster;
  const zoom = Math.ceil(SHARP / Math.max(columns, rows));
  const [width, height] = [columns * zoom, rows * zoom];
  // Each line starts with its filter: 0 for none, 2 for the difference from the line above.
  const lines = new Uint8Array((width + 1) * height);
  for (let row = 0; row < rows; row++) {
    const start = (rows - 1 - row) * zoom * (width + 1);
    for (let column = 0; column < columns; column++) {
      const value = values[row * columns + column];
      const share = Math.min(1, Math.max(0, fraction(scale, value)));
      const level = Number.isNaN(value) ? LEVELS : Math.round(share * (LEVELS - 1));
      lines.fill(level, start + 1 + column * zoom, start + 1 + (column + 1) * zoom);
    }
    for (let copy = 1; copy < zoom; copy++) lines[start + copy * (width + 1)] = 2;
  }
  const png = joined([
    SIGNATURE,
    chunk("IHDR", [...word(width), ...word(height), 8, 3, 0, 0, 0]),
    paletteChunks[scale.diverging ? 1 : 0] ??= chunk("PLTE", [
      ...palette(scale.diverging),
      255,
      255,
      255,
    ]),
    chunk("IDAT", zlibSync(lines, { level: 3, mem: 4 })),
    chunk("IEND", []),
  ]);
  return element("image", {
    ...box,
    preserveAspectRatio: "none",
    "image-rendering": "optimizeSpeed",
    "xlink:href": `data:image/png;base64,${png.toBase64()}`,
  });
}

/** A bar along the box's longer side. Its numbers go to its right or below it, then its label. */
export function drawColourBar(box: Box, scale: ColourScale): string {
  const upright = box.height > box.width;
  const values = Array.from({ length: LEVELS }, (_, level) => level);
  const raster = { columns: upright ? 1 : LEVELS, rows: upright ? LEVELS : 1, values };
  const length = Math.max(box.width, box.height);
  const { ticks, factor } = axisTicks(scale, Math.max(3.5, length / (upright ? 55 : 75)));
  const [right, bottom] = [box.x + box.width, box.y + box.height];
  const place = (at: number): [number, number] =>
    upright
      ? [right, bottom - length * fraction(scale, at)]
      : [box.x + length * fraction(scale, at), bottom];
  const mark = (at: number, size: number) => {
    const [x, y] = place(at);
    return polyline([[x, y], upright ? [x + size, y] : [x, y + size]]);
  };
  const marks = [
    ...ticks.map(({ at }) => mark(at, 4)),
    ...minorTicks(scale, length).map((at) => mark(at, 2)),
  ];
  const numbers = ticks.map(({ at, label }) => {
    const [x, y] = place(at);
    return upright
      ? text(x + 6, y + 4, label, { size: 11 })
      : text(x, y + 16, label, { size: 11, anchor: "middle" });
  });
  const widest = Math.max(0, ...ticks.map(({ label }) => textWidth(label, 11)));
  const style = { anchor: "middle", size: 11, vertical: upright } as const;
  const label = withFactor(scale.label, factor);
  return [
    drawRaster(box, raster, { label: "", range: [0, LEVELS - 1], diverging: scale.diverging }),
    element("rect", { ...box, fill: "none", stroke: INK, "stroke-width": 0.7 }),
    stroke(marks.join(""), INK, { "stroke-width": 0.7 }),
    ...numbers,
    upright
      ? text(right + widest + 21, box.y + box.height / 2, label, style)
      : text(box.x + box.width / 2, bottom + 31, label, style),
  ].join("");
}
