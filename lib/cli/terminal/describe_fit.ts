/** What `fit` prints. */
import { formatLength } from "../../base/lengths.ts";
import { join } from "../../base/path.ts";
import { formatNumber } from "../../base/rounding.ts";
import { stderrOf } from "../../fit/data/data.ts";
import { SPECTRUM_FILE } from "../../fit/report/fit_files.ts";
import * as words from "../../fit/report/words.ts";
import type { Fit } from "../../fit/result.ts";
import { unitOfWaveNumber } from "../../output/common/numbers.ts";
import { columns } from "../options/arguments.ts";

/** Sampling is worth lowering once it is this share of an error. */
const SAMPLING_SHARE = 0.7;

const counted = (count: number, thing: string) => `${count} ${thing}${count === 1 ? "" : "s"}`;

function spectrumLine({ spectrum, goodness }: Fit, out: string): string {
  if (typeof spectrum === "string") return `No ${SPECTRUM_FILE}: ${spectrum}.`;
  const { q, rms, dark } = spectrum;
  const [unit, length] = unitOfWaveNumber(q.at(-1)!);
  const [from, to] = [q[0], q.at(-1)!].map((one) => formatNumber(one * length / (2 * Math.PI), 3));
  return `${join(out, SPECTRUM_FILE)} has the spectrum, straight from the data: an rms of ` +
    `${formatLength(rms, 3)} from ${from} to ${to} cycles/${unit}.` +
    (dark > 0 ? ` It leaves out ${counted(dark, "row")} not above zero.` : "") +
    (goodness.fits ? "" : " It holds only if the kind of spectrum is all that is wrong.");
}

function factorLine({ errorFactor, goodness: { reduced } }: Fit): string[] {
  if (errorFactor === 1) return [];
  if (errorFactor === Math.sqrt(reduced)) return ["The errors are multiplied by its square root."];
  return [
    `Neighbouring values share their errors, so the fitted ones are multiplied by ` +
    `${formatNumber(errorFactor, 2)}.`,
  ];
}

export function describeFit(fit: Fit, out: string): string {
  const { parameters, correlation, data, goodness } = fit;
  const values = parameters.map((one): [string, string] => [
    one.name,
    words.showFitted(one) +
    (one.sampling ? `  (sampling alone: ${words.showValue(one.sampling, one.unit)})` : ""),
  ]);
  const rows = parameters.map(({ name }, a): [string, string] => [
    name,
    correlation[a].slice(0, a + 1).map((one) => one.toFixed(2).padStart(5)).join(" "),
  ]);
  // An undetermined key has no errors to compare, so those of the values are compared.
  const noisy = data.values.filter((one, i) => fit.modelStderr?.[i]! > stderrOf(one, one.value));
  const isSampled = parameters.some(({ sampling, stderr }) =>
    stderr === null ? 2 * noisy.length > data.values.length : sampling! > SAMPLING_SHARE * stderr
  );
  const complaints = words.complaints(fit);
  return [
    [
      `${fit.study}: ${counted(data.values.length, "value")} under ` +
      `${counted(data.beams.length, "beam")}, by the ${words.showMethod(fit)}`,
      columns(values),
    ],
    parameters.length > 1 ? ["Correlations:", columns(rows)] : [],
    [
      `${words.showChiSquared(fit)}.`,
      ...factorLine(fit),
      ...isSampled ? ["More realizations would lower the errors."] : [],
      ...goodness.fits ? words.showProducts(fit) : [],
      ...complaints.length === 0 ? ["The fit converged, and the model fits."] : [],
    ],
    complaints.length === 0
      ? []
      : ["DO NOT USE AS THEY STAND:", ...complaints.map((one) => `  ${one}`)],
    [
      `${join(out, "fit.png")} shows the data, the fit and the residuals.`,
      spectrumLine(fit, out),
      ...complaints.length === 0
        ? [`To run the study with these values: ${words.setFlags(fit)}`]
        : [],
    ],
  ].filter(({ length }) => length > 0).map((lines) => lines.join("\n")).join("\n\n");
}
