/** Drawings cut to a box or a disc. A clip path does the same, but takes far longer to rasterize. */
import { type Box, clipped, element, pixels, polyline } from "./svg.ts";

export type Point = readonly [x: number, y: number];

/** How far a point lies inside one of a box's edges. */
type Depth = (point: Point) => number;

/** In pixels. A point that is meant to be on an edge may be this far outside it. */
const ROUNDING = 1e-6;

/** A panel has nothing of its neighbours within this many pixels. */
const CLEARANCE = 5;

/** The length of the handles of a cubic curve that follows a quarter of the unit circle. */
const HANDLE = 4 * (Math.SQRT2 - 1) / 3;

const depthsOf = ({ x, y, width, height }: Box): Depth[] => [
  ([at]) => at - x + ROUNDING,
  ([at]) => x + width - at + ROUNDING,
  ([, at]) => at - y + ROUNDING,
  ([, at]) => y + height - at + ROUNDING,
];

export function isInside(box: Box, point: Point): boolean {
  return depthsOf(box).every((depth) => depth(point) >= 0);
}

/** The stretches of a line that lie in the box. */
export function cropLine(box: Box, points: Point[]): Point[][] {
  return depthsOf(box).reduce(
    (lines, depth) => lines.flatMap((line) => stretches(line, depth)),
    [points],
  );
}

/** The part of a polygon that lies in the box, by Sutherland and Hodgman's method. */
export function cropPolygon(box: Box, corners: Point[]): Point[] {
  return depthsOf(box).reduce(
    (kept, depth) => stretches([...kept, ...kept.slice(0, 1)], depth).flat(),
    corners,
  );
}

/** Paints over an image's corners, unless that would reach the neighbours of its panel. */
export function cropToDisc(
  image: string,
  extent: Box,
  disc: { cx: number; cy: number; r: number },
  panel: Box,
): string {
  const { x, y, width, height } = grown(extent, 1);
  const corners: Point[] = [[x, y], [x + width, y], [x + width, y + height], [x, y + height]];
  if (!corners.every((corner) => isInside(grown(panel, CLEARANCE), corner))) {
    return clipped(element("circle", disc), image);
  }
  // Four cubic curves, since an arc would go through the runtime's sines on its way to a PDF.
  const at = (dx: number, dy: number) =>
    `${pixels(disc.cx + disc.r * dx)} ${pixels(disc.cy + disc.r * dy)}`;
  const hole = `M${at(1, 0)}` +
    [[1, 0], [0, 1], [-1, 0], [0, -1]].map(([c, s]) =>
      `C${at(c - HANDLE * s, s + HANDLE * c)} ${at(HANDLE * c - s, HANDLE * s + c)} ${at(-s, c)}`
    ).join("");
  const d = `${polyline(corners)}Z${hole}Z`;
  return image + element("path", { d, fill: "#fff", "fill-rule": "evenodd" });
}

function grown({ x, y, width, height }: Box, by: number): Box {
  return { x: x - by, y: y - by, width: width + 2 * by, height: height + 2 * by };
}

function stretches(points: Point[], depth: Depth): Point[][] {
  const found: Point[][] = [];
  points.forEach((point, i) => {
    const previous = points[i - 1] ?? point;
    const [before, now] = [depth(previous), depth(point)];
    if (now >= 0 && (i === 0 || before < 0)) found.push([]);
    if (before < 0 !== now < 0) {
      const along = (axis: 0 | 1) =>
        previous[axis] + (point[axis] - previous[axis]) * before / (before - now);
      found.at(-1)!.push([along(0), along(1)]);
    }
    if (now >= 0) found.at(-1)!.push(point);
  });
  return found;
}
