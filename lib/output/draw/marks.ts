/** Vertical lines across a chart, named where nothing else is drawn. */
import type { Point } from "./crop.ts";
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
/** Leaving the chart or covering another name is as bad as covering curves along this many steps. */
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
    const span = Math.ceil(height / STEP);
    const steps = Math.max(1, Math.floor(box.height / STEP) - span);
    const places = (side === "left" ? columns : columns.toReversed()).flatMap((x) => {
      const strip = { ...box, x, width: THICK };
      const isCrossed = crossings(strip, curves);
      const isBesideLine = marks.some((other) => other.at > x && other.at < x + THICK);
      const isOutside = x < box.x || x + THICK > box.x + box.width;
      return Array.from({ length: steps }, (_, step) => {
        const place = { ...strip, y: box.y + STEP * step + 1, height };
        const covered = isCrossed.subarray(step, step + span).reduce((sum, one) => sum + one, 0);
        const isBad = isOutside || taken.some((other) => overlap(place, other));
        return {
          place,
          cost: covered + Number(isBesideLine) + (isBad ? WORST : 0) + step / steps / 2,
        };
      });
    });
    const { place } = places.reduce((best, one) => one.cost < best.cost ? one : best);
    taken.push(place);
    const style = { anchor: "end", vertical: true, size: SIZE, colour: "#555" } as const;
    return stroke(polyline(lines[i]), "#999", { "stroke-width": 0.8, "stroke-dasharray": "3 3" }) +
      text(place.x + SIZE, place.y + 4, label, style);
  }).join("");
}

/** For each step down a strip, whether a line passes through it. */
function crossings({ x, y, width, height }: Box, lines: Point[][]): Uint8Array {
  const found = new Uint8Array(Math.ceil(height / STEP));
  const stepOf = (at: number) => Math.floor((at - y) / STEP);
  for (const line of lines) {
    for (let i = 0; i < line.length; i++) {
      const [from, to] = [line[Math.max(0, i - 1)], line[i]];
      const left = Math.max(x, Math.min(from[0], to[0]));
      const right = Math.min(x + width, Math.max(from[0], to[0]));
      if (!(left <= right)) continue;
      const ends = from[0] === to[0]
        ? [from[1], to[1]]
        : [left, right].map((at) =>
          from[1] + (to[1] - from[1]) * (at - from[0]) / (to[0] - from[0])
        );
      const [first, last] = [stepOf(Math.min(...ends)), stepOf(Math.max(...ends))];
      found.fill(1, Math.max(0, first), Math.max(0, last + 1));
    }
  }
  return found;
}
