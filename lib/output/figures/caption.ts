/** What an average was computed from, in words. */
import type { Pair } from "../../numerics/complex.ts";
import { isPerfectConductor, type Media } from "../../optics/geometry/problem.ts";
import type { Average } from "../../statistics/ensemble.ts";
import type { Spectrum } from "../../surface/spectrum.ts";
import { hasFlatTop } from "../common/flat.ts";
import {
  showComplex,
  showLength,
  showLengthTo,
  showNumber,
  showPercent,
} from "../common/numbers.ts";
import { formatFrequency, hertzOf, isRadar } from "../../base/frequencies.ts";
import { alongAxes, isOneDimensional } from "../../surface/dimensions.ts";
import { correlationAlongLine } from "../../surface/line_spectrum.ts";
import { spectrumRms } from "../../surface/spectrum_measures.ts";
import { hasTiles, isGrating } from "../../surface/source.ts";

type Described = Pick<Average, "ensemble">;

/** More layers, or kinds of interface, than this are only counted. */
const MOST_LISTED = 5;

/** Below this wavelength in metres, as for radar, nobody gives roughness in wavelengths. */
const X_RAYS = 2e-8;

/** A laser is tuned by less than the usual four digits show. */
const WAVELENGTH_DIGITS = 6;

/** A caption's sentences on the light, the surface, the grid and the ensemble. */
export function conditions(average: Average): string {
  const { media } = average.ensemble.problem;
  return [
    `${describeLight(average)}, ${describeMedia(media)}, ${describeIncidence(average)}`,
    describeSurface(average),
    describeGrid(average) +
    (average.resolution ? ` to an estimated ${showPercent(average.resolution.error)}` : ""),
    describeEnsemble(average),
  ].map((sentence) => `${sentence}.`).join(" ");
}

export function describeLight({ ensemble: { problem: { wavelength } } }: Described): string {
  return isRadar(wavelength)
    ? `${formatFrequency(hertzOf(wavelength))} (λ = ${showLength(wavelength)})`
    : `λ = ${showLengthTo(wavelength, WAVELENGTH_DIGITS)}`;
}

export function describeMedia({ incident, layers, substrate }: Media): string {
  return [
    ...incident === 1 ? [] : [`from ε = ${showNumber(incident)} onto`],
    ...layers.length > MOST_LISTED
      ? [`${layers.length} layers on`]
      : layers.map(({ epsilon, thickness }) =>
        `${showLength(thickness)} of ε = ${showComplex(epsilon)} on`
      ),
    isPerfectConductor(substrate) ? "a perfect conductor" : `ε = ${showComplex(substrate)}`,
  ].join(" ");
}

export function describeIncidence({ ensemble: { problem: { incidence } } }: Described): string {
  const angle = (degrees: number, places: number) =>
    `${showNumber(Number(degrees.toFixed(places)), 3 + places)}°`;
  // Near grazing, what counts is the difference from 90°.
  return `θ₀ = ${angle(incidence.theta, incidence.theta > 89 ? 5 : 2)}, ` +
    `φ₀ = ${angle(incidence.phi, 2)}`;
}

export function describeSurface({ ensemble }: Described): string {
  const { surface: { grown, buried = [] }, problem: { media: { layers }, wavelength, size } } =
    ensemble;
  const top = describeTop({ ensemble }) +
    (grown ? ", as the intrinsic part of a grown surface" : "");
  if (layers.every(({ bottom }) => bottom === undefined)) return top;
  const isProfile = isOneDimensional(size);
  const kinds = layers.map(({ bottom }, i) => {
    if (bottom === undefined) return "flat";
    if (bottom === (i === 0 ? 0 : layers[i - 1].bottom)) return "copied from above";
    const { spectrum, isTile, correlated, grown } = buried[bottom - 1];
    const relation = grown
      ? "grown"
      : correlated
      ? `correlated by ${showNumber(correlated)}`
      : "independent";
    const own = spectrum ? describeSpectrum(spectrum, wavelength, isProfile) : "a scan's spectrum";
    return isTile
      ? "measured"
      : spectrum && top.startsWith(own)
      ? relation
      : `${relation} (${own})`;
  });
  const counted = Array.from(
    Map.groupBy(kinds, (kind) => kind),
    ([kind, { length }]) => kinds.length > 1 ? `${length} ${kind}` : kind,
  );
  const listed = counted.length > MOST_LISTED
    ? [`${kinds.length} of ${counted.length} kinds`]
    : counted;
  return `${top}; lower interface${kinds.length > 1 ? "s" : ""}: ${listed.join(", ")}`;
}

function describeTop({ ensemble: { surface, problem } }: Described): string {
  const isProfile = isOneDimensional(problem.size);
  if (surface.kind === "scan-tile") return `Measured ${isProfile ? "profile" : "surface"}`;
  if (hasFlatTop(surface) && !surface.buried) return "A flat surface";
  if (surface.buried && surface.kind === "spectrum" && spectrumRms(surface.spectrum) === 0) {
    return `${surface.grown ? "No roughness" : "A flat top"}${isProfile ? ", over profiles" : ""}`;
  }
  const spectrum = surface.kind === "scan-spectrum"
    ? "Spectrum estimated from a measured surface"
    : describeSpectrum(surface.spectrum, problem.wavelength, isProfile);
  return isProfile && !isGrating(surface) ? `${spectrum}, along x₁ only` : spectrum;
}

export function describePoints({ ensemble: { problem, surface }, points }: Average): string {
  if (surface.endless) return "An endless surface";
  const area = alongAxes(problem.size, problem.size).map((length) =>
    `${showNumber(length / problem.wavelength)}λ`
  );
  return `${alongAxes(problem.size, points).join("×")} points over ${area.join("×")}`;
}

