/** Errors that neighbouring values have in common, as far as the residuals show them. */
import type { Datum } from "../data/data.ts";
import { sumOfSquares } from "./least_squares.ts";

/** A correlation counts if it is this many of its own standard errors. */
const SIGNIFICANT = 2.5;
/** Correlations are followed over at most so many neighbours. */
const FARTHEST = 200;
/** The fit takes up some of the shared error. What is put back is at most this factor. */
const MOST_RESTORED = 2;

/**
 * By how many times the variance of a smooth sum of the values is larger than for independent ones.
 * Speckle and drift are common to neighbouring angles of a scan, and to the polarizations at one angle.
 */
export function sharing(data: Datum[], residuals: Float64Array, parameters: number): number {
  const variance = sumOfSquares(residuals) / data.length;
  if (!(variance > 0)) return 1;
  const scaled = residuals.map((one) => one / Math.sqrt(variance));
  const factor = alongScans(data, scaled) * acrossChannels(data, scaled);
  if (factor === 1) return 1;
  // Each parameter lowers every correlation by factor/n, and about 2·factor of them were summed.
  return factor / Math.max(1 / MOST_RESTORED, 1 - 2 * parameters * (factor - 1) / data.length);
}

/** 1 + 2 Σ ρ, up to the first correlation that is not positive. */
function alongScans(data: Datum[], scaled: Float64Array): number {
  let factor = 1;
  for (let lag = 1; lag <= FARTHEST; lag++) {
    let [sum, pairs] = [0, 0];
    for (let i = lag; i < data.length; i++) {
      if (data[i].beam !== data[i - lag].beam || data[i].channel !== data[i - lag].channel) {
        continue;
      }
      sum += scaled[i] * scaled[i - lag];
      pairs++;
    }
    if (sum <= (lag === 1 ? SIGNIFICANT * Math.sqrt(pairs) : 0)) break;
    factor += 2 * sum / data.length;
  }
  return factor;
}

/** The same for the channels of one detector. */
function acrossChannels(data: Datum[], scaled: Float64Array): number {
  const groups = Map.groupBy(data.keys(), (i) => `${data[i].beam} ${data[i].detector}`);
  let [sum, pairs] = [0, 0];
  for (const group of groups.values()) {
    // Repeats of one channel are neighbours in its scan, and have been counted there.
    const own = [...new Map(group.map((i) => [data[i].channel, scaled[i]])).values()];
    sum += (own.reduce((a, b) => a + b) ** 2 - sumOfSquares(own)) / 2;
    pairs += own.length * (own.length - 1) / 2;
  }
  return pairs > 0 && sum > SIGNIFICANT * Math.sqrt(pairs) ? 1 + 2 * sum / data.length : 1;
}
