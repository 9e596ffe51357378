/** First-order theory's diffuse light on one side, as a function of direction. */
import { toRadians } from "../../numerics/angles.ts";
import type { Pair } from "../../numerics/complex.ts";
import * as math from "../../numerics/math.ts";
import { incidentVector } from "../../optics/geometry/lattice.ts";
import { epsilonOn, type Side } from "../../optics/geometry/problem.ts";
import type { PreparedScan } from "../../surface/source.ts";
import type { Ensemble } from "../ensemble.ts";
import type { Quadratic } from "../polarization.ts";
import { type Features, spectralFeatures } from "./features.ts";
import { firstOrderLight, spectraOf } from "./stand_in.ts";

/** The normal is approached to this |q|, so that its p and s are those of the azimuth asked for. */
const NEAR_NORMAL = 1e-100;
/** The horizon is approached to this share of |q|, where α still has some digits. */
const NEAR_HORIZON = 1 - 1e-14;

export interface Lobe {
  /** The refractive index of the medium that the light is in. */
  index: number;
  /** |k|, and its azimuth in radians. */
  k: number;
  azimuth: number;
  /** Around k. */
  features: Features;
  /** The |q| at which the media's response changes fast. */
  rings: number[];
  /** Writes the BRDF or BTDF of each quantity, at |q| = `radius` and an azimuth in radians. */
  brdf(quantities: Quadratic, radius: number, phi: number, out: Float64Array): void;
}

export function lobeOf(ensemble: Ensemble, side: Side, scan?: PreparedScan): Lobe {
  const { media, wavelength, incidence } = ensemble.problem;
  const light = firstOrderLight(ensemble, side, scan);
  const epsilon = epsilonOn(media, side);
  const index = Math.sqrt(epsilon);
  const k = math.hypot(...incidentVector(ensemble.problem));
  const incoming = Math.sqrt(media.incident - k * k);
  let part = new Float64Array();
  return {
    index,
    k,
    azimuth: toRadians(incidence.phi),
    features: spectralFeatures(spectraOf(ensemble, scan), wavelength, index + k),
    rings: [media.incident, media.substrate[0]].filter((e) => e > 0 && e < epsilon).map(Math.sqrt),
    brdf(quantities, radius, phi, out) {
      const length = Math.min(Math.max(radius, NEAR_NORMAL), index * NEAR_HORIZON);
      const q: Pair = [length * math.cos(phi), length * math.sin(phi)];
      // The flux of (2) in docs/method.md, with d²q = ε cos θ dΩ.
      const weight = epsilon * Math.sqrt((index - length) * (index + length)) / incoming;
      if (part.length !== quantities.count) part = new Float64Array(quantities.count);
      out.fill(0, 0, part.length);
      for (const jones of light(q)) {
        quantities.write(jones, 0, weight, part, 0, 1);
        for (let i = 0; i < part.length; i++) out[i] += part[i];
      }
    },
  };
}
