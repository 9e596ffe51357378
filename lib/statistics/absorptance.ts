/** An ensemble's absorptance, for each incident polarization. */
import {
  type Absorptance,
  absorptanceOf,
  gatherAbsorptances,
  mapAbsorptance,
} from "../optics/geometry/absorptance.ts";
import { absorbedOf } from "../optics/geometry/absorbed.ts";
import { flatAbsorbed } from "../optics/rayleigh/flat.ts";
import type { Ensemble, Estimate, MeanAbsorptance } from "./ensemble.ts";
import { estimate } from "./estimate.ts";
import { channelNames, incidentFields } from "./polarization.ts";

/** What each medium takes of p, s, unpolarized and then any other light. */
function takenOf({ polarizations }: Ensemble, forms: Float64Array): Float64Array[] {
  const [p, s] = [absorbedOf(forms, 1, [0, 0]), absorbedOf(forms, 0, [1, 0])];
  const others = incidentFields(polarizations)
    .map(([p, re, im]) => absorbedOf(forms, p, [re, im]));
  return [p, s, p.map((share, i) => (share + s[i]) / 2), ...others];
}

/** Unknown wherever there is a NaN. */
function estimateShare(samples: number[]): Estimate | null {
  return samples.some(Number.isNaN) ? null : estimate(Float64Array.from(samples));
}

/**
 * `leaving` is each realization's R, or R + T, as `[channel][realization]`. `forms` are each one's
 * `absorbed`, where the method has the fields. With neither, only the flat stack's is known.
 */
export function meanAbsorptance(
  ensemble: Ensemble,
  leaving?: Float64Array[],
  forms?: Float64Array[],
): MeanAbsorptance {
  const { problem, polarizations } = ensemble;
  const flat = takenOf(ensemble, flatAbsorbed(problem)).map((one) =>
    absorptanceOf(problem, NaN, one)
  );
  const taken = forms?.map((one) => takenOf(ensemble, one));
  const channels = channelNames(polarizations).flatMap((name, i) =>
    name.endsWith("_to_all") ? i : []
  );
  const means = channels.map((channel, incident): Absorptance<Estimate | null> => {
    const samples = Array.from(
      leaving?.[channel] ?? [NaN],
      (power, n) => absorptanceOf(problem, power, taken?.[n][incident]),
    );
    return mapAbsorptance(gatherAbsorptances(samples), estimateShare);
  });
  return {
    from: forms ? "fields" : leaving ? "balance" : null,
    mean: gatherAbsorptances(means),
    flat: gatherAbsorptances(flat),
  };
}
