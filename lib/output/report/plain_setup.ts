/** What a study shines on what, and how that was solved, in words that need no manual. */
import { formatFrequency, hertzOf, isRadar } from "../../base/frequencies.ts";
import type { Complex } from "../../numerics/complex.ts";
import { isPerfectConductor } from "../../optics/geometry/problem.ts";
import type { Average } from "../../statistics/ensemble.ts";
import { alongAxes, isOneDimensional } from "../../surface/dimensions.ts";
import { correlationAlongLine } from "../../surface/line_spectrum.ts";
import { hasTiles, isGrating } from "../../surface/source.ts";
import { spectrumRms } from "../../surface/spectrum_measures.ts";
import { hasFlatTop } from "../common/flat.ts";
import { showComplex, showLength, showNumber } from "../common/numbers.ts";
import { counted } from "./html.ts";
import { pointValues } from "./point_values.ts";
import type { StudyResult } from "./study_result.ts";

/** Each kind of light, and the wavelength in metres at which it ends. */
const BANDS: [string, number][] = [
  ["X-ray light", 1e-8],
  ["Ultraviolet light", 3.8e-7],
  ["Visible light", 7.8e-7],
  ["Infrared light", Infinity],
];

const KEY_NAMES: Record<string, string> = {
  "incidence.theta": "the angle of incidence",
  "incidence.phi": "the azimuth of incidence",
  "surface.rms": "the rms height",
  "surface.correlation": "the correlation length",
  "surface.size": "the surface's size",
  "film.thickness": "the film's thickness",
  wavelength: "the wavelength",
  frequency: "the frequency",
  epsilon: "the permittivity",
  n: "the refractive index",
};

/** A swept key with more values than this is given by its ends. */
const MOST_VALUES = 4;

/** A phrase, if every point has the same. What a sweep changes is left to its own sentence. */
function shared(averages: Average[], phrase: (average: Average) => string): string {
  const all = new Set(averages.map(phrase));
  return all.size === 1 ? [...all][0] : "";
}

/** The light, the media, the surface, and what is swept. */
export function plainSetup(result: StudyResult): string {
  const { averages } = result;
  const same = (phrase: (average: Average) => string) => shared(averages, phrase);
  const roughOnes = averages.filter((one) => !hasFlatTop(one.ensemble.surface));
  return [
    (same(lightName) || "Light") + same(wavelengthPhrase) + same(incidentPhrase) + " falls" +
    same(anglePhrase) + " on " + same(layersPhrase) +
    (same(({ ensemble }) => mediumName(ensemble.problem.media.substrate)) ||
      "each of several media") +
    same(({ ensemble }) => mediumValue(ensemble.problem.media.substrate)),
    (shared(roughOnes.length > 0 ? roughOnes : averages, surfaceKind) || "Its surface is rough") +
    lengthsPhrase([same(heightPhrase), same(widthPhrase)]),
    same(interfacesSentence),
    sweepSentence(result),
  ].filter(Boolean).map((sentence) => `${sentence}.`).join(" ");
}

/** A sentence for each method that the points took. */
export function plainMethod({ averages }: StudyResult): string {
  const groups = [...Map.groupBy(averages, ({ solver }) => solver.method)];
  return groups.map(([method, group]) => {
    const [{ realizations, resolution }] = group;
    const sentence = realizations === 0
      ? "first-order theory, which is for smooth surfaces, gives the diffuse light straight from " +
        "the roughness's spectrum"
      : resolution
      ? `Maxwell's equations were solved with no limit on the slope (method ${method})` +
        surfacesPhrase(group)
      : `the reduced Rayleigh equation, which is for gentle slopes, was solved (method ${method})` +
        surfacesPhrase(group);
    return groups.length > 1
      ? `At ${counted(group.length, "point")}, ${sentence}.`
      : `${sentence[0].toUpperCase()}${sentence.slice(1)}.`;
  }).join(" ");
}

function surfacesPhrase(averages: Average[]): string {
  const [{ ensemble: { surface } }] = averages;
  if (isGrating(surface)) return " for one period";
  const counts = averages.map(({ realizations }) => realizations).sort((a, b) => a - b);
  const [least, most] = [counts[0], counts.at(-1)!];
  const size = shared(averages, ({ ensemble: { problem: { size } } }) => {
    return ` of ${alongAxes(size, size).map(showLength).join(" × ")}`;
  });
  const [from, unit] = [
    least < most ? `${least} to ` : "",
    hasTiles(surface) ? "tile" : "random surface",
  ];
  return ` for ${from}${counted(most, unit)}${size}` +
    (averages.length > 1 ? " at each point" : "") + (most > 1 ? ", and the results averaged" : "");
}

function lightName({ ensemble: { problem: { wavelength } } }: Average): string {
  return isRadar(wavelength) ? "A radar wave" : BANDS.find(([, end]) => wavelength < end)![0];
}

function wavelengthPhrase({ ensemble: { problem: { wavelength } } }: Average): string {
  return isRadar(wavelength)
    ? ` of ${formatFrequency(hertzOf(wavelength))} (wavelength ${showLength(wavelength)})`
    : ` of wavelength ${showLength(wavelength)}`;
}

