/** An ensemble's detectors as one list, and their results back in the sets that asked for them. */
import type { Average, Detector, Ensemble, Field } from "./ensemble.ts";

export const namedSets = ({ detectors = {} }: Ensemble): [string, Detector[]][] =>
  Object.keys(detectors).sort().map((name) => [name, detectors[name]]);

/** Every detector at which the BRDF is wanted, each with θ ≥ 0. */
export function detectorsOf(ensemble: Ensemble): Detector[] {
  return [...ensemble.directions ?? [], ...namedSets(ensemble).flatMap(([, set]) => set)]
    .map((one) => one.theta < 0 ? { ...one, theta: -one.theta, phi: one.phi + 180 } : one);
}

/** The parts of an average that hold `field`, the BRDF at {@link detectorsOf}. */
export function detected(
  ensemble: Ensemble,
  field: Field,
): Pick<Average, "directions" | "detectors"> {
  let end = 0;
  const next = ({ length }: Detector[]): Field => {
    end += length;
    const part = (row: Float64Array) => row.slice(end - length, end);
    return { value: field.value.map(part), stderr: field.stderr.map(part) };
  };
  const directions = ensemble.directions && next(ensemble.directions);
  const sets = namedSets(ensemble).map(([name, set]) => [name, next(set)]);
  return {
    ...directions && { directions },
    ...sets.length > 0 && { detectors: Object.fromEntries(sets) },
  };
}
