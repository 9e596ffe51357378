/** Results that are wrong because a claim asks where the Rayleigh equation fails. */
import { STEEPNESS_LIMIT } from "../../surface/spectrum_measures.ts";
import type { ClaimStudies } from "./request.ts";

export const ON_PURPOSE = "goes past the method's limit on purpose, to find where it lies";

/** `slopes` has δ/a at each of the study's wrong points. One within the limit is a real fault. */
export function isWrongOnPurpose(
  study: string,
  slopes: (number | undefined)[],
  roles?: ClaimStudies,
): boolean {
  return study === roles?.roughness && slopes.length > 0 &&
    slopes.every((slope = 0) => slope > STEEPNESS_LIMIT);
}
