/** A study's few main numbers, in sentences. A sweep gives the range of each. */
import { isGrating } from "../../surface/source.ts";
import type { Estimate } from "../../statistics/ensemble.ts";
import * as math from "../../numerics/math.ts";
import type { Judged } from "../common/checks.ts";
import { showEstimate, showNumber } from "../common/numbers.ts";
import { absorbersOf } from "../common/absorbers.ts";
import { inDecibels, RADAR_CHANNELS, showsSigmaNought, sigmaNought } from "../common/sigma0.ts";
import { counted } from "./html.ts";
import { diffusePower, type StudyResult, unpolarized } from "./study_result.ts";

type Read = (average: Judged, channel: number) => Estimate | null | undefined;

/** A smaller share is given in parts per million. */
const LEAST_PERCENT = 1e-4;

/** A smaller relative error than this is left to the tables. */
const NEGLIGIBLE = 1e-3;

/** A smaller excess over all of the light is lost in the seven digits that are shown. */
const SHOWN_EXCESS = 5e-7;

/** Points that are known to be wrong have no part in them. */
export function plainResults({ averages: all }: StudyResult): string[] {
  const averages = all.filter(({ wrong }) => wrong.length === 0);
  if (averages.length === 0) {
    return ["The result is known to be wrong, so no number is given here."];
  }
  const say = (read: Read, sentence: (amount: string) => string, show = showShare): string[] => {
    const estimates = averages.flatMap((one) => read(one, unpolarized(one)) ?? []);
    return estimates.length > 0 ? [sentence(range(estimates, show))] : [];
  };
  const exact = (value?: number) => value === undefined ? null : { value, stderr: 0 };
  const hasTotal = averages.some((one) => one.reflected.power[unpolarized(one)].total);
  const [reflected, transmitted] = (["reflected", "transmitted"] as const).map((side) =>
    say(
      (one, i) => hasTotal ? one[side]?.power[i].total : exact(one[side]?.flat[i]),
      (amount) => `${amount} ${hasTotal ? "is" : "would be"} ${side}`,
    )
  );
  const absorbed = absorbersOf(averages).length === 0 ? [] : say(
    ({ absorptance }) => absorptance?.mean.total[ABSORBED_UNPOLARIZED],
    (amount) => `${amount} is absorbed`,
  );
  const powers = [...reflected, ...transmitted, ...absorbed];
  const listed = [powers.slice(0, -1).join(", "), powers.at(-1)].filter(Boolean).join(", and ");
  const isPeriodic = averages.every(({ ensemble }) => isGrating(ensemble.surface));
  const isOverOne = averages.some((one) =>
    (one.reflected.power[unpolarized(one)].total?.value ?? 0) > 1 + SHOWN_EXCESS
  );
  const left = all.length - averages.length;
  return [
    `Of unpolarized light, ${listed}${hasTotal ? "" : " if there were no roughness"}.`,
    ...say(
      (one, i) => diffusePower(one, "reflected") > 0 ? one.reflected.scatter[i] : exact(0),
      (amount) =>
        `Of the reflected light, ${amount} ` +
        (isPeriodic
          ? "is diffracted into other orders than the mirror-like beam."
          : "is scattered out of the mirror-like beam (total integrated scatter)."),
    ),
    ...say(
      (one, i) =>
        one.transmitted &&
        (diffusePower(one, "transmitted") > 0 ? one.transmitted.haze[i] : exact(0)),
      (amount) =>
        `Of the transmitted light, ${amount} is more than 2.5° from the beam, inside the medium (haze).`,
    ),
    ...say(
      ({ transmitted }, i) => transmitted?.backFace?.haze[i],
      (amount) => `Past the back face, in air, the haze is ${amount}.`,
    ),
    ...radarSentence(RADAR_CHANNELS.flatMap((name) =>
      say(
        (one) => showsSigmaNought(one) ? inDecibels(sigmaNought(one)![name]) : null,
        (amount) => `${amount} in ${name.toUpperCase()}`,
        showDecibels,
      )
    )),
    ...isOverOne ? ["What is over 100% is numerical error."] : [],
    ...left > 0 ? [`These leave out ${counted(left, "point")} known to be wrong.`] : [],
  ];
}

/** Absorptances run over p, s, unpolarized, and then the rest. */
const ABSORBED_UNPOLARIZED = 2;

function radarSentence(parts: string[]): string[] {
  return parts.length > 0 ? [`What returns to the radar (σ⁰) is ${parts.join("; ")}.`] : [];
}

function range(estimates: Estimate[], show: (estimate: Estimate) => string): string {
  if (estimates.length === 1) return show(estimates[0]);
  const values = estimates.map(({ value }) => value).sort((a, b) => a - b);
  const ends = [values[0], values.at(-1)!].map((value) => show({ value, stderr: null }));
  return [...new Set(ends)].join(" to ");
}

/** Near 100%, with enough digits to show what is missing. */
function showShare({ value, stderr }: Estimate): string {
  const [scale, unit] = value !== 0 && Math.abs(value) < LEAST_PERCENT ? [1e6, " ppm"] : [100, "%"];
  const rest = Math.abs(1 - value);
  if (stderr && stderr > NEGLIGIBLE * Math.min(Math.abs(value), rest)) {
    return `(${showEstimate({ value: scale * value, stderr: scale * stderr })})${unit}`;
  }
  const nines = rest > 0 ? Math.floor(-math.log10(rest)) : 0;
  return showNumber(scale * value, Math.min(7, Math.max(3, 2 + nines))) + unit;
}

function showDecibels(estimate: Estimate): string {
  return `${estimate.stderr ? showEstimate(estimate) : showNumber(estimate.value, 3)} dB`;
}
