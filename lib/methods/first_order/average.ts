/** The first-order method: an ensemble's means straight from its spectrum, with no surface. */
import { JONES } from "../../optics/geometry/jones.ts";
import { modeSpacing } from "../../optics/geometry/lattice.ts";
import type { Side } from "../../optics/geometry/problem.ts";
import { isGrating, type PreparedScan } from "../../surface/source.ts";
import { readDetectors } from "../../statistics/continuum/brdf.ts";
import { firstOrderBackFace } from "../../statistics/continuum/in_air.ts";
import { Lobe } from "../../statistics/continuum/lobe.ts";
import { EXACT, planeAngles, planeDetectors } from "../../statistics/continuum/plane_angles.ts";
import { firstOrderTotals, type Totals } from "../../statistics/continuum/totals.ts";
import { describe } from "../../statistics/describe.ts";
import { detected, detectorsOf } from "../../statistics/detector_sets.ts";
import type {
  Average,
  Ensemble,
  Origin,
  Power,
  SideAverage,
  Spread,
} from "../../statistics/ensemble.ts";
import { firstOrderLight } from "../../statistics/first_order_light.ts";
import { type Layout, layOut } from "../../statistics/layout.ts";
import { measure } from "../../statistics/probe.ts";
import { isOneDimensional } from "../../surface/dimensions.ts";
import { readPlaces } from "../../statistics/places.ts";
import { channelIndex, intensities, MUELLER } from "../../statistics/polarization.ts";
import {
  addSingleScattering,
  singleScattering,
  singleScatteringDrc,
} from "../../statistics/single_scattering.ts";
import { profileTotals } from "../../statistics/continuum/profile_totals.ts";
import { meanAbsorptance } from "../../statistics/absorptance.ts";

const exact = (value: number) => ({ value, stderr: 0 });
const withNoError = (value: Float64Array[]) => ({
  value,
  stderr: value.map(({ length }) => new Float64Array(length)),
});

/**
 * Roughness changes the coherent beam by as much as it scatters, but only in second-order theory.
 * So coherent and total powers are null, and shares of the total are taken of the flat surface's.
 */
export function firstOrderAverage(
  ensemble: Ensemble,
  origin: Origin,
  scan?: PreparedScan,
): Average {
  const lobes: Partial<Record<Side, Lobe>> = {};
  const lobeOn = (side: Side) => lobes[side] ??= new Lobe(ensemble, side, scan);
  const { value, error } = readDetectors(
    lobeOn,
    intensities(ensemble.polarizations),
    detectorsOf(ensemble),
  );
  const on = (side: Side) => sideAverage(ensemble, side, lobeOn, scan);
  const [reflected, transmitted] = [
    on("reflected"),
    ensemble.problem.transmission ? on("transmitted") : null,
  ];
  return {
    ...describe(ensemble, origin, scan),
    ...detected(ensemble, withNoError(value)),
    realizations: 0,
    reflected: reflected.average,
    transmitted: transmitted && transmitted.average,
    energy: null,
    absorptance: meanAbsorptance(ensemble),
    residual: 0,
    iterations: 0,
    integrationError: Math.max(error, reflected.error, transmitted?.error ?? 0),
  };
}

