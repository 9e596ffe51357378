/** How good an ensemble's exported BSDF is, where its light goes. */
import { formatNumber, significant } from "../../base/rounding.ts";
import * as math from "../../numerics/math.ts";
import type { Side } from "../../optics/geometry/problem.ts";
import type { ExportedLobe } from "./exported_lobe.ts";
import { typicalDirections } from "./lobe_tables.ts";

/** A relative sampling error past this draws a warning. */
const NOISY = 0.1;

/** Errors are relative, and rms over the directions. They are NaN where they are unknown. */
export interface BsdfError {
  side: Side;
  theta0: number;
  sampling: number;
  /** With those of interpolation, and of the table's scale. */
  total: number;
  notes: string[];
}

/** Undefined in first order, which has no such errors. Backscattering is looked at too. */
export function bsdfError(lobe: ExportedLobe, scale: number): BsdfError | undefined {
  if (!lobe.assess) return undefined;
  const { side, incidence: theta0, specular } = lobe;
  const backward = side === "reflected" ? [{ theta: specular, phi: 180 }] : [];
  const { sampling, total, notes } = lobe.assess([...typicalDirections(lobe), ...backward]);
  const noise = Number.isNaN(sampling)
    ? ["so few realizations leave the BSDF's error unknown: add more"]
    : sampling > NOISY
    ? [`the BSDF's sampling error is ${formatNumber(100 * sampling, 2)}%: add realizations`]
    : [];
  return {
    side,
    theta0,
    sampling: significant(sampling, 3),
    total: significant(math.hypot(total, scale - 1), 3),
    notes: [...noise, ...notes],
  };
}

/** One note of each kind speaks for the others. */
export function bsdfWarnings(errors: BsdfError[]): string[] {
  const all = errors.flatMap(({ notes, ...where }) => notes.map((note) => ({ ...where, note })));
  const kinds = Map.groupBy(all, ({ note }) => note.replace(/\d.*/, ""));
  return Array.from(kinds.values(), ([{ side, theta0, note }, ...others]) => {
    const more = others.length > 0 ? ` (and ${others.length} more like it)` : "";
    return `in the exports of ${side} light at ${formatNumber(theta0, 6)}°${more}, ${note}`;
  });
}
