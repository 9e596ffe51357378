/** The symbols that mark a curve's points. */
import type { Point } from "./crop.ts";
import { pixels, polyline, stroke } from "./svg.ts";

/** The open shapes' corners, for a size of 1. Each has room for a dot inside it. */
const CORNERS = {
  square: [[-1, -1], [1, -1], [1, 1], [-1, 1]],
  diamond: [[0, -1.35], [1.35, 0], [0, 1.35], [-1.35, 0]],
  triangle: [[0, -1.5], [1.3, 0.8], [-1.3, 0.8]],
};

export type Shape = "dot" | keyof typeof CORNERS;

/** In pixels: a dot's width, an open shape's half width, and its line's. */
const SIZES = {
  usual: { dot: 4.6, open: 3.2, line: 1 },
  small: { dot: 3.2, open: 2.1, line: 0.8 },
};

export function drawMarkers(
  points: Point[],
  { colour, shape = "dot", small }: { colour: string; shape?: Shape; small?: boolean },
): string {
  if (points.length === 0) return "";
  const { dot, open, line } = small ? SIZES.small : SIZES.usual;
  if (shape === "dot") {
    const d = points.map((at) => `M${at.map(pixels).join(" ")}h0.01`).join("");
    return stroke(d, colour, { "stroke-width": dot, "stroke-linecap": "round" });
  }
  const d = points.map(([x, y]) =>
    `${polyline(CORNERS[shape].map(([dx, dy]) => [x + open * dx, y + open * dy]))}Z`
  );
  return stroke(d.join(""), colour, { "stroke-width": line });
}
