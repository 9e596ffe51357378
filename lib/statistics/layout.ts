/** Where and what is measured on one side of the surface. */
import { toRadians } from "../numerics/angles.ts";
import { type Direction, directions, isSpecular } from "../optics/geometry/directions.ts";
import { JONES, turnScattered } from "../optics/geometry/jones.ts";
import { incidentVector, modeSpacing } from "../optics/geometry/lattice.ts";
import { refractiveIndex, type Side } from "../optics/geometry/problem.ts";
import { backFaceShares } from "./back_face.ts";
import { backscatteringProbes } from "./backscattering.ts";
import { coneHolds, coneShares } from "./cone.ts";
import { type CutPoint, planeCut } from "./cut.ts";
import type { Cone, Ensemble } from "./ensemble.ts";
import { intensities, type Quadratic } from "./polarization.ts";
import { measure, type Probe } from "./probe.ts";
import { isOneDimensional } from "../surface/dimensions.ts";
import { isGrating } from "../surface/source.ts";
import { arcShares } from "./profile_cells.ts";

/** Light counts as haze beyond this many degrees from the specular beam, as in ASTM D1003. */
export const HAZE_ANGLE = 2.5;

/** Places in {@link Layout.regions}. */
export const HEMISPHERE = 0, HAZE = 1, FIRST_CONE = 2;

/** A part of the hemisphere, whose power is wanted. */
export interface Region {
  /** Gives the incoherent power in it. */
  probe: Probe;
  /** Whether the coherent beam is in it. */
  beam: boolean;
}

/** A direction's light, with its p and s axes turned by an angle in radians. */
export interface View {
  direction: number;
  /** The DRC of a unit amplitude. */
  density: number;
  turn: number;
}

/**
 * The DRC is kept as `values[channel * places + place]`. The places are the views, and then the
 * probes: the cut's points, three for the spread, and three for backscattering or none.
 */
export interface Layout {
  side: Side;
  modes: Direction[];
  /** The specular direction's index, or −1 where it does not propagate. */
  specular: number;
  channels: Quadratic;
  /** Each direction as it is, and then those that are interpolated between. */
  views: View[];
  cut: CutPoint[];
  probes: Probe[];
  places: number;
  /** Whether the last three probes are the backscattering peak, its surroundings and its height. */
  backscattering: boolean;
  /** The hemisphere, the part of it that counts as haze, and then the cones. */
  regions: Region[];
  /** Where those of the back face start, after the cones, if there are any. */
  backFace?: number;
}

export function layOut(ensemble: Ensemble, side: Side): Layout {
  const { problem, surface, polarizations, cones } = ensemble;
  const modes = directions(problem, side);
  const specular = modes.findIndex(isSpecular);
  const beam: Direction | undefined = modes[specular];
  const index = refractiveIndex(problem.media, side);
  const spacing = modeSpacing(problem);
  const integral = (weights: number[]): Probe =>
    weights.map((weight, direction) => ({
      direction,
      weight: weight * modes[direction].solidAngle,
    })).filter(({ weight }) => weight !== 0);

  const k = incidentVector(problem);
  const [along1, along2] = k.map((_, axis) => modes.map(({ q }) => (q[axis] - k[axis]) ** 2));
  const cut = planeCut(problem, side);
  const views = modes.map(({ flux, solidAngle }, direction) => ({
    direction,
    density: flux / solidAngle,
    turn: 0,
  }));
  // A mode's own p and s spin around the normal, so they cannot be interpolated. Turned back to the
  // plane of incidence they vary smoothly. The p axis points outward above, and inward below.
  const inPlane = (probe: Probe): Probe =>
    probe.map(({ direction, weight }) => {
      const azimuth = toRadians(modes[direction].phi - problem.incidence.phi);
      views.push({ ...views[direction], turn: side === "reflected" ? azimuth : -azimuth });
      return { direction: views.length - 1, weight };
    });
  const probes = [
    ...cut.map(({ probe }) => probe.length === 1 ? probe : inPlane(probe)),
    ...[along1, along2, along1.map((value, i) => value - along2[i])].map(integral),
  ];
  const back = side === "reflected" && !isGrating(surface) && backscatteringProbes(problem, modes);
  if (back) {
    const around = inPlane(back.surroundings);
    const less = around.map(({ direction, weight }) => ({ direction, weight: -weight }));
    probes.push(back.peak, around, [...back.peak, ...less]);
  }

  const everything = modes.map(() => 1);
  // A grating's orders are beams, which a cone takes whole or not at all.
  const shares = (cone: Omit<Cone, "side">) =>
    isGrating(surface)
      ? modes.map((order) => Number(coneHolds(cone, order)))
      : (isOneDimensional(problem.size) ? arcShares : coneShares)(cone, modes, spacing, index);
  const haze = beam
    ? shares({ ...beam, halfAngle: HAZE_ANGLE }).map((near) => 1 - near)
    : everything;
  const regions = [
    { probe: integral(everything), beam: beam !== undefined },
    { probe: integral(haze), beam: false },
    ...cones.filter((cone) => cone.side === side).map((cone) => ({
      probe: integral(shares(cone)),
      beam: beam !== undefined && coneHolds(cone, beam),
    })),
  ];
  const backFace = side === "transmitted" && ensemble.backFace ? regions.length : undefined;
  for (const shares of backFace ? backFaceShares(problem, modes, HAZE_ANGLE) : []) {
    regions.push({ probe: integral(shares), beam: false });
  }
  const channels = intensities(polarizations);
  const places = views.length + probes.length;
  return {
    side,
    modes,
    specular,
    channels,
    views,
    cut,
    probes,
    places,
    backscattering: Boolean(back),
    regions,
    backFace,
  };
}

/** Fills in the probes' places from the views'. */
export function measureProbes({ views, probes, places }: Layout, values: Float64Array): void {
  for (let from = 0; from < values.length; from += places) {
    for (let i = 0; i < probes.length; i++) {
      values[from + views.length + i] = measure(probes[i], values, from);
    }
  }
}

/**
 * Writes the DRC at each view to `out[quantity * stride + view]`, from the directions' Jones matrices.
 * Where there is a `scale`, each direction's DRC is multiplied by its entry.
 */
export function writeDrc(
  quantities: Quadratic,
  views: View[],
  amplitudes: Float32Array | Float64Array,
  out: Float64Array,
  scale?: Float64Array,
): void {
  const stride = out.length / quantities.count;
  const turned = new Float64Array(JONES);
  for (let i = 0; i < views.length; i++) {
    const { direction, density, turn } = views[i];
    const weight = scale ? density * scale[direction] : density;
    if (turn === 0) {
      quantities.write(amplitudes, JONES * direction, weight, out, i, stride);
      continue;
    }
    for (let j = 0; j < JONES; j++) turned[j] = amplitudes[JONES * direction + j];
    turnScattered(turned, -turn);
    quantities.write(turned, 0, weight, out, i, stride);
  }
}
