/** First-order theory's diffuse light on one side, as a function of direction. */
import type { Pair } from "../../numerics/complex.ts";
import * as math from "../../numerics/math.ts";
import { incidentVector } from "../../optics/geometry/lattice.ts";
import { epsilonOn, type Side } from "../../optics/geometry/problem.ts";
import type { PreparedScan } from "../../surface/source.ts";
import type { Ensemble } from "../ensemble.ts";
import { firstOrderLight, spectraOf } from "../first_order_light.ts";
import type { Quadratic } from "../polarization.ts";
import { spectralFeatures } from "./features.ts";
import { criticalRadii, modeRadii } from "./resonances.ts";

/** The normal is approached to this |q|, so that its p and s are those of the azimuth asked for. */
const NEAR_NORMAL = 1e-100;
/** The horizon is approached to this share of |q|, where α still has some digits. */
const NEAR_HORIZON = 1 - 1e-14;

/** Where the light changes fast, in the plane of q. Angles are in radians from x₁. */
export interface Landmarks {
  /** Each centre is given by its length and its angle. The light may jump at a sharp one. */
  circles: { radius: number; sharp?: boolean; distance: number; angle: number }[];
  /** Lines q · (cos angle, sin angle) = offset. */
  lines: { angle: number; offset: number }[];
  /** Whether the spectrum is measured, and has more kinks than these. */
  noisy: boolean;
}

/** What is integrated or read: a lobe, or one that is made from it. */
export type AnyLobe = Pick<Lobe, "index" | "k" | "landmarks" | "brdf">;

export class Lobe {
  /** The refractive index of the medium that the light is in. */
  readonly index: number;
  readonly k: Pair;
  readonly #light: (q: Pair) => Float64Array[];
  /** The BRDF of a unit |r|², over α: the flux of (2) in docs/method.md, with d²q = ε cos θ dΩ. */
  readonly #density: number;
  #landmarks?: Landmarks;
  #part = new Float64Array();

  constructor(
    private readonly ensemble: Pick<Ensemble, "problem" | "surface">,
    side: Side,
    private readonly scan?: PreparedScan,
  ) {
    const { media } = ensemble.problem;
    this.index = Math.sqrt(epsilonOn(media, side));
    this.k = incidentVector(ensemble.problem);
    this.#light = firstOrderLight(ensemble, side, scan);
    this.#density = epsilonOn(media, side) / Math.sqrt(media.incident - math.hypot(...this.k) ** 2);
  }

  get landmarks(): Landmarks {
    return this.#landmarks ??= this.#findLandmarks();
  }

  /** Writes the BRDF or BTDF of each quantity, at |q| = `radius` and an azimuth in radians. */
  brdf(quantities: Quadratic, radius: number, phi: number, out: Float64Array): void {
    const length = Math.min(Math.max(radius, NEAR_NORMAL), this.index * NEAR_HORIZON);
    const weight = this.#density * Math.sqrt((this.index - length) * (this.index + length));
    const matrices = this.#light(onCircle(length, phi));
    quantities.write(matrices[0], 0, weight, out, 0, 1);
    if (this.#part.length !== quantities.count) this.#part = new Float64Array(quantities.count);
    for (let n = 1; n < matrices.length; n++) {
      quantities.write(matrices[n], 0, weight, this.#part, 0, 1);
      for (let i = 0; i < quantities.count; i++) out[i] += this.#part[i];
    }
  }

  #findLandmarks(): Landmarks {
    const { ensemble: { problem }, index, k } = this;
    const spectra = spectraOf(this.ensemble, this.scan);
    const { circles, lines, noisy } = spectralFeatures(
      spectra,
      problem.wavelength,
      index + math.hypot(...k),
    );
    const ring = (sharp: boolean) => (radius: number) => ({ radius, sharp, distance: 0, angle: 0 });
    return {
      circles: [
        ...circles.map(({ radius, sharp, centre = [0, 0] }) => {
          const [q1, q2] = [k[0] + centre[0], k[1] + centre[1]];
          return { radius, sharp, distance: math.hypot(q1, q2), angle: math.atan2(q2, q1) };
        }),
        ...criticalRadii(problem, index).map(ring(true)),
        ...modeRadii(problem, index).map(ring(false)),
      ],
      lines: lines.map(({ angle, offset }) => ({
        angle,
        offset: offset + k[0] * math.cos(angle) + k[1] * math.sin(angle),
      })),
      noisy,
    };
  }
}

/** The q at an azimuth whose length rounds to `length`, so that the media's fields are found once. */
function onCircle(length: number, phi: number): Pair {
  const [cos, sin] = [math.cos(phi), math.sin(phi)];
  const isSteep = Math.abs(sin) > Math.abs(cos);
  const minor = length * (isSteep ? cos : sin);
  let major = Math.sqrt(length * length - minor * minor) * Math.sign(isSteep ? sin : cos);
  const excess = Math.sqrt(major * major + minor * minor) - length;
  major -= excess * Math.sign(major);
  return isSteep ? [minor, major] : [major, minor];
}