function sideAverage(
  ensemble: Ensemble,
  side: Side,
  lobeOn: (side: Side) => Lobe,
  scan?: PreparedScan,
): { average: SideAverage; error: number } {
  const isProfile = isOneDimensional(ensemble.problem.size);
  // A profile that is one true period has orders, and no light between them.
  const isPeriodic = isProfile &&
    (isGrating(ensemble.surface) || ensemble.surface.kind === "scan-tile");
  const layout = layOut(isPeriodic ? ensemble : { ...ensemble, cones: [], backFace: false }, side);
  const { places, drc } = onLattice(ensemble, layout, scan);
  const cones = ensemble.cones.filter((cone) => cone.side === side);
  const totals = isPeriodic
    ? latticeTotals(layout, drc, places.spread)
    : isProfile
    ? profileTotals(ensemble, side, scan)
    : firstOrderTotals(lobeOn(side), layout.channels, cones);
  const powers = (values: Float64Array) =>
    Array.from(
      values,
      (value): Power => ({ total: null, coherent: null, incoherent: exact(value) }),
    );
  const shares = (values: Float64Array) =>
    places.flat.map((flat, i) => flat > 0 ? exact(values[i] / flat) : null);
  const [x1, x2] = totals.spread;
  const entering = { incoherent: totals.power, flat: places.flat };
  const exit = side === "transmitted" && ensemble.backFace
    ? firstOrderBackFace(ensemble.problem, lobeOn(side), layout.channels, entering)
    : undefined;
  const average = {
    ...places,
    power: powers(totals.power),
    scatter: shares(totals.power),
    haze: shares(totals.wide),
    cones: totals.cones.map(powers),
    ...exit && { backFace: exit.backFace },
    spread: Array.from(
      x1,
      (_, i) => ({ x1: exact(x1[i]), x2: exact(x2[i]), difference: exact(x1[i] - x2[i]) }),
    ),
    backscatteringLead: places.backscattering &&
      places.backscattering.map(({ height }, _, all) =>
        exact(all[channelIndex("p", "p")].height.value - height.value)
      ),
    offSpecular: { p: new Float64Array(), s: new Float64Array() },
    ...!isProfile && { curve: curveOf(ensemble, side, lobeOn(side)) },
  };
  return { average, error: Math.max(totals.error, exit?.error ?? 0) };
}

/** The light at the lattice's directions. An endless surface has no band, and no mean height. */
function onLattice(ensemble: Ensemble, layout: Layout, scan?: PreparedScan) {
  const theory = ensemble.surface.endless
    ? { parts: inCells(ensemble, layout, scan) }
    : singleScattering(ensemble, layout, scan);
  const drc = singleScatteringDrc(layout, theory);
  const mueller = new Float64Array(MUELLER.count * layout.modes.length);
  addSingleScattering(MUELLER, layout.views.slice(0, layout.modes.length), theory, mueller);
  const means = (value: Float64Array) => ({ value, stderr: new Float64Array(value.length) });
  return { drc, places: readPlaces(ensemble.problem, layout, means(drc), means(mueller), drc) };
}

/** The powers as sums over the lattice's orders. */
function latticeTotals(layout: Layout, drc: Float64Array, spread: Spread[]): Totals {
  const [power, wide, ...cones] = layout.regions.map(({ probe }) =>
    Float64Array.from(spread, (_, channel) => measure(probe, drc, channel * layout.places))
  );
  const along = (axis: "x1" | "x2") => Float64Array.from(spread, (one) => one[axis].value);
  return { power, wide, cones, spread: [along("x1"), along("x2")], error: 0 };
}

/** Lists of the directions' Jones matrices, each for its cell of the lattice, whose intensities add. */
function inCells(ensemble: Ensemble, { side, modes }: Layout, scan?: PreparedScan): Float64Array[] {
  const light = firstOrderLight(ensemble, side, scan);
  const [step1, step2] = modeSpacing(ensemble.problem);
  const edge = Math.sqrt(step1 * step2);
  const parts: Float64Array[] = [];
  modes.forEach(({ q }, i) =>
    light(q).forEach((matrix, part) =>
      (parts[part] ??= new Float64Array(JONES * modes.length)).set(
        matrix.map((one) => one * edge),
        JONES * i,
      )
    )
  );
  return parts;
}

function curveOf(
  { problem, polarizations }: Ensemble,
  side: Side,
  lobe: Lobe,
): SideAverage["curve"] {
  const theta = planeAngles(problem, side, lobe, EXACT);
  const detectors = planeDetectors(problem, side, theta);
  return {
    theta,
    ...withNoError(readDetectors(() => lobe, intensities(polarizations), detectors).value),
  };
}
