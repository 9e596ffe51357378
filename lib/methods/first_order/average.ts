/** The first-order method: an ensemble's means straight from its spectrum, with no surface. */
import type { Side } from "../../optics/geometry/problem.ts";
import type { PreparedScan } from "../../surface/source.ts";
import { firstOrderBrdf } from "../../statistics/continuum/brdf.ts";
import { describe } from "../../statistics/describe.ts";
import { detected, detectorsOf } from "../../statistics/detector_sets.ts";
import type { Average, Ensemble, Origin, Power, SideAverage } from "../../statistics/ensemble.ts";
import { layOut, writeDrc } from "../../statistics/layout.ts";
import { readPlaces } from "../../statistics/places.ts";
import { channelIndex, MUELLER } from "../../statistics/polarization.ts";
import { measure } from "../../statistics/probe.ts";
import { singleScattering, singleScatteringDrc } from "../../statistics/single_scattering.ts";

/**
 * Roughness changes the coherent beam by as much as it scatters, but only in second-order theory.
 * So coherent and total powers are null, and shares of the total are taken of the flat surface's.
 */
export function firstOrderAverage(
  ensemble: Ensemble,
  origin: Origin,
  scan?: PreparedScan,
): Average {
  const value = firstOrderBrdf(ensemble, detectorsOf(ensemble), scan);
  return {
    ...describe(ensemble, origin, scan),
    ...detected(ensemble, { value, stderr: value.map(({ length }) => new Float64Array(length)) }),
    realizations: 0,
    reflected: sideAverage(ensemble, "reflected", scan),
    transmitted: ensemble.problem.transmission ? sideAverage(ensemble, "transmitted", scan) : null,
    energy: null,
    residual: 0,
    iterations: 0,
  };
}

function sideAverage(ensemble: Ensemble, side: Side, scan?: PreparedScan): SideAverage {
  const layout = layOut(ensemble, side);
  const theory = singleScattering(ensemble, layout, scan);
  const drc = singleScatteringDrc(layout, theory);
  const mueller = new Float64Array(MUELLER.count * layout.modes.length);
  const unturned = layout.views.slice(0, layout.modes.length);
  writeDrc(MUELLER, unturned, theory.amplitudes, mueller, theory.roughness);
  const exact = (value: Float64Array) => ({ value, stderr: new Float64Array(value.length) });
  const places = readPlaces(ensemble.problem, layout, exact(drc), exact(mueller), drc);
  const [power, wide, ...cones] = layout.regions.map(({ probe }) =>
    places.flat.map((_, channel): Power => ({
      total: null,
      coherent: null,
      incoherent: { value: measure(probe, drc, channel * layout.places), stderr: 0 },
    }))
  );
  const share = ({ incoherent }: Power, channel: number) =>
    places.flat[channel] > 0 ? { value: incoherent.value / places.flat[channel], stderr: 0 } : null;
  return {
    ...places,
    power,
    scatter: power.map(share),
    haze: wide.map(share),
    cones,
    backscatteringLead: places.backscattering &&
      places.backscattering.map(({ height }, _, all) => ({
        value: all[channelIndex("p", "p")].height.value - height.value,
        stderr: 0,
      })),
    offSpecular: { p: new Float64Array(), s: new Float64Array() },
  };
}
