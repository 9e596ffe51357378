import { isOneDimensional } from "../../surface/dimensions.ts";
import { isGrating } from "../../surface/source.ts";
import { fail } from "../values/located.ts";
import type { Context } from "../values/context.ts";
import type { Point } from "./point.ts";

/** Refuses what needs light that is spread over the hemisphere. */
export function checkProfileKeys(
  { problem, surface, directions }: Point,
  { source }: Context,
): void {
  if (!directions || !isOneDimensional(problem.size)) return;
  const instead = isGrating(surface)
    ? "a grating sends beams into its orders, which orders.csv lists"
    : "a profile scatters into a line, along which in_plane.csv has it per radian";
  const message =
    `directions needs a BRDF per steradian, but ${instead}. For a detector's power, use cones`;
  fail(source, ["directions"], message, "key");
}
