/** `generateSurface` for programs: with its recipe checked, outside tasks' keys. */
import * as is from "../base/argument_checks.ts";
import { LIMITS } from "../base/limits.ts";
import { warnOfV8Fault } from "../base/v8_fault.ts";
import { generateSurface as unchecked, type SurfaceRecipe } from "../surface/generate.ts";
import type { Spectrum } from "../surface/spectrum.ts";
import type { Surface } from "../surface/surface.ts";
import { isOneDimensional } from "../surface/dimensions.ts";

const CORRELATED = {
  rms: is.notNegative,
  correlation: is.pairOf(is.positive),
  rotation: is.nullable(is.finite),
};

const ascending = (check: is.Check): is.Check => (value, name) => {
  check(value, name);
  const list = Array.from(value as number[]);
  if (list.length < 2 || list.some((q, i) => i > 0 && q <= list[i - 1])) {
    is.refuse(name, "two or more ascending wave numbers", value);
  }
};

const BAND = ascending(is.pairOf(is.notNegative));

const KINDS: Record<Spectrum["kind"], Record<string, is.Check>> = {
  gaussian: CORRELATED,
  exponential: CORRELATED,
  "k-correlation": { ...CORRELATED, exponent: is.numberThat("above 1", (c) => c > 1) },
  cylindrical: { rms: is.notNegative, band: BAND },
  "self-affine": {
    rms: is.notNegative,
    hurst: is.finite,
    band: BAND,
    rolloff: is.optional(is.positive),
  },
  table: { q: ascending(is.listOf(is.notNegative)), power: is.listOf(is.notNegative) },
  line: { q: ascending(is.listOf(is.notNegative)), power: is.listOf(is.notNegative) },
  sinusoid: { rms: is.notNegative, period: is.positive },
  grid: {
    step: is.pairOf(is.positive),
    half: is.pairOf(is.whole(0)),
    power: is.listOf(is.notNegative),
  },
  sum: { parts: is.listOf(checkSpectrum) },
};

function checkSpectrum(value: unknown, name: string): void {
  is.fields({ kind: is.oneOf(Object.keys(KINDS)) })(value, name);
  const spectrum = value as Spectrum;
  is.fields(KINDS[spectrum.kind])(spectrum, name);
  if (spectrum.kind === "self-affine") {
    const { band: [low, high], rolloff = low } = spectrum;
    if (rolloff > 0 && rolloff >= low && rolloff <= high) return;
    is.refuse(`${name}.rolloff`, "positive, and within the band", spectrum.rolloff);
  }
  if (spectrum.kind === "sum" && spectrum.parts.some(({ kind }) => kind === "sinusoid")) {
    is.refuse(`${name}.parts`, "random spectra, with no sinusoid", spectrum.parts);
  }
  if (!("power" in spectrum)) return;
  const count = "q" in spectrum
    ? spectrum.q.length
    : (2 * spectrum.half[0] + 1) * (2 * spectrum.half[1] + 1);
  if (spectrum.power.length !== count) {
    is.refuse(`${name}.power`, `${count} numbers`, spectrum.power);
  }
}

/** Each is only ever written into the text that seeds the noise. */
const LABEL = is.optional(
  is.satisfying("a number", (value) => Number.isFinite(value) || typeof value === "string"),
);

/**
 * One realization of a Gaussian random surface. It is sampled on the first grid from `points` up
 * that has no prime factor above 7: 320 for 319. More points add finer detail to the same surface.
 * The heights are not rescaled to their sample rms, nor is their mean removed. A `size` of
 * `[L, 0]` with `[N, 1]` points gives a profile, from the spectrum's one-dimensional form.
 *
 * @throws {InputError} If the recipe has the wrong form, or too many points.
 */
export function generateSurface(recipe: SurfaceRecipe): Surface {
  warnOfV8Fault();
  is.fields({
    spectrum: checkSpectrum,
    size: is.pairOf(is.notNegative),
    points: is.pairOf(is.whole(1)),
    seed: LABEL,
    realization: LABEL,
  })(recipe, "recipe");
  if (recipe.points[0] * recipe.points[1] > LIMITS.points) {
    is.refuse("recipe.points", `at most ${LIMITS.points} in all`, recipe.points);
  }
  const { spectrum, size, points } = recipe;
  is.listOf(is.positive)(points[1] === 1 ? [size[0]] : size, "recipe.size");
  if (!isOneDimensional(size) && needsProfile(spectrum)) {
    is.refuse("recipe.size", "[L, 0], as this spectrum is a profile's", size);
  }
  if (spectrum.kind === "sinusoid") {
    const periods = size[0] / spectrum.period;
    if (!(Math.abs(periods / Math.round(periods) - 1) < 1e-9)) {
      is.refuse("recipe.size", "a whole number of periods", size);
    }
    if (points[0] <= 2 * Math.round(periods)) {
      is.refuse("recipe.points", "more than two for each period", points);
    }
  }
  return unchecked(recipe);
}

function needsProfile(spectrum: Spectrum): boolean {
  if (spectrum.kind === "sum") return spectrum.parts.some(needsProfile);
  return spectrum.kind === "line" || spectrum.kind === "sinusoid";
}
