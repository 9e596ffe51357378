/** A fit's values and its verdict, for people. */
import { unitFor } from "../../base/lengths.ts";
import { formatNumber, significant } from "../../base/rounding.ts";
import { shellWord } from "../../base/shell_word.ts";
import {
  showEstimate,
  showNumber,
  showPercent,
  unitOfWaveNumber,
} from "../../output/common/numbers.ts";
import { layerOf, type Parameter } from "../model/parameters.ts";
import type { Fit, Fitted } from "../result.ts";

/** The values nearest to the specular beam, and the share of χ² at which they are suspected. */
const NEAR = { share: 0.1, ofChiSquared: 0.5 };

function unitAt(value: number, unit: Parameter["unit"]): readonly [name: string, size: number] {
  if (unit !== "rad/m") return unit === "m" ? unitFor(value) : [unit, 1];
  const [name, length] = unitOfWaveNumber(value);
  return [`rad/${name}`, 1 / length];
}

export function showValue(value: number, unit: Parameter["unit"], stderr?: number | null): string {
  const [name, size] = unitAt(value, unit);
  const number = stderr
    ? showEstimate({ value: value / size, stderr: stderr / size })
    : showNumber(value / size, 3);
  return `${number} ${name}`.trim();
}

export const showFitted = ({ value, unit, stderr }: Fitted): string =>
  stderr === null ? "undetermined" : showValue(value, unit, stderr);

/** `KEY=VALUE` for each key, as `--set` takes it. */
export function assignments({ parameters }: Fit): string[] {
  const write = (value: number, unit: Parameter["unit"]) => {
    const [name, size] = unitAt(value, unit);
    return `${significant(value / size, 5)}${unit === "deg" ? "" : name.replace("µ", "u")}`;
  };
  return layerOf(parameters, parameters.map(({ value }) => value), write).map(({ path, value }) =>
    `${path.join(".")}=${Array.isArray(value) ? `[${value}]` : value}`
  );
}

export const setFlags = (fit: Fit): string =>
  assignments(fit).map((one) => `--set ${shellWord(one)}`).join(" ");

export function showChiSquared({ goodness: { chiSquared, freedom, reduced }, data }: Fit): string {
  const assumed = data.assumedError
    ? `, for assumed errors of ${showPercent(data.assumedError)}`
    : "";
  if (freedom === 0) return "No degree of freedom is left to test the model";
  return `χ² = ${showNumber(chiSquared, 3)} for ${freedom} degrees of freedom: ` +
    `reduced χ² = ${showNumber(reduced, 3)}${assumed}`;
}

export function showMethod({ methods, realizations }: Fit): string {
  return `${methods.join(" and ")} method` + (realizations ? `, ${realizations} realizations` : "");
}

function misfit({ goodness, residuals, data: { values } }: Fit): string {
  const nearest = [...values.keys()].sort((a, b) => values[a].distance - values[b].distance)
    .slice(0, Math.ceil(NEAR.share * values.length));
  const excess = nearest.reduce((sum, i) => sum + Math.max(0, residuals[i]) ** 2, 0);
  const worst = residuals.reduce(
    (at, one, i) => Math.abs(one) > Math.abs(residuals[at]) ? i : at,
    0,
  );
  const cause = excess > NEAR.ofChiSquared * goodness.chiSquared
    ? "the values nearest to the specular beam are too bright: if the beam is in them, give --beam"
    : goodness.hasTrend
    ? "the residuals follow a trend: try another spectrum, and check the media, that the angles " +
      "are from the normal, and that the values are the BSDF in 1/sr, less any background"
    : "the residuals follow no trend, so the errors may be too small, or some values wrong";
  return `the model does not fit: the reduced χ² is ${formatNumber(goodness.reduced, 3)}, and ` +
    `${cause}. The worst is on line ${values[worst].line}, ` +
    `${formatNumber(Math.abs(residuals[worst]), 2)} errors off`;
}

function undetermined({ name, unit, limits: { low, high } = {} }: Fitted): string {
  const ends = [
    ...low === undefined ? [] : [`above ${showValue(low, unit)}`],
    ...high === undefined ? [] : [`below ${showValue(high, unit)}`],
  ];
  return `${name} is undetermined: the data do not fix it` +
    (ends.length > 0 ? `, and say only that it is ${ends.join(" and ")}` : "");
}

/** Why the values must not be taken as they stand, the gravest first. Empty for a sound fit. */
export function complaints(fit: Fit): string[] {
  return [
    ...fit.failure ? [`the fit did not converge: ${fit.failure}`] : [],
    ...fit.wrong.map((reason) => `the model is known to be wrong at these values: ${reason}`),
    // What the data would fix of a model that does not fit is beside the point.
    ...fit.goodness.fits
      ? fit.parameters.filter(({ stderr }) => stderr === null).map(undetermined)
      : [misfit(fit)],
  ];
}

/** What the data fix of the undetermined parameters. */
export function showProducts({ products, parameters }: Fit): string[] {
  const shown = (name: string) => {
    const { value, unit } = parameters.find((one) => one.name === name)!;
    return showValue(value, unit);
  };
  return products.map(({ first, second, power, relativeError }) => {
    const raised = significant(power, 2) === 1 ? "" : `^${significant(power, 2)}`;
    return `The data do fix ${first} × ${second}${raised}, to ${showPercent(relativeError)}: ` +
      `${shown(first)} goes with ${shown(second)}.`;
  });
}
