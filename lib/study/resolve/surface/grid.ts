/** The cutoff and the points of a study that leaves them open. */
import { formatNumber } from "../../../base/rounding.ts";
import { followsSurface, recordOf } from "../../../methods/settle.ts";
import type { Pair } from "../../../numerics/complex.ts";
import { defaultCutoff } from "../../../optics/geometry/lattice.ts";
import { type Media, type Setup } from "../../../optics/geometry/problem.ts";
import { propagatingReach } from "../../../optics/geometry/reach.ts";
import { soundCutoff } from "../../../optics/rayleigh/sound_cutoff.ts";
import { bandwidth, spectrumRms } from "../../../surface/spectrum_measures.ts";
import { type Context, warn } from "../../values/context.ts";
import { givenPoints, type Part, type Roughness } from "./roughness.ts";
import type { Settings } from "../../schema/study_schema.ts";
import { alongAxes, isOneDimensional } from "../../../surface/dimensions.ts";
import { isRadar } from "../../../base/frequencies.ts";

/** The widest spectrum, in ω/c, that a default cutoff follows. A power law has no end. */
const WIDEST_BAND = 5.2;
/** The share of the variance that default points hold: nearly all, as weak scatter is plotted too. */
const HELD = 1 - 1e-8;
const FEWEST_POINTS = 9;
/** A spectrum has an end if all of it lies within this many times the band that holds 99%. */
const ENDS_WITHIN = 2.5;
/** The furthest, in ω/c, that default points follow a spectrum that has an end. */
const FURTHEST_END = 16;
/** The harmonics along an axis that are cheap to sum over. */
const UNDRAWN_HARMONICS = 500;

/** The wave number below which a share of the surfaces' variance lies, in rad/m. */
const reachOf = ({ spectrum, size }: Part, share?: number): number =>
  bandwidth(spectrum, share, isOneDimensional(size) ? 1 : 2);

/**
 * The given cutoff, or the paper's for the given points, or else a sound one. A method that follows
 * the surface chooses its own later.
 */
export function chooseCutoff(
  settings: Settings,
  media: Media,
  roughness: Roughness,
  context: Context,
): number {
  const { spectrum, size } = roughness;
  const { wavelength } = context;
  if (settings.cutoff !== undefined) return settings.cutoff;
  const points = givenPoints(settings.surface, size);
  if (points) return defaultCutoff(wavelength, size, points);
  const unit = wavelength / (2 * Math.PI);
  const band = reachOf(roughness) * unit;
  const sound = soundCutoff(media, settings.transmission ?? false, {
    rms: spectrumRms(spectrum) / unit,
    median: Math.min(reachOf(roughness, 0.5) * unit, WIDEST_BAND / 2),
    bandwidth: Math.min(band, WIDEST_BAND),
  });
  const cutoff = Math.ceil(10 * sound) / 10;
  if (band > WIDEST_BAND && !followsSurface(settings) && recordOf(settings).needsRealizations) {
    const message =
      `the spectrum reaches further than the default cutoff, ${cutoff}, can follow: ` +
      `"roughlight converge" measures what that costs`;
    warn(context, ["surface"], message);
  }
  return cutoff;
}

/** With no surfaces to draw, a large grid need only hold what scatters light into view. */
function undrawnBand({ media, transmission, wavelength, size }: Setup): number {
  return Math.max(
    2 * propagatingReach(media, transmission),
    UNDRAWN_HARMONICS * wavelength / Math.max(...size),
  );
}

/** The largest |Q| of default surfaces, in ω/c. */
function surfaceBand(settings: Settings, setup: Setup, roughness: Part): number {
  const { tiles } = roughness;
  const unit = setup.wavelength / (2 * Math.PI);
  // Modes within a fixed cutoff can couple no more than this.
  if (!followsSurface(settings)) {
    return Math.min(
      2 * setup.cutoff,
      tiles ? Infinity : reachOf(roughness, HELD) * unit,
      recordOf(settings).needsRealizations ? Infinity : undrawnBand(setup),
    );
  }
  // The solver is given all of a scan, so that its error's estimate covers what it leaves out.
  if (tiles) return Infinity;
  const whole = reachOf(roughness, HELD) * unit;
  const hasEnd = whole <= ENDS_WITHIN * reachOf(roughness) * unit;
  const direct = 2 * propagatingReach(setup.media, setup.transmission);
  return Math.min(
    whole,
    Math.max(hasEnd ? FURTHEST_END : WIDEST_BAND, direct, settings.cutoff ?? 0),
  );
}

/** Says so if default points leave out a part of the spectrum that matters. */
export function defaultBandWarning(
  settings: Settings,
  roughness: Part,
  points: Pair,
  wavelength: number,
): string | undefined {
  if (roughness.tiles || settings.surface?.points || !followsSurface(settings)) return undefined;
  const { size } = roughness;
  const band = Math.min(
    ...alongAxes(size, points).map((n, axis) => (n - 1) / 2 * wavelength / size[axis]),
  );
  if (reachOf(roughness) * wavelength / (2 * Math.PI) <= band) return undefined;
  return `the surfaces end at |Q| = ${formatNumber(band, 2)} ω/c, and the spectrum reaches ` +
    "further. The error's estimate is for these surfaces: give more surface.points to follow it";
}

/** Points that hold as much of each surface's spectrum as the method can use. */
export function soundPoints(settings: Settings, setup: Setup, roughness: Roughness): Pair {
  return (roughness.parts ?? [roughness]).map((part) => pointsFor(settings, setup, part))
    .reduce((a, b) => [Math.max(a[0], b[0]), Math.max(a[1], b[1])]);
}

function pointsFor(settings: Settings, setup: Setup, roughness: Part): Pair {
  const { size, tiles } = roughness;
  // Backscatter comes from the harmonic −2k, however weak that is.
  const bragg = isRadar(setup.wavelength) ? 2 * Math.sqrt(setup.media.incident) : 0;
  const reach = Math.max(surfaceBand(settings, setup, roughness), bragg) * 2 * Math.PI /
    setup.wavelength;
  const [n1, n2 = 1] = alongAxes(size, size).map((length, axis) => {
    const points = Math.max(
      FEWEST_POINTS,
      2 * Math.ceil(reach * length / (2 * Math.PI) - 1e-9) + 1,
    );
    return Math.min(points, tiles?.scanned[axis] ?? Infinity);
  });
  return [n1, n2];
}
