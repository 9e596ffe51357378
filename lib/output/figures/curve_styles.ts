/** Styles that tell curves apart where they coincide, and in grey print. */
import { COLOURS, type LineStyle } from "../draw/line_chart.ts";

/** The broken lines go over the solid one, and the open shapes around the dot. */
export const PATTERNS = [
  { dash: "solid", shape: "dot" },
  { dash: "dashed", shape: "square" },
  { dash: "chained", shape: "triangle" },
  { dash: "dotted", shape: "diamond" },
] as const satisfies Partial<LineStyle>[];

/** The colour of a legend's entry that explains only a pattern. */
export const NEUTRAL = "#555";

/** Curves of more points than these have small markers, and none. */
const MOST_MARKED = { usual: 25, small: 170 };

/** The style of the nth of several curves in one chart. */
export function nthStyle(n: number): LineStyle {
  return { colour: COLOURS[n % COLOURS.length], ...PATTERNS[n % PATTERNS.length] };
}

/** How to mark a curve of so many computed points. Without markers its errors are a band. */
export function markersFor(count: number): { markers: boolean; small: boolean } {
  return { markers: count <= MOST_MARKED.small, small: count > MOST_MARKED.usual };
}
