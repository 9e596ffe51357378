/** Which results are of flat surfaces, whose spectrum says nothing. */
import type { Ensemble } from "../../statistics/ensemble.ts";
import { spectrumRms } from "../../surface/spectrum_measures.ts";

/** Less diffuse power than this is the rounding error of a flat surface. */
export const NO_LIGHT = 1e-24;

/** A grown top is rough, even with no roughness of its own. */
export function hasFlatTop(surface: Ensemble["surface"]): boolean {
  return surface.kind === "spectrum" && !surface.grown && spectrumRms(surface.spectrum) === 0;
}
