/** The measured bias of a loose tolerance, for summary.json and its warnings. */
import { sidesOf } from "../../optics/geometry/problem.ts";
import type { Average, Estimate } from "../../statistics/ensemble.ts";
import type { SolverBias } from "../../statistics/solver_bias.ts";
import { showEstimate, showPercent } from "../common/numbers.ts";
import { INCIDENT } from "../common/side.ts";

/** The bias is taken to be as large as its estimate and this many standard errors. */
const MARGIN = 2;
/** A bias of this share of the sampling error adds 12% to the rms error. */
const MOST_SHARE = 0.5;
/** No smaller bias draws a warning: beside a sampling error, and where there is none. */
const NEGLIGIBLE = { sampled: 1e-4, alone: 1e-3 };

function byIncident(estimates: (Estimate | null)[]): Record<string, unknown> {
  const read = (part: keyof Estimate) =>
    Object.fromEntries(INCIDENT.map((name, i) => [name, estimates[i]?.[part] ?? null]));
  return { ...read("value"), stderr: read("stderr") };
}

/** Null if it could not be measured. */
export function biasSummary(bias: SolverBias): Record<string, unknown> | null {
  if (bias.failure) return null;
  const sides = Object.entries(bias.sides).map(([side, { diffuse, total, drc }]) => [
    side,
    { diffuse: byIncident(diffuse), total: byIncident(total), drc },
  ]);
  return { against: bias.tolerance, realizations: bias.realizations, ...Object.fromEntries(sides) };
}

/** Of the diffuse power whose bias is largest beside its own sampling error, unless that is small. */
export function biasWarnings(average: Average, bias: SolverBias): string[] {
  const { tolerance } = average.solver as { tolerance: number };
  if (bias.failure) {
    return [
      `the bias of the tolerance ${tolerance} is unknown, as at ${bias.tolerance} ${bias.failure}`,
    ];
  }
  const found = sidesOf(average.ensemble.problem).flatMap((side) =>
    INCIDENT.flatMap((name, i) => {
      const shift = bias.sides[side]!.diffuse[i];
      if (!shift) return [];
      const { incoherent } = average[side]!.power[average.channels.indexOf(`${name}_to_all`)];
      const sampling = incoherent.stderr ? incoherent.stderr / Math.abs(incoherent.value) : 0;
      const allowed = sampling
        ? Math.max(MOST_SHARE * sampling, NEGLIGIBLE.sampled)
        : NEGLIGIBLE.alone;
      const excess = (Math.abs(shift.value) + MARGIN * (shift.stderr ?? 0)) / allowed;
      return [{ side, name, shift, sampling, excess }];
    })
  );
  const [worst] = found.filter(({ excess }) => excess > 1).sort((a, b) => b.excess - a.excess);
  if (!worst) return [];
  const { side, name, shift: { value, stderr }, sampling } = worst;
  const size = stderr
    ? `(${showEstimate({ value: 100 * value, stderr: 100 * stderr })})%`
    : showPercent(value);
  const beside = sampling
    ? `which is not small beside its sampling error of ${showPercent(sampling)}`
    : "and no sampling error hides that";
  return [
    `the tolerance ${tolerance} biases the diffuse ${side} power from ${name} incidence by ` +
    `${size}, ${beside}: give a tighter tolerance`,
  ];
}
