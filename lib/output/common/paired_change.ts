/** How two results' diffuse powers differ, surface by surface. */
import type { Side } from "../../optics/geometry/problem.ts";
import type { Average, Estimate } from "../../statistics/ensemble.ts";
import { ratio } from "../../statistics/estimate.ts";
import { lightOn } from "./side.ts";

/** For each surface, of p and s light together. */
export function offSpecularPowers(average: Average, side: Side): Float64Array {
  const { p, s } = lightOn(average, side).offSpecular;
  return p.map((power, n) => power + s[n]);
}

/** The relative change of the power off the specular direction, where both solved the same surfaces. */
export function pairedChange(after: Average, before: Average, side: Side): Estimate | null {
  const surfaces = ({ seed, ensemble }: Average) => JSON.stringify([seed, ensemble.surface]);
  const count = Math.min(after.realizations, before.realizations);
  const isDrawn = after.ensemble.surface.kind === "spectrum";
  if (count < 2 || !isDrawn || surfaces(after) !== surfaces(before)) return null;
  const [above, below] = [after, before]
    .map((average) => offSpecularPowers(average, side).subarray(0, count));
  const change = ratio(above, below);
  return change && { ...change, value: change.value - 1 };
}
