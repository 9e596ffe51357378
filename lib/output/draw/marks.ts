/** Vertical lines across a chart, named where nothing else is drawn. */
import { cropLine, type Point } from "./crop.ts";
import { type Box, polyline, stroke, text, textWidth } from "./svg.ts";

/** Its name goes on the given side of it, unless the other has more room. */
export interface Mark {
  at: number;
  label: string;
  side: "left" | "right";
}

const SIZE = 10;
/** In pixels: a name's column beside its line, and the steps in which it slides down. */
const [GAP, THICK, STEP] = [2, 13, 6];
/** Leaving the chart or covering another name is as bad as covering this many curves. */
const WORST = 100;

const overlap = (a: Box, b: Box): boolean =>
  a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;

/** Here `at` is in pixels, as are the `curves` that the names keep clear of. */
export function drawMarks(box: Box, marks: Mark[], curves: Point[][]): string {
  const lines = marks.map(({ at }): Point[] => [[at, box.y], [at, box.y + box.height]]);
  const taken: Box[] = [];
  return marks.map(({ at, label, side }, i) => {
    const height = textWidth(label, SIZE) + 8;
    const columns = [at - GAP - THICK, at + GAP];
    const steps = Math.max(1, Math.floor((box.height - height) / STEP));
    const places = (side === "left" ? columns : columns.toReversed()).flatMap((x) => {
      const strip = { ...box, x, width: THICK };
      const near = [...curves, ...lines].flatMap((line) => cropLine(strip, line));
      const isOutside = x < box.x || x + THICK > box.x + box.width;
      return Array.from({ length: steps }, (_, step) => {
        const place = { ...strip, y: box.y + 1 + STEP * step, height };
        const covered = near.filter((line) => cropLine(place, line).length > 0).length;
        const isBad = isOutside || taken.some((other) => overlap(place, other));
        return { place, cost: covered + (isBad ? WORST : 0) + step / steps / 2 };
      });
    });
    const { place } = places.reduce((best, one) => one.cost < best.cost ? one : best);
    taken.push(place);
    const style = { anchor: "end", vertical: true, size: SIZE, colour: "#555" } as const;
    return stroke(polyline(lines[i]), "#999", { "stroke-width": 0.8, "stroke-dasharray": "3 3" }) +
      text(place.x + SIZE, place.y + 4, label, style);
  }).join("");
}
