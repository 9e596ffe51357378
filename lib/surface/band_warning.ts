import { formatLength } from "../base/lengths.ts";
import { type Pair } from "../numerics/complex.ts";
import type { Spectrum } from "./spectrum.ts";
import { type GridMeasures, meanHeightVariance, sampledVariance } from "./spectrum_measures.ts";

/** Whether the harmonics lie too far apart to add up to the spectrum's variance within 5%. */
export function isTooSmall({ rms, inside, outside }: GridMeasures): boolean {
  return Math.abs(inside ** 2 + outside ** 2 - rms ** 2) > 0.05 * rms ** 2;
}

/** Says so if surfaces on the grid do not have the rms that was asked for. */
export function bandWarning(measures: GridMeasures): string | undefined {
  const { rms, inside, outside } = measures;
  const show = (length: number) => formatLength(length, 3);
  const causes = [];
  if (outside ** 2 > 0.02 * rms ** 2) {
    const share = Math.round(100 * (outside / rms) ** 2);
    causes.push(
      `${show(outside)} rms (${share}% of the variance) lies outside the grid's band, and needs ` +
        `more points`,
    );
  }
  if (isTooSmall(measures)) {
    causes.push("the surface is too small to resolve the spectrum, and needs a larger size");
  }
  if (causes.length === 0) return undefined;
  return `the surfaces have an rms of ${show(inside)}, not ${show(rms)}: ${causes.join("; ")}`;
}

/** Says so if {@link meanHeightVariance} holds the mean height back. */
export function longPeriodsWarning(spectrum: Spectrum, size: Pair): string | undefined {
  const sampled = sampledVariance(spectrum, size)(0, 0);
  if (!(meanHeightVariance(spectrum, size) < sampled)) return undefined;
  return `most of the measured roughness has periods longer than the drawn surfaces, ` +
    `${formatLength(Math.max(...size), 3)}, and only moves them up and down, so its scatter near ` +
    `the specular beam is not resolved. Give a larger size, or use a finer scan: periods under ` +
    `twice a scan's spacing are not measured, and scatter nothing here`;
}