function incidentPhrase({ ensemble: { problem: { media: { incident } } } }: Average): string {
  return incident === 1 ? "" : `, inside a medium of index ${showNumber(Math.sqrt(incident))},`;
}

function anglePhrase({ ensemble: { problem: { incidence: { theta } } } }: Average): string {
  if (theta === 0) return " head-on";
  return theta > 89
    ? ` at a grazing angle of ${showNumber(90 - theta)}°`
    : ` at ${showNumber(theta)}° from the normal`;
}

function layersPhrase({ ensemble: { problem: { media: { layers } } } }: Average): string {
  if (layers.length === 0) return "";
  return layers.length === 1 ? "a film over " : `a stack of ${layers.length} layers over `;
}

function mediumName(epsilon: Complex): string {
  if (isPerfectConductor(epsilon)) return "a perfect conductor";
  if (epsilon[0] < 0) return "a metallic medium";
  return epsilon[1] > 0 ? "an absorbing medium" : "a transparent medium";
}

function mediumValue(epsilon: Complex): string {
  if (isPerfectConductor(epsilon)) return "";
  return epsilon[0] > 0 && epsilon[1] === 0 && Math.abs(epsilon[0] - 1) > 0.01
    ? ` of refractive index ${showNumber(Math.sqrt(epsilon[0]))}`
    : ` of permittivity ${showComplex(epsilon)}`;
}

function surfaceKind(average: Average): string {
  const { surface, problem: { size, media } } = average.ensemble;
  const subject = media.layers.length > 0 ? "The top surface" : "Its surface";
  if (hasFlatTop(surface)) return `${subject} is flat`;
  if (isGrating(surface)) return `${subject} is a grating of parallel grooves`;
  const kind = {
    "scan-tile": "a measured one",
    "scan-spectrum": "randomly rough, with the spectrum of a measured one",
    spectrum: "randomly rough",
  }[surface.kind];
  return `${subject} is ${kind}` +
    (isOneDimensional(size) ? ", and varies along one direction only (a profile)" : "");
}

function lengthsPhrase(parts: string[]): string {
  return parts.some(Boolean) ? `: it has ${parts.filter(Boolean).join(" and ")}` : "";
}

/** A grown surface's own spectrum is only a part of its roughness. */
function heightPhrase(average: Average): string {
  const { ensemble: { surface }, scan } = average;
  if (hasFlatTop(surface) || surface.grown) return "";
  if (surface.kind !== "spectrum") {
    return scan ? `an rms height of ${showLength(scan.steps.at(-1)?.rms ?? scan.rms)}` : "";
  }
  const rms = spectrumRms(surface.spectrum);
  return isGrating(surface)
    ? `a depth of ${showLength(2 * Math.SQRT2 * rms)}`
    : `an rms height of ${showLength(rms)}`;
}

function widthPhrase(average: Average): string {
  const { surface, problem: { size } } = average.ensemble;
  if (surface.kind !== "spectrum" || hasFlatTop(surface) || surface.grown) return "";
  const { spectrum } = surface;
  if (spectrum.kind === "sinusoid") return `a period of ${showLength(spectrum.period)}`;
  if ("band" in spectrum) {
    const periods = spectrum.band.filter((q) => q > 0 && q < Infinity).map((q) =>
      showLength(2 * Math.PI / q)
    );
    return periods.length === 2 ? `ripples with periods from ${periods[1]} to ${periods[0]}` : "";
  }
  if (!("correlation" in spectrum)) return "";
  const lengths = isOneDimensional(size) ? [correlationAlongLine(spectrum)] : spectrum.correlation;
  const shown = [...new Set(lengths.map(showLength))].join(" by ");
  return `bumps about ${shown} wide (the correlation length)`;
}

function interfacesSentence({ ensemble: { problem: { media: { layers } } } }: Average): string {
  if (layers.length === 0) return "";
  const rough = layers.filter(({ bottom }) => bottom !== undefined).length;
  const state = rough === 0 ? "flat" : "rough";
  if (layers.length === 1) return `The film's lower face is ${state}`;
  return rough === 0 || rough === layers.length
    ? `The interfaces below it are ${state}`
    : `Of the ${layers.length} interfaces below it, ${rough} ${rough === 1 ? "is" : "are"} rough`;
}

function sweepSentence({ study: { axes, points } }: StudyResult): string {
  if (points.length === 1) return "";
  const parts = axes.flatMap((axis, i) => {
    const values = [...new Set(points.map(({ values }) => values[i]))];
    if (values.length === 1) return [];
    const show = (value: number | string) =>
      pointValues([axis], [value]).replace(/ deg$/, axis.unit === "deg" ? "°" : "$&");
    const range = values.length <= MOST_VALUES
      ? values.map(show).join(", ")
      : values.every((value) => typeof value === "number")
      ? `${show(Math.min(...values))} to ${show(Math.max(...values))}`
      : counted(values.length, "value");
    return `${Object.hasOwn(KEY_NAMES, axis.key) ? KEY_NAMES[axis.key] : axis.key} (${range})`;
  });
  const listed = [parts.slice(0, -1).join(", "), parts.at(-1)].filter(Boolean).join(" and ");
  return `A sweep of ${counted(points.length, "point")} varies ${listed}`;
}
