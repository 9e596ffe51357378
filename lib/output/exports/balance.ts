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
  const scale = isSampled && integral > 0 && Math.abs(mismatch) <= MOST_SCALING
    ? significant(value / integral, 6)
    : 1;
  const tis = significant(scale * integral, 7);
  const found = { tis, incoherent: value, incoherent_stderr: stderr, scale };
  if (scale !== 1 || Math.abs(mismatch) <= MOST_MISMATCH) return found;
  const cause = isSampled
    ? "the surface is too small for its spectrum, or has too few realizations: raise either, set " +
      "estimator to control-variate, or use the method first-order if the surface is smooth"
    : "its grid of angles cannot resolve this lobe";
  return {
    ...found,
    warning:
      `at ${formatNumber(incidence, 6)}° the exported table of ${side} light integrates to ` +
      `${formatNumber(integral, 3)}, and the summary's incoherent power is ` +
      `${formatNumber(value, 3)}: ${cause}`,
  };
}
