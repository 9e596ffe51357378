/** One side of an average, with the names that outputs give to it. */
import { InputError } from "../../base/input_error.ts";
import type { Side } from "../../optics/geometry/problem.ts";
import type { Average, SideAverage } from "../../statistics/ensemble.ts";
import { isOneDimensional } from "../../surface/dimensions.ts";
import { hasTiles } from "../../surface/source.ts";

export const SIDE_NAMES = {
  reflected: { coefficient: "drc", distribution: "brdf", power: "reflectance", suffix: "" },
  transmitted: {
    coefficient: "dtc",
    distribution: "btdf",
    power: "transmittance",
    suffix: "_transmitted",
  },
} as const;

/** The two incident polarizations that every table and figure has. */
export const INCIDENT = ["p", "s"] as const;

export function lightOn(average: Average, side: Side): SideAverage {
  const light = average[side];
  if (light) return light;
  throw new InputError("cannot plot transmitted light: the study needs `transmission: true`");
}

/** The names of the incident polarizations: p, s, unpolarized, and any that were asked for. */
export function incidentNames({ channels }: Average): string[] {
  return channels.filter((name) => name.endsWith("_to_all")).map((name) => name.slice(0, -7));
}

/** A channel as figures name it: "p → s". */
export function channelLabel(channel: string): string {
  return channel.replace("_to_", " → ").replace("_", " ");
}

/**
 * Whether the incoherent light in the specular direction is a fair sample of the diffuse lobe. One
 * surface cannot tell it from the beam, and a scan's tiles have had their mean height removed.
 */
export function specularIsDiffuse({ realizations, ensemble }: Average): boolean {
  return realizations === 0 || (realizations > 1 && !hasTiles(ensemble.surface));
}

/** The unit of the DRC and the BRDF: per steradian, or on a profile per radian. */
export function densityUnit({ ensemble }: Average): string {
  return isOneDimensional(ensemble.problem.size) ? "rad⁻¹" : "sr⁻¹";
}
