/** How |E|² is distributed over an interface's true area. The incident wave has |E| = 1. */
import type { Pair } from "../../numerics/complex.ts";
import { smoothSize } from "../../numerics/fft/fft_size.ts";
import * as math from "../../numerics/math.ts";
import type { Resolution } from "../../optics/geometry/problem.ts";
import {
  FieldReader,
  intensityOf,
  type InterfaceSide,
  SIDES_OF_INTERFACE,
} from "./field_reader.ts";
import type { Wavefield } from "./wavefield.ts";

/** The bins of log₁₀ |E|². The first also has all below it, and the last all above. */
export const BINS = { first: -6, perDecade: 20, count: 240 } as const;

/** Points for each of the solver's: |E|² has twice the field's band, and its peaks need more. */
const REFINEMENT = 3;
/** Along an axis. The most holds unless the solver's grid has more. */
const POINTS = { map: { least: 96, most: 1024 }, profile: { least: 4096, most: 1 << 18 } };

export interface Distribution {
  interface: number;
  side: InterfaceSide;
  incident: "p" | "s";
  /** The share of the area in each bin. */
  shares: Float64Array;
  mean: number;
  peak: number;
}

export interface HotSpots {
  distributions: Distribution[];
  resolution?: Resolution;
}

export function hotSpots(field: Wavefield, interfaces: number[]): HotSpots {
  const { least, most } = POINTS[field.grid[1] === 1 ? "profile" : "map"];
  const [n1, n2] = field.grid.map((n) =>
    n === 1 ? 1 : smoothSize(Math.max(n, least, Math.min(REFINEMENT * n, most)))
  );
  const points: Pair = [n1, n2];
  const reader = new FieldReader(field, { points, origin: [0, 0] });
  const distributions = interfaces.flatMap((index) => {
    const { slopes: [a, b] } = reader.interface(index);
    const areas = a.map((_, i) => Math.sqrt(1 + a[i] * a[i] + b[i] * b[i]));
    const area = areas.reduce((sum, one) => sum + one);
    return SIDES_OF_INTERFACE.flatMap((side) =>
      (["p", "s"] as const).map((incident, from): Distribution => {
        const shares = new Float64Array(BINS.count);
        let [mean, peak] = [0, 0];
        intensityOf(reader.onInterface(field.waves[from], index, side)).forEach((value, i) => {
          const bin = Math.floor((math.log10(value) - BINS.first) * BINS.perDecade);
          shares[Math.min(BINS.count - 1, Math.max(0, bin))] += areas[i] / area;
          mean += value * areas[i] / area;
          peak = Math.max(peak, value);
        });
        return { interface: index, side, incident, shares, mean, peak };
      })
    );
  });
  return { distributions, ...field.resolution && { resolution: field.resolution } };
}
