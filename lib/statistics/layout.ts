/** Where and what is measured on one side of the surface. */
import { type Direction, directions } from "../optics/directions.ts";
import { incidentVector, modeSpacing } from "../optics/lattice.ts";
import type { Side } from "../optics/problem.ts";
import { backscatteringProbes } from "./backscattering.ts";
import { coneHolds, coneShares } from "./cone.ts";
import { type CutPoint, planeCut } from "./cut.ts";
import type { Ensemble } from "./ensemble.ts";
import { intensities, type Quadratic } from "./polarization.ts";
import { measure, type Probe } from "./probe.ts";

/** Light counts as haze beyond this many degrees from the specular beam, as in ASTM D1003. */
const HAZE_ANGLE = 2.5;

/** A part of the hemisphere, whose power is wanted. */
export interface Region {
  /** Gives the incoherent power in it. */
  probe: Probe;
  /** Whether the coherent beam is in it. */
  beam: boolean;
}

/**
 * The DRC is kept as `values[channel * places + place]`. The places are the directions, and then the
 * probes: the cut's points, three for the spread, and three for backscattering or none.
 */
export interface Layout {
  side: Side;
  modes: Direction[];
  /** The specular direction's index, or −1 where it does not propagate. */
  specular: number;
  channels: Quadratic;
  cut: CutPoint[];
  probes: Probe[];
  places: number;
  /** The hemisphere, the part of it that counts as haze, and then the cones. */
  regions: Region[];
}

export function layOut({ problem, polarizations, cones }: Ensemble, side: Side): Layout {
  const modes = directions(problem, side);
  const specular = modes.findIndex(({ order }) => order[0] === 0 && order[1] === 0);
  const beam: Direction | undefined = modes[specular];
  const { incident, substrate } = problem.media;
  const index = Math.sqrt(side === "reflected" ? incident : substrate[0]);
  const spacing = modeSpacing(problem);
  const integral = (weights: number[]): Probe =>
    weights.map((weight, direction) => ({
      direction,
      weight: weight * modes[direction].solidAngle,
    })).filter(({ weight }) => weight !== 0);

  const k = incidentVector(problem);
  const [along1, along2] = k.map((_, axis) => modes.map(({ q }) => (q[axis] - k[axis]) ** 2));
  const cut = planeCut(problem, side);
  const probes = [
    ...cut.map(({ probe }) => probe),
    ...[along1, along2, along1.map((value, i) => value - along2[i])].map(integral),
    ...side === "reflected" ? backscatteringProbes(problem, modes) : [],
  ];

  const everything = modes.map(() => 1);
  const haze = beam
    ? coneShares({ ...beam, halfAngle: HAZE_ANGLE }, modes, spacing, index).map((near) => 1 - near)
    : everything;
  const regions = [
    { probe: integral(everything), beam: beam !== undefined },
    { probe: integral(haze), beam: false },
    ...cones.filter((cone) => cone.side === side).map((cone) => ({
      probe: integral(coneShares(cone, modes, spacing, index)),
      beam: beam !== undefined && coneHolds(cone, beam),
    })),
  ];
  const channels = intensities(polarizations);
  const places = modes.length + probes.length;
  return { side, modes, specular, channels, cut, probes, places, regions };
}

/** Fills in the probes' places from the directions' ones. */
export function measureProbes({ modes, probes, places }: Layout, values: Float64Array): void {
  for (let from = 0; from < values.length; from += places) {
    for (let i = 0; i < probes.length; i++) {
      values[from + modes.length + i] = measure(probes[i], values, from);
    }
  }
}

/**
 * Writes the DRC of each direction's Jones matrix to `out[quantity * stride + direction]`, times
 * that direction's entry in `scale` if there is one.
 */
export function writeDrc(
  quantities: Quadratic,
  modes: Direction[],
  amplitudes: Float32Array | Float64Array,
  out: Float64Array,
  scale?: Float64Array,
): void {
  const stride = out.length / quantities.count;
  for (let i = 0; i < modes.length; i++) {
    const weight = modes[i].flux / modes[i].solidAngle * (scale ? scale[i] : 1);
    quantities.write(amplitudes, 8 * i, weight, out, i, stride);
  }
}