export function describeGrid(average: Average): string {
  const { ensemble: { problem: { cutoff, domain } }, realizations, solver } = average;
  const grid = describePoints(average);
  if (realizations === 0) return grid;
  if ("raisesCutoff" in solver) {
    const given = [
      ...solver.raisesCutoff ? [] : [`cutoff ${showNumber(cutoff, 3)} ω/c`],
      ...solver.levels ? [`${solver.levels.join(" + ")} levels`] : [],
    ];
    return [grid, ...given, "solved rigorously"].join(", ");
  }
  return `${grid}, ${domain === "square" ? "square " : ""}cutoff ${showNumber(cutoff, 3)} ω/c`;
}

export function describeEnsemble({ realizations, ensemble }: Average): string {
  if (realizations === 0) return "First-order perturbation theory";
  if (isGrating(ensemble.surface)) return "One period, with no sampling error";
  const unit = hasTiles(ensemble.surface) ? "tile" : "realization";
  if (realizations === 1) return `1 ${unit}, so no standard error`;
  const estimator = ensemble.estimator === "mean" ? "" : ", with the control variate";
  return `${realizations.toLocaleString("en-US")} ${unit}s${estimator}`;
}

function describeSpectrum(
  spectrum: Spectrum,
  wavelength: number,
  isProfile: boolean,
  inMetres = isRadar(wavelength) || wavelength < X_RAYS,
): string {
  const length = (metres: number) =>
    inMetres ? showLength(metres) : `${showNumber(metres / wavelength)}λ`;
  const band = (edges: Pair) =>
    `${edges.map((q) => showNumber(q * wavelength / (2 * Math.PI))).join(" to ")} ω/c`;
  switch (spectrum.kind) {
    case "gaussian":
    case "exponential":
    case "k-correlation": {
      const [a1, a2 = a1] = (isProfile ? [correlationAlongLine(spectrum)] : spectrum.correlation)
        .map(length);
      return [
        `${spectrum.kind[0].toUpperCase()}${spectrum.kind.slice(1)} spectrum`,
        `δ = ${length(spectrum.rms)}`,
        a1 === a2 ? `a = ${a1}` : `a₁ = ${a1}, a₂ = ${a2}`,
        ...spectrum.kind === "k-correlation" ? [`C = ${showNumber(spectrum.exponent)}`] : [],
        ...spectrum.rotation && !isProfile ? [`turned by ${showNumber(spectrum.rotation)}°`] : [],
      ].join(", ");
    }
    case "cylindrical":
      return `Cylindrical spectrum, δ = ${length(spectrum.rms)}, ${band(spectrum.band)}`;
    case "self-affine":
      return `Self-affine spectrum, δ = ${length(spectrum.rms)}, ` +
        `H = ${showNumber(spectrum.hurst)}, ${band(spectrum.band)}`;
    case "sinusoid":
      return `Sinusoidal grating, period ${showLength(spectrum.period)}, ` +
        `depth ${showLength(2 * Math.SQRT2 * spectrum.rms)}`;
    case "line":
    case "table":
    case "grid":
      return "Tabulated spectrum";
    case "sum":
      return spectrum.parts.map((part) => describeSpectrum(part, wavelength, isProfile, inMetres))
        .join(
          " + ",
        );
  }
}

/** As {@link describeSurface}. Where one spectrum's numbers vary, it gives those that do not. */
export function sharedSurface(averages: Average[]): (average: Described) => string {
  const described = (inMetres?: boolean) =>
    averages.map(({ ensemble: { surface, problem: { wavelength, size } } }) =>
      surface.kind !== "spectrum" || surface.spectrum.kind === "sum" || surface.buried
        ? []
        : describeSpectrum(surface.spectrum, wavelength, isOneDimensional(size), inMetres).split(
          ", ",
        )
    );
  const [usual, inMetres] = [described(), described(true)].map((all) =>
    all.every(([kind]) => kind === all[0][0])
      ? all[0].filter((part) => all.every((parts) => parts.includes(part)))
      : []
  );
  const shared = inMetres.length > usual.length ? inMetres : usual;
  if (shared.length === 0 || new Set(averages.map(describeSurface)).size === 1) {
    return describeSurface;
  }
  return ({ ensemble: { problem, surface } }) =>
    shared.join(", ") +
    (isOneDimensional(problem.size) && !isGrating(surface) ? ", along x₁ only" : "");
}

/** A caption for many averages: those of the descriptions that all of them share, and their sizes. */
export function describeSeries(
  averages: Average[],
  descriptions: ((average: Average) => string)[],
): string {
  const shared = descriptions.filter((describe) => new Set(averages.map(describe)).size === 1);
  const counts = averages.map(({ realizations }) => realizations).sort((a, b) => a - b);
  const [least, most] = [counts[0], counts.at(-1)!];
  return [
    ...shared.length
      ? [
        shared.map((describe) => describe(averages[0])).join("; ").replace(
          /; (?!Gauss|K-)[A-Z]/g,
          (start) => start.toLowerCase(),
        ),
      ]
      : [],
    most === 0 || averages.every(({ ensemble }) => isGrating(ensemble.surface))
      ? describeEnsemble(averages[0])
      : new Set(averages.map(describeEnsemble)).size === 1
      ? `Each point: ${describeEnsemble(averages[0])}`
      : `Each point: ${[...new Set([least, most])].join(" to ")} realizations`,
    ...most > 1 ? ["Bars are ± one standard error"] : [],
  ].map((sentence) => `${sentence}.`).join(" ");
}
