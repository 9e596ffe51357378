/** First-order perturbation theory on an ensemble's lattice. */
import type { Pair } from "../numerics/complex.ts";
import { JONES, jonesOf } from "../optics/geometry/jones.ts";
import { firstOrder } from "../optics/rayleigh/first_order.ts";
import { type PreparedScan, sourceSpectrum, type SurfaceSource } from "../surface/source.ts";
import type { Power, Spectrum } from "../surface/spectrum.ts";
import { harmonicVariance } from "../surface/spectrum_measures.ts";
import type { Ensemble } from "./ensemble.ts";
import { type Layout, measureProbes, type View, writeDrc } from "./layout.ts";
import { firstOrderMixture } from "./first_order_light.ts";
import type { Quadratic } from "./polarization.ts";
import { harmonicSteps } from "../surface/dimensions.ts";

export interface SingleScattering {
  /** Each direction's Jones matrix per metre of the top surface's c(q − k). */
  amplitudes: Float64Array;
  /** Each direction's E|c(q − k)|², in m². */
  roughness: Float64Array;
  /** All the light, of every surface: lists of the directions' Jones matrices, whose intensities add. */
  parts: Float64Array[];
}

/** The grid of the source's surfaces. */
export function surfacePoints(source: SurfaceSource, scan?: PreparedScan): Pair {
  if (source.kind !== "scan-tile") return source.points;
  if (!scan) throw new Error(`a surface of kind "scan-tile" needs the scan task's output`);
  return scan.tiles[0].points;
}

export function singleScattering(
  ensemble: Ensemble,
  { side, modes }: Layout,
  scan?: PreparedScan,
): SingleScattering {
  const { problem, surface } = ensemble;
  const [step1, step2] = harmonicSteps(problem.size);
  const varianceOf = (spectrum: Spectrum): Power => {
    const variance = harmonicVariance(spectrum, problem.size);
    return (q1, q2) => variance(Math.round(q1 / step1), q2 && Math.round(q2 / step2));
  };
  const [jones, variance] = [firstOrder(problem, side), varianceOf(sourceSpectrum(surface, scan))];
  const mixture = firstOrderMixture(ensemble, side, scan, varianceOf);
  const highest = surfacePoints(surface, scan).map((points) => Math.floor((points - 1) / 2));
  const amplitudes = new Float64Array(JONES * modes.length);
  const roughness = new Float64Array(modes.length);
  const parts: Float64Array[] = [];
  modes.forEach(({ q, order: [m1, m2] }, i) => {
    amplitudes.set(jonesOf(jones(q), 0), JONES * i);
    if (Math.abs(m1) > highest[0] || Math.abs(m2) > highest[1]) return;
    const harmonic: Pair = [m1 * step1, m2 * step2];
    roughness[i] = variance(...harmonic);
    mixture(q, harmonic).forEach((matrix, part) =>
      (parts[part] ??= new Float64Array(amplitudes.length)).set(matrix, JONES * i)
    );
  });
  return { amplitudes, roughness, parts };
}

/** Adds the theory's mean DRC at each view to `out`, which is laid out as `writeDrc` has it. */
export function addSingleScattering(
  quantities: Quadratic,
  views: View[],
  { parts }: Pick<SingleScattering, "parts">,
  out: Float64Array,
): void {
  const one = new Float64Array(out.length);
  for (const part of parts) {
    writeDrc(quantities, views, part, one);
    one.forEach((value, i) => out[i] += value);
  }
}

/** The theory's mean DRC, in each channel and at each of the layout's places. */
export function singleScatteringDrc(
  layout: Layout,
  theory: Pick<SingleScattering, "parts">,
): Float64Array {
  const values = new Float64Array(layout.channels.count * layout.places);
  addSingleScattering(layout.channels, layout.views, theory, values);
  measureProbes(layout, values);
  return values;
}
