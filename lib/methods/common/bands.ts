/** How far in |Q|, in ω/c, a texture reaches. Cutoffs are chosen from these. */
import { DIRECT_BAND, fineRoughnessError } from "../../optics/geometry/fine_roughness.ts";
import { modeSpacing } from "../../optics/geometry/lattice.ts";
import type { Setup } from "../../optics/geometry/problem.ts";
import { LAYER, type Texture, VARIANCE } from "../../surface/texture.ts";
import { isOneDimensional } from "../../surface/dimensions.ts";

/** The share of the layer's thickness, Σ |c(Q)|² |Q|, that lies beyond the main band. */
const BEYOND = 0.1;
/** The error that roughness beyond the needed band may cause. */
const FINE_ERROR = 0.003;
/**
 * A texture of so few harmonics is a grating. On a metal or a film it has sharp resonances, which
 * fine roughness moves, and on their flanks that error is up to `gain` times as large.
 */
const GRATING = { harmonics: 8, gain: 30 };
const AFFORDABLE_MODES = { surface: 30_000, profile: 2000 };

/** Where the texture's effect on light mostly lies. */
export function mainBand(texture: Texture): number {
  const allowed = BEYOND * texture.sum(LAYER);
  return texture.reach(LAYER, (beyond) => beyond <= allowed);
}

/** The cutoff up to which fine roughness may raise the count of modes. */
export function affordableCutoff(setup: Omit<Setup, "cutoff">): number {
  const [step1, step2] = modeSpacing(setup);
  if (isOneDimensional(setup.size)) return AFFORDABLE_MODES.profile * step1 / 2;
  return Math.sqrt(AFFORDABLE_MODES.surface * step1 * step2 / Math.PI);
}

/** What may not be left out. */
export function neededBand(setup: Omit<Setup, "cutoff">, texture: Texture): number {
  const { media } = setup;
  const whole = texture.sum(VARIANCE, 0);
  const variances = { whole, direct: whole - texture.sum(VARIANCE, DIRECT_BAND) };
  const within = (error: number): number =>
    texture.reach(
      LAYER,
      (beyond, band) => fineRoughnessError(media, variances, band, beyond) <= error,
    );
  const usual = within(FINE_ERROR);
  const [re, im] = media.substrate;
  const canResonate = texture.harmonics <= GRATING.harmonics &&
    (re < im || media.layers.length > 0);
  if (!canResonate) return usual;
  return Math.max(usual, Math.min(within(FINE_ERROR / GRATING.gain), affordableCutoff(setup)));
}

/** Cutoffs are rounded up to tenths, so that they can be typed. */
export const roundCutoff = (cutoff: number): number => Math.ceil(10 * cutoff - 1e-9) / 10;
