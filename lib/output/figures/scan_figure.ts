/** A height map beside its spectrum. */
import type { HeightMap } from "../../formats/maps/height_map.ts";
import type { RadialSpectrum } from "../../scan/survey.ts";
import { type Axis, drawAxes, fitRange } from "../draw/axes.ts";
import { COLOURS, drawLineChart } from "../draw/line_chart.ts";
import { figureUnit } from "../common/numbers.ts";
import { drawColourBar, drawRaster, type Raster } from "../draw/raster.ts";
import { svgFigure } from "../draw/svg.ts";

/** The map's longer side in the figure, and the most cells that are drawn along it. */
const [SIDE, MOST_CELLS] = [250, 512];
/** The most decades of the spectrum. */
const SPECTRUM_DECADES = 12;

/** With a wavelength, marks the frequency 1/λ, which scatters normal incidence to the horizon. */
export function scanFigure(
  title: string,
  map: HeightMap,
  spectrum: RadialSpectrum,
  caption: string[],
  wavelength?: number,
): string {
  const size = map.size ?? map.points;
  const raster = thin(map);
  const sorted = raster.values.filter((z) => !Number.isNaN(z)).sort();
  // A few spikes must not use up the colours.
  const ends = [0.001, 0.999].map((share) => sorted[Math.round(share * (sorted.length - 1))]);
  const [lateral, perLateral] = map.size ? figureUnit(Math.max(...size)) : ["points", 1];
  const [vertical, perVertical] = map.inMetres ? figureUnit(ends[1] - ends[0]) : ["file units", 1];
  raster.values = raster.values.map((z) => z / perVertical);
  const scale = {
    label: `Height (${vertical})`,
    range: fitRange(ends.map((z) => z / perVertical)),
  };

  const [width, height] = size.map((side) => SIDE * Math.max(side / Math.max(...size), 0.2));
  const box = { x: 70, y: 44, width, height };
  const [x, y] = ["x₁", "x₂"].map((name, axis): Axis => ({
    label: `${name} (${lateral})`,
    range: [0, size[axis] / perLateral],
  }));

  const frequency = spectrum.frequency.map((f) => f * perLateral);
  const power = spectrum.power.map((p) => p / (perLateral * perVertical) ** 2);
  const frequencies = fitRange(frequency, true);
  const mark = map.size && wavelength ? perLateral / wavelength : NaN;
  const chart = drawLineChart({ x: 420, y: 44, width: 280, height: SIDE + 50 }, {
    x: { label: `Spatial frequency (1/${lateral})`, range: frequencies, log: true },
    y: {
      label: `PSD (${vertical}² ${lateral}²)`,
      range: fitRange(power, true, SPECTRUM_DECADES),
      log: true,
    },
    curves: [{ x: frequency, y: power, colour: COLOURS[0], markers: true, small: true }],
    marks: mark > frequencies[0] && mark < frequencies[1]
      ? [{ at: mark, label: "1/λ", side: "right" }]
      : [],
  });
  if (map.points[1] === 1) {
    const z = [...raster.values];
    const along = z.map((_, i) => (i + 0.5) / z.length * x.range[1]);
    const curves = [{ x: along, y: z, colour: COLOURS[0], thickness: 0.9 }];
    const y = { ...scale, range: fitRange(z.filter(Number.isFinite)) };
    const line = drawLineChart({ ...box, width: SIDE, height: SIDE + 50 }, { x, y, curves });
    return svgFigure(title, SIDE + 140, [line, chart], caption);
  }
  return svgFigure(title, SIDE + 140, [
    drawRaster(box, raster, scale),
    drawAxes(box, x, y),
    drawColourBar({ x: 70, y: box.y + height + 46, width: SIDE, height: 10 }, scale),
    chart,
  ], caption);
}

/** The mean of each block's heights, or NaN if it has none. */
function thin({ points: [n1, n2], heights }: HeightMap): Raster & { values: Float64Array } {
  const [columns, rows] = [Math.min(n1, MOST_CELLS), Math.min(n2, MOST_CELLS)];
  const sums = new Float64Array(columns * rows);
  const counts = new Uint32Array(columns * rows);
  for (let i2 = 0, at = 0; i2 < n2; i2++) {
    for (let i1 = 0; i1 < n1; i1++, at++) {
      if (Number.isNaN(heights[at])) continue;
      const cell = Math.floor(i2 * rows / n2) * columns + Math.floor(i1 * columns / n1);
      sums[cell] += heights[at];
      counts[cell]++;
    }
  }
  return { columns, rows, values: sums.map((sum, cell) => sum / counts[cell]) };
}
