/** What an average says about its own reliability. */
import { conservesEnergy, knownWrong, resolutionDoubts } from "../../methods/common/known_wrong.ts";
import type { Trial } from "../../methods/hypothesis/verdicts.ts";
import type { Average, Estimate } from "../../statistics/ensemble.ts";
import { isGrating } from "../../surface/source.ts";
import { sigmaNoughtDoubts } from "./sigma0.ts";
import { showPercent } from "./numbers.ts";
import { resonanceDoubts } from "./resonance.ts";

/** A greater bound on the error of first-order theory's integrals draws a warning. */
const MOST_INTEGRATION_ERROR = 0.01;

/** An average, with the reasons why it is known to be wrong. Mostly there are none. */
export interface Judged extends Average {
  wrong: string[];
  /** The reduced Rayleigh equation on each of its surfaces, where a figure asks for that. */
  trials?: Trial[];
}

/** `findings` are the messages of those that made it wrong before it was solved. */
export function judge(average: Average, findings: string[] = []): Judged {
  const graded = findings.map((message) => ({ message, wrong: true }));
  return {
    ...average,
    wrong: [...knownWrong(average, graded), ...resonanceDoubts(average, "wrong")],
  };
}

/** The power that leaves, less the incident power, if the result should conserve energy. */
export function energyDefect(average: Average, channel: string): Estimate | null {
  const index = average.channels.indexOf(channel);
  const power = average.energy ? average.energy[index] : average.reflected.power[index].total;
  if (!power || !conservesEnergy(average.ensemble.problem)) return null;
  return { ...power, value: power.value - 1 };
}

/** The standard error of the incoherent power over that power: the worst of p, s and the sides. */
export function powerError(average: Average): number | null {
  if (average.realizations === 1) return null;
  const sides = [average.reflected, average.transmitted].filter((side) => side !== null);
  return Math.max(...sides.flatMap(({ power }) =>
    ["p_to_all", "s_to_all"].map((channel) => {
      const { value, stderr } = power[average.channels.indexOf(channel)].incoherent;
      return stderr ? stderr / Math.abs(value) : 0;
    })
  ));
}

/** Why it is wrong, if it is, and then the given warnings, the scan's and the ensemble's. */
export function allWarnings(average: Judged, given: string[]): string[] {
  const warnings = [
    ...average.wrong,
    ...given,
    ...resolutionDoubts(average),
    ...resonanceDoubts(average, "doubtful"),
    ...sigmaNoughtDoubts(average),
    ...average.scan?.warnings ?? [],
    ...average.assessments?.directions?.notes ?? [],
  ];
  const isFlat = average.band?.whole === 0 && !average.ensemble.surface.buried;
  if (average.realizations === 1 && !isFlat && !isGrating(average.ensemble.surface)) {
    warnings.push(
      "one realization has no standard error, and all of its specular light counts as coherent",
    );
  }
  const { integrationError = 0 } = average;
  if (!(integrationError <= MOST_INTEGRATION_ERROR)) {
    warnings.push(
      `a power or an aperture's BRDF may be off by ${
        showPercent(integrationError)
      }: the spectrum ` +
        "or the layers have finer structure than its integral could follow",
    );
  }
  if (average.realizations === 0) {
    warnings.push(
      "first-order theory gives the incoherent light only, with no multiple scattering",
    );
  }
  return [...new Set(warnings)];
}
