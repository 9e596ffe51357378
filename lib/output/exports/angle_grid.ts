/** Lists of angles, in degrees, that crowd toward a lobe's centre. They are short when written. */
import { canonical, significant } from "../../base/rounding.ts";
import * as math from "../../numerics/math.ts";

/** Twenty steps a decade. Across one, a line is within 2% of a power law as steep as x⁻³. */
const DECADE = [
  ...[1, 1.12, 1.25, 1.4, 1.6, 1.8, 2, 2.24, 2.5, 2.8],
  ...[3.15, 3.55, 4, 4.5, 5, 5.6, 6.3, 7.1, 8, 9],
];

/** 0, then steps that grow from `first` until they are `widest`, and then `last`. */
export function crowded(first: number, widest: number, last: number): number[] {
  const angles = [0];
  for (let n = DECADE.length * Math.floor(math.log10(first));; n++) {
    const power = Math.floor(n / DECADE.length);
    const angle = Number(`${DECADE[n - power * DECADE.length]}e${power}`);
    if (angle < first) continue;
    if (angle >= last || angle - angles.at(-1)! >= widest) break;
    angles.push(angle);
  }
  const next = Math.floor(angles.at(-1)! / widest + 1.5);
  for (let n = next; n * widest < last; n++) angles.push(n * widest);
  return [...angles, last];
}

/** Ascending, without repeats or rounding's last digits. */
export function distinct(angles: number[]): number[] {
  return [...new Set(angles.map(canonical))].sort((a, b) => a - b);
}

/** An angle of few digits near the middle of two. */
export function middle(low: number, high: number): number {
  const centre = (low + high) / 2;
  let digits = 1;
  while (Math.abs(significant(centre, digits) - centre) > (high - low) / 16) digits++;
  return significant(centre, digits);
}
