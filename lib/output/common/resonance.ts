/**
 * First-order theory in a resonant stack, such as a narrow filter. Heights that are small beside the
 * wavelength still detune it from place to place, which shows only in how much light it scatters.
 */
import { formatNumber } from "../../base/rounding.ts";
import type { Average } from "../../statistics/ensemble.ts";
import { spectrumRms } from "../../surface/spectrum_measures.ts";

/** The share of the incident power that may be scattered: docs/accuracy.md. */
const SCATTERED = { doubtful: 0.015, wrong: 0.3 };
/** A stack is resonant if it scatters this many times what a perfect mirror with its heights can. */
const RESONANT = 2;

function highestRms({ ensemble: { surface }, band, scan }: Average): number {
  return Math.max(
    band?.whole ?? 0,
    ...[scan, ...scan?.others ?? []].map((one) => one?.rms ?? 0),
    ...(surface.buried ?? []).map(({ spectrum }) => spectrum ? spectrumRms(spectrum) : 0),
  );
}

/** Says so if the light that such a stack scatters is past a limit. */
export function resonanceDoubts(average: Average, limit: keyof typeof SCATTERED): string[] {
  const { ensemble: { problem: { media, wavelength } }, channels, realizations } = average;
  if (realizations > 0 || media.layers.length === 0) return [];
  const scattered = Math.max(
    ...["p_to_all", "s_to_all"].map((channel) =>
      [average.reflected, average.transmitted].reduce(
        (sum, side) => sum + (side?.power[channels.indexOf(channel)].incoherent.value ?? 0),
        0,
      )
    ),
  );
  const mirror = media.incident * (4 * Math.PI * highestRms(average) / wavelength) ** 2;
  if (scattered <= Math.max(SCATTERED[limit], RESONANT * mirror)) return [];
  return [
    `the stack is resonant, and scatters ${formatNumber(scattered, 2)} of the incident power in ` +
    `first order. Roughness then detunes it, and the diffuse power may be too high by three times ` +
    `that share: use the method auto`,
  ];
}
