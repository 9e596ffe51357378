import { significant } from "../../base/rounding.ts";
import type { Average } from "../../statistics/ensemble.ts";

/** δ/a, with the shorter correlation length. Undefined for a spectrum that has none. */
export function steepness(
  { ensemble: { surface } }: Pick<Average, "ensemble">,
): number | undefined {
  if (surface.kind !== "spectrum" || !("correlation" in surface.spectrum)) return undefined;
  return significant(surface.spectrum.rms / Math.min(...surface.spectrum.correlation), 9);
}
