/** A study's `surface.grating`: a periodic profile that is not random. */
import { canonical } from "../../../base/rounding.ts";
import type { Spectrum } from "../../../surface/spectrum.ts";
import { GRATING_KEYS, type Settings, type SurfaceSettings } from "../../schema/study_schema.ts";
import { fail } from "../../values/located.ts";
import { inSi } from "../../values/values.ts";
import { type Context, need, warn } from "../../values/context.ts";
import { checkKeys } from "./spectrum.ts";

const PATH = ["surface"];
/** Fewer do not hold the first harmonic. */
const FEWEST_POINTS = 3;

export function resolveGrating(
  surface: SurfaceSettings,
  context: Context,
): Spectrum & { kind: "sinusoid" } {
  const { source, wavelength } = context;
  const refuse = (key: string, message: string) => fail(source, [...PATH, key], message, "key");
  checkKeys(surface, GRATING_KEYS, "a grating", PATH, context);
  if (surface.size) refuse("size", "a grating has no size besides its period");
  if (surface.dimensions === 2) refuse("dimensions", "a grating varies along x₁ only");
  if (surface.points && surface.points[0] < FEWEST_POINTS) {
    refuse("points", `a grating needs at least ${FEWEST_POINTS} points`);
  }
  if (surface.depth && surface.amplitude) {
    refuse("depth", "give amplitude, or depth, which is twice that, but not both");
  }
  const period = inSi(need(source, [...PATH, "period"], surface.period, "1.2 um"), wavelength);
  const amplitude = surface.amplitude
    ? inSi(surface.amplitude, wavelength)
    : inSi(need(source, [...PATH, "depth"], surface.depth, "100 nm"), wavelength) / 2;
  return { kind: "sinusoid", rms: canonical(amplitude) / Math.SQRT2, period };
}

/** A grating's settings, with one realization. Keys that ask for an ensemble draw a warning. */
export function withOneRealization(settings: Settings, context: Context): Settings {
  const { realizations = 1, precision, max_realizations, estimator = "mean", ...rest } = settings;
  const unused = {
    realizations: realizations > 1,
    precision,
    max_realizations,
    estimator: estimator !== "mean",
    seed: rest.seed !== undefined,
  };
  if (rest.overlay) {
    warn(context, ["overlay"], "a grating has no in-plane figure, so overlay is not used");
  }
  for (const [key, isGiven] of Object.entries(unused)) {
    if (isGiven) warn(context, [key], `a grating is solved once, so ${key} is not used`);
  }
  return { ...rest, realizations: 1 };
}
