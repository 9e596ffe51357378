/** The line on which a raster's values pass through zero, by marching squares. */
import type { Point } from "./crop.ts";
import type { Raster } from "./raster.ts";
import { type Box, polyline } from "./svg.ts";

/** A square's corners, in turn. */
const AROUND = [[0, 0], [1, 0], [1, 1], [0, 1]];

/** Path data, for a raster that fills the box. Values are linear between the cells' centres. */
export function contour(box: Box, { columns, rows, values }: Raster): string {
  const pieces: string[] = [];
  for (let row = 0; row + 1 < rows; row++) {
    for (let column = 0; column + 1 < columns; column++) {
      const corners = AROUND.map(([dx, dy]) => values[(row + dy) * columns + column + dx]);
      const crossings = AROUND.flatMap((from, i): Point[] => {
        const next = (i + 1) % 4;
        if (corners[i] > 0 === corners[next] > 0) return [];
        const share = corners[i] / (corners[i] - corners[next]);
        const [dx, dy] = from.map((start, axis) => start + share * (AROUND[next][axis] - start));
        return [[
          box.x + box.width * (column + dx + 0.5) / columns,
          box.y + box.height * (1 - (row + dy + 0.5) / rows),
        ]];
      });
      pieces.push(polyline(crossings.slice(0, 2)), polyline(crossings.slice(2)));
    }
  }
  return pieces.join("");
}
