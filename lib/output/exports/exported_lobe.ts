/** An average's unpolarized diffuse light on one side, as a ray tracer wants it. */
import { canonical } from "../../base/rounding.ts";
import type { Polar } from "../../formats/bsdf/specular_frame.ts";
import { toDegrees } from "../../numerics/angles.ts";
import * as math from "../../numerics/math.ts";
import { incidentVector } from "../../optics/geometry/lattice.ts";
import type { Side } from "../../optics/geometry/problem.ts";
import { readDetectors } from "../../statistics/continuum/brdf.ts";
import { Lobe } from "../../statistics/continuum/lobe.ts";
import { specularAngle } from "../../statistics/continuum/plane_angles.ts";
import { assess } from "../../statistics/detectors/assess.ts";
import { detectorEstimator } from "../../statistics/detectors/estimate_detectors.ts";
import type { Assessment, Average, Detector, Estimate } from "../../statistics/ensemble.ts";
import { channelIndex, intensities } from "../../statistics/polarization.ts";
import type { PreparedScan } from "../../surface/source.ts";
import { lightOn } from "../common/side.ts";

const UNPOLARIZED = channelIndex("unpolarized", "all");

export interface ExportedLobe {
  side: Side;
  /** Whether the light has left through the back face. */
  inAir: boolean;
  /** The angle of incidence, and the specular ray's angle from the normal, in degrees. */
  incidence: number;
  specular: number;
  /** As the summary gives it: a fraction of the incident power. */
  power: Estimate;
  /** Whether it comes from realizations, and not from first-order theory. */
  isSampled: boolean;
  /** In 1/sr. Azimuths are taken from the specular ray's. */
  bsdf(directions: Polar[]): Float64Array;
  /** For a sampled lobe: how good its BSDF is at those directions. */
  assess?(directions: Polar[]): Assessment;
}

/** Undefined where total reflection leaves no specular ray on that side. */
export function exportedLobe(
  average: Average,
  side: Side,
  scan?: PreparedScan,
): ExportedLobe | undefined {
  const { ensemble, ensemble: { problem } } = average;
  const light = lightOn(average, side);
  const inAir = light.backFace !== undefined;
  const specular = exportedSpecular(average, side);
  if (specular === undefined) return undefined;
  const detectors = (directions: Polar[]) =>
    directions.map(({ theta, phi }): Detector => (
      { side, theta, phi: problem.incidence.phi + phi, aperture: 0, inAir }
    ));
  const common = {
    side,
    inAir,
    incidence: problem.incidence.theta,
    specular: canonical(specular),
    power: (light.backFace ?? light).power[UNPOLARIZED].incoherent,
    isSampled: average.realizations > 0,
  };
  if (!common.isSampled) {
    const [lobe, channels] = [new Lobe(ensemble, side, scan), intensities([])];
    return {
      ...common,
      bsdf: (at) => readDetectors(() => lobe, channels, detectors(at)).value[UNPOLARIZED],
    };
  }
  const estimate = detectorEstimator(average, scan);
  return {
    ...common,
    bsdf: (at) => estimate(detectors(at)).value[UNPOLARIZED],
    assess: (at) => assess(ensemble, detectors(at), estimate(detectors(at)), 0),
  };
}

/** The specular ray's angle from the normal, in degrees, if there is one. */
export function exportedSpecular(average: Average, side: Side): number | undefined {
  const { problem } = average.ensemble;
  const inside = specularAngle(problem, side);
  if (inside === undefined || !lightOn(average, side).backFace) return inside;
  const k = math.hypot(...incidentVector(problem));
  return k < 1 ? toDegrees(math.asin(k)) : undefined;
}
