/** The files of a fit. */
import type { Files } from "../../base/files.ts";
import { significant } from "../../base/rounding.ts";
import { formatCsv } from "../../formats/csv.ts";
import { figureFiles } from "../../output/draw/figure_files.ts";
import { detectorOf, sideOf, stderrOf } from "../data/data.ts";
import type { DirectSpectrum } from "../direct_spectrum.ts";
import type { Fit } from "../result.ts";
import { fitFigure } from "./fit_figure.ts";
import { assignments, complaints } from "./words.ts";

export const SPECTRUM_FILE = "spectrum.csv";

const DIGITS = 8;
const rounded = (value: number) => significant(value, DIGITS);
const known = (value: number | null) => value === null ? null : rounded(value);

/** The contents of fit.json. */
export function fitJson(fit: Fit) {
  const { goodness, spectrum, data } = fit;
  const parameters = fit.parameters.map((one) => [one.name, {
    value: rounded(one.value),
    stderr: known(one.stderr),
    sampling_stderr: known(one.sampling),
    unit: one.unit,
    determined: one.stderr !== null,
    ...one.limits &&
      { limits: { low: known(one.limits.low ?? null), high: known(one.limits.high ?? null) } },
    guess: rounded(one.guess),
  }]);
  return {
    converged: !fit.failure,
    fits: goodness.fits,
    parameters: Object.fromEntries(parameters),
    undetermined: fit.parameters.filter(({ stderr }) => stderr === null).map(({ name }) => name),
    correlation: fit.correlation.map((row) => row.map(rounded)),
    reduced_chi_squared: goodness.freedom > 0 ? rounded(goodness.reduced) : null,
    chi_squared: rounded(goodness.chiSquared),
    degrees_of_freedom: goodness.freedom,
    error_factor: rounded(fit.errorFactor),
    assumed_error: data.assumedError ?? null,
    study: fit.study,
    methods: fit.methods,
    realizations: fit.realizations,
    ensembles: fit.solved * data.beams.length,
    set: assignments(fit),
    spectrum: typeof spectrum === "string" ? null : {
      file: SPECTRUM_FILE,
      band: [spectrum.q[0], spectrum.q.at(-1)!].map(rounded),
      rms: rounded(spectrum.rms),
    },
    known_wrong: fit.wrong,
    warnings: [...complaints(fit), ...fit.warnings, ...data.warnings],
  };
}

function valuesTable({ data, model, modelStderr, residuals }: Fit): string {
  const rows = data.values.map((datum, i) => {
    const [beam, detector] = [data.beams[datum.beam], detectorOf(data, datum)];
    const numbers = [datum.value, stderrOf(datum, model[i]), model[i], modelStderr?.[i] ?? 0];
    return [
      ...[datum.line, beam.wavelength, beam.theta, beam.phi],
      ...[detector.theta, detector.phi, detector.aperture, sideOf(detector), datum.channel],
      ...[...numbers, residuals[i]].map(rounded),
    ];
  });
  const header = "line,wavelength,theta0,phi0,theta,phi,aperture,side,channel," +
    "measured,measured_stderr,model,model_stderr,residual";
  return formatCsv(header.split(","), rows.sort((a, b) => Number(a[0]) - Number(b[0])));
}

/** In the units that instruments use, and with the headings that `spectrum: table` reads. */
function spectrumTable({ q, power, stderr }: DirectSpectrum): string {
  const [cycles, area] = [2 * Math.PI * 1e6, 1e-18 * 1e-12];
  return formatCsv(
    ["f (1/um)", "PSD (nm^2 um^2)", "stderr (nm^2 um^2)"],
    q.map((one, i) => [one / cycles, power[i] / area, stderr[i] / area].map(rounded)),
  );
}

export async function fitFiles(fit: Fit): Promise<Files> {
  return {
    "fit.json": `${JSON.stringify(fitJson(fit), null, 2)}\n`,
    "fit.csv": valuesTable(fit),
    ...await figureFiles("fit", (width) => fitFigure(fit, width), fit.printing),
    ...typeof fit.spectrum !== "string" && { [SPECTRUM_FILE]: spectrumTable(fit.spectrum) },
  };
}
