/** A study's power spectrum. */
import { canonical } from "../../../base/rounding.ts";
import { formatLength } from "../../../base/lengths.ts";
import { type TableSpectrum, tableSpectrum } from "../../../scan/profile/table_spectrum.ts";
import { profileWarnings } from "./profile_warnings.ts";
import { readSpectrumTable, type SpectrumTableOptions } from "../../../formats/spectrum_table.ts";
import type { Pair } from "../../../numerics/complex.ts";
import type { Spectrum } from "../../../surface/spectrum.ts";
import { spectrumProblem, spectrumRms, withRms } from "../../../surface/spectrum_measures.ts";
import { type Context, need, warn } from "../../values/context.ts";
import { blame, fail, type Path } from "../../values/located.ts";
import { SPECTRUM_KEYS, type SurfaceSettings } from "../../schema/study_schema.ts";
import { inSi, type Quantity } from "../../values/values.ts";

export function pairInSi([first, second]: [Quantity, Quantity], wavelength: number): Pair {
  return [inSi(first, wavelength), inSi(second, wavelength)];
}

/** Refuses a key that would be ignored. `owner` names what takes `allowed`. */
export function checkKeys(
  surface: SurfaceSettings,
  allowed: readonly string[],
  owner: string,
  path: Path,
  { source }: Context,
): void {
  const stray = Object.keys(surface).find((key) =>
    ![...allowed, "size", "points", "dimensions"].includes(key)
  );
  if (!stray) return;
  const message = `${stray} does not apply to ${owner}, whose keys are ${allowed.join(", ")}`;
  fail(source, [...path, stray], message, "key");
}

export function resolveSpectrum(surface: SurfaceSettings, path: Path, context: Context): Spectrum {
  const kind = need(context.source, [...path, "spectrum"], surface.spectrum, "gaussian");
  checkKeys(surface, ["spectrum", ...SPECTRUM_KEYS[kind]], `the ${kind} spectrum`, path, context);
  const spectrum = build(kind, surface, path, context);
  const { key, message } = spectrumProblem(spectrum) ?? {};
  if (key) fail(context.source, [...path, key], `${[...path, key].join(".")} ${message}`);
  return spectrum;
}

/** Named, so that `InputFiles` inverts a profile's table once for all the points of a sweep. */
function readSpectrum(
  bytes: Uint8Array,
  name: string,
  options: SpectrumTableOptions,
): TableSpectrum {
  return tableSpectrum(readSpectrumTable(bytes, name, options), name);
}

/** A profile's table serves a profile as it is. */
function readForProfile(
  bytes: Uint8Array,
  name: string,
  options: SpectrumTableOptions,
): { spectrum: Spectrum; estimate?: TableSpectrum["estimate"] } {
  const { kind, q, power } = readSpectrumTable(bytes, name, options);
  return { spectrum: { kind: kind === "profile" ? "line" : kind, q, power } };
}

function build(
  kind: keyof typeof SPECTRUM_KEYS,
  surface: SurfaceSettings,
  path: Path,
  context: Context,
): Spectrum {
  const { source, wavelength, files } = context;
  const get = <Key extends keyof SurfaceSettings>(key: Key, example: string) =>
    need(source, [...path, key], surface[key], example) as NonNullable<SurfaceSettings[Key]>;
  const rms = () => inSi(get("rms", "10 nm"), wavelength);
  const band = () => pairInSi(get("band", "[0.82 omega/c, 1.97 omega/c]"), wavelength);
  const scaled = (shape: Spectrum) => surface.rms ? withRms(shape, rms()) : shape;
  const correlated = () => {
    const correlation = pairInSi(get("correlation", "120 nm"), wavelength);
    const rotation = canonical(((surface.rotation ?? 0) % 180 + 180) % 180);
    const turned = rotation !== 0 && correlation[0] !== correlation[1];
    return { rms: rms(), correlation, ...turned && { rotation } };
  };
  switch (kind) {
    case "gaussian":
    case "exponential":
      return { kind, ...correlated() };
    case "k-correlation":
      return { kind, ...correlated(), exponent: get("exponent", "3") };
    case "cylindrical":
      return { kind, rms: rms(), band: band() };
    case "self-affine": {
      const rolloff = surface.rolloff && { rolloff: inSi(surface.rolloff, wavelength) };
      return { kind, rms: rms(), hurst: get("hurst", "0.8"), band: band(), ...rolloff };
    }
    case "table": {
      const file = get("table", "psd.csv");
      const { frequency_unit: frequencyUnit, power_unit: powerUnit, decimal } = surface;
      const reader = context.dimensions === 1 ? readForProfile : readSpectrum;
      const read = () => files.read(file, reader, { frequencyUnit, powerUnit, decimal });
      const at = [...path, "table"];
      const { spectrum, estimate } = blame(source, at, read);
      const warnings = estimate ? profileWarnings(estimate, wavelength) : [];
      if ((estimate || spectrum.kind === "line") && !surface.rms) {
        warnings.push(
          `the profile's spectrum gives an rms of ${formatLength(spectrumRms(spectrum), 3)}; if ` +
            `yours differs, the table is normalized in another way: give rms`,
        );
      }
      for (const message of warnings) warn(context, at, message);
      return scaled(spectrum);
    }
    case "sum": {
      if (path.includes("parts")) fail(source, [...path, "spectrum"], "a part cannot be a sum");
      const parts = get("parts", "[{spectrum: gaussian, …}, …]")
        .map((part, i) => resolveSpectrum(part, [...path, "parts", i], context));
      return scaled({ kind, parts });
    }
  }
}
