/** Holds a table's integral against the diffuse power that the summary gives. */
import { formatNumber, significant } from "../../base/rounding.ts";
import type { ExportedLobe } from "./exported_lobe.ts";

/** A table that is further than this from the summary's power draws a warning. */
const MOST_MISMATCH = 0.01;
/**
 * An ensemble's power is a sum over the lattice, and its table comes from a curve through the same
 * modes. They differ by the error of the surface's size. Up to this, the table is scaled to the sum.
 */
const MOST_SCALING = 0.05;
/** The sum's noise adds to that: so many of its standard errors, up to this share. */
const NOISE = { errors: 3, most: 0.15 };
/** A scaling past this draws a warning, as the table then differs from `directions` by as much. */
const QUIET_SCALING = 0.02;

export interface Balance {
  /** The integral of the table as it is written. */
  tis: number;
  /** The summary's incoherent power, for unpolarized light. */
  incoherent: number;
  incoherent_stderr: number | null;
  /** What the BSDF was multiplied by. */
  scale: number;
  warning?: string;
}

export function balance(lobe: ExportedLobe, integral: number): Balance {
  const { power: { value, stderr }, isSampled, side, incidence } = lobe;
  const mismatch = integral === value ? 0 : integral / value - 1;
  const noise = Math.min(NOISE.errors * (stderr ?? 0) / value || 0, NOISE.most);
  const scale = isSampled && integral > 0 && Math.abs(mismatch) <= MOST_SCALING + noise
    ? significant(value / integral, 6)
    : 1;
  const tis = significant(scale * integral, 7);
  const found = { tis, incoherent: value, incoherent_stderr: stderr, scale };
  if (Math.abs(mismatch) <= (scale === 1 ? MOST_MISMATCH : QUIET_SCALING)) return found;
  const cause = isSampled && Math.abs(mismatch) <= noise
    ? `that power is known only to ${formatNumber(100 * stderr! / value, 2)}%, so set estimator ` +
      "to control-variate, or add realizations"
    : isSampled
    ? "the surface is too small for its spectrum, or has too few realizations: raise either, set " +
      "estimator to control-variate, or use the method first-order if the surface is smooth"
    : "its grid of angles cannot resolve this lobe";
  const what = scale === 1
    ? `integrates to ${formatNumber(integral, 3)}, and the summary's incoherent power is ` +
      formatNumber(value, 3)
    : `is scaled by ${formatNumber(scale, 3)} to meet the summary's incoherent power`;
  return {
    ...found,
    warning: `at ${
      formatNumber(incidence, 6)
    }° the exported table of ${side} light ${what}: ${cause}`,
  };
}
