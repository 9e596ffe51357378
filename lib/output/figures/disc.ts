/** Values over the disc of propagating directions. */
import { directions } from "../../optics/geometry/directions.ts";
import { incidentVector, modeSpacing } from "../../optics/geometry/lattice.ts";
import { refractiveIndex, type Side } from "../../optics/geometry/problem.ts";
import type { Average } from "../../statistics/ensemble.ts";
import { type Axis, drawAxes, locate } from "../draw/axes.ts";
import { showNumber } from "../common/numbers.ts";
import { type ColourScale, drawRaster } from "../draw/raster.ts";
import { specularIsDiffuse } from "../common/side.ts";
import { cropToDisc } from "../draw/crop.ts";
import { type Box, element, INK } from "../draw/svg.ts";

/** The lattice's cells over the disc, in rows from the bottom. */
export interface DiscGrid {
  columns: number;
  rows: number;
  /** The q of the first cell's centre, the cells' size, and the disc's radius. */
  first: number[];
  spacing: readonly number[];
  radius: number;
  /** The cell of each direction. */
  cells: number[];
  /** The specular direction's index, or −1. */
  specular: number;
}

export function discGrid(average: Average, side: Side): DiscGrid {
  const { problem } = average.ensemble;
  const modes = directions(problem, side);
  const spacing = modeSpacing(problem);
  const radius = refractiveIndex(average.ensemble.problem.media, side);
  const k = incidentVector(problem);
  const low = k.map((value, axis) => Math.floor((-radius - value) / spacing[axis]));
  const [columns, rows] = k
    .map((value, axis) => Math.ceil((radius - value) / spacing[axis]) - low[axis] + 1);
  return {
    columns,
    rows,
    first: k.map((value, axis) => value + low[axis] * spacing[axis]),
    spacing,
    radius,
    cells: modes.map(({ order }) => (order[1] - low[1]) * columns + order[0] - low[0]),
    specular: modes.findIndex(({ order }) => order[0] === 0 && order[1] === 0),
  };
}

/** Draws a value for each direction in a square box, numbering the q₁ and q₂ axes where asked. */
export type DrawDisc = (
  box: Box,
  values: ArrayLike<number>,
  scale: ColourScale,
  labelled: [boolean, boolean],
) => string;

/**
 * Each mode fills its own cell, with no smoothing, and any sliver between that and the horizon. A
 * white dot marks the specular direction.
 */
export function discDrawer(average: Average, side: Side): DrawDisc {
  const { columns, rows, first, spacing, radius, cells, specular } = discGrid(average, side);
  const k = incidentVector(average.ensemble.problem);
  const step = radius < 2 ? 1 : Math.floor(radius);
  const ticks = [-step, 0, step].filter((at) => Math.abs(at) <= radius)
    .map((at) => ({ at, label: showNumber(at) }));
  const filled = new Set(cells);
  const slivers = Array.from({ length: columns * rows }, (_, cell) => {
    const [q1, q2] = [cell % columns, Math.floor(cell / columns)]
      .map((step, axis) => first[axis] + step * spacing[axis]);
    return [cell, cell - (Math.abs(q1) > Math.abs(q2) ? Math.sign(q1) : Math.sign(q2) * columns)];
  }).filter(([cell, inner]) => !filled.has(cell) && filled.has(inner));
  return (box, values, scale, labelled) => {
    const [x, y] = ["q₁ (ω/c)", "q₂ (ω/c)"].map((label, axis): Axis => ({
      label: labelled[axis] ? label : "",
      range: [-1.04 * radius, 1.04 * radius],
      ticks,
    }));
    const grid = new Float64Array(columns * rows).fill(NaN);
    cells.forEach((cell, i) => grid[cell] = values[i]);
    for (const [cell, inner] of slivers) grid[cell] = grid[inner];
    if (specular >= 0 && !specularIsDiffuse(average)) grid[cells[specular]] = NaN;
    const unit = box.width / (x.range[1] - x.range[0]);
    const [cx, cy] = locate(box, x, y, [0, 0]);
    const extent = {
      x: cx + unit * (first[0] - spacing[0] / 2),
      y: cy - unit * (first[1] + (rows - 0.5) * spacing[1]),
      width: unit * columns * spacing[0],
      height: unit * rows * spacing[1],
    };
    const image = drawRaster(
      extent,
      { columns, rows, values: grid },
      scale,
    );
    const rim = { cx, cy, r: unit * radius };
    const dot = { cx: cx + unit * k[0], cy: cy - unit * k[1], r: 2.2, fill: "#fff" };
    return [
      cropToDisc(image, extent, rim, box),
      element("circle", { ...rim, fill: "none", stroke: "#888", "stroke-width": 0.6 }),
      specular < 0 ? "" : element("circle", { ...dot, stroke: INK, "stroke-width": 0.5 }),
      drawAxes(box, x, y),
    ].join("");
  };
}
