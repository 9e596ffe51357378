/** The cutoffs at which the reduced Rayleigh equation is tried against a rigorous solution. */
import { modesWithin } from "../../optics/geometry/lattice.ts";
import { losslessTwin } from "../../optics/geometry/lossless_twin.ts";
import { modeReach } from "../../optics/geometry/reach.ts";
import { contrast } from "../../optics/rayleigh/contrast.ts";
import type { Spectrum } from "../../surface/spectrum.ts";
import { STEEPNESS_LIMIT } from "../../surface/spectrum_measures.ts";
import { SLOPE, Texture, VARIANCE } from "../../surface/texture.ts";
import { neededBand, roundCutoff } from "../common/bands.ts";
import type { Workload } from "../common/method.ts";
import { PORTABLE } from "../dense/dense.ts";
import { dense } from "../dense/method.ts";
import { fast } from "../fast/method.ts";
import type { TrialPlan } from "./trial.ts";

/**
 * The cutoff's excess over the modes that matter, in steps, and the largest LU. The usual trial
 * repeats on any machine, and the long one takes LAPACK if there is one.
 */
const EFFORTS = {
  usual: { steps: [1, 2, 3, 4, 5, 6], mostDenseModes: 1200, backend: PORTABLE },
  long: { steps: [1, 2, 3, 4, 5, 6, 8, 10, 12], mostDenseModes: 2000, backend: "auto" },
} as const;
/** A reference with a tolerance below this gets the long trial. */
const LONG_BELOW = 1e-6;
/** So many steps reach all the roughness that matters. */
const NEEDED_STEPS = 3;
/** Far below any error that is reported. */
const TOLERANCE = 1e-5;
/** Past this |γ| times the rms height, iterating is slower than an LU from the start. */
const HARD_PHASE = 1.1;
/** A gentle surface is expected to settle in this many steps, and any other to take this many LUs. */
const EXPECTED_STEPS = { gentle: 4, steep: 7 };

/** Each step is at least the rms |Q|, so that it always adds modes that the light couples to. */
export function planTrial(
  { problem, points, rms, solver }: Workload,
  spectrum: Spectrum,
): TrialPlan {
  const texture = Texture.ofSpectrum(spectrum, problem.size, points, problem.wavelength);
  const twin = losslessTwin(problem);
  const reach = modeReach(problem.media, problem.transmission || (twin?.transmission ?? false));
  const needed = neededBand(problem, texture);
  const step = Math.max(
    Math.sqrt(texture.sum(SLOPE) / texture.sum(VARIANCE)),
    needed / NEEDED_STEPS,
  );
  const isLong = "tolerance" in solver && solver.tolerance < LONG_BELOW;
  const { steps, mostDenseModes, backend } = isLong ? EFFORTS.long : EFFORTS.usual;
  const cutoffAt = (count: number) => roundCutoff(reach + count * step);
  const cutoffs = [...new Set(steps.map(cutoffAt))];
  const first = { ...problem, domain: "circle", cutoff: cutoffs[0] } as const;
  return {
    problem: first,
    cutoffs,
    leastSettled: needed,
    alwaysTried: cutoffAt(EFFORTS.usual.steps.at(-1)!),
    mostDenseModes,
    twin,
    isHard: contrast(first).phase * rms > HARD_PHASE,
    fast: fast.configure({ tolerance: TOLERANCE }),
    dense: dense.configure({ tolerance: TOLERANCE, backend }),
  };
}

/** The seconds and bytes of one surface's trial. */
export function trialCost(work: Workload, plan: TrialPlan): { seconds: number; memory: number } {
  const isSteep = plan.isHard || work.steepness > STEEPNESS_LIMIT;
  const costs = plan.cutoffs.map((cutoff) => {
    const problem = { ...plan.problem, cutoff };
    const iterated = fast.cost({ ...work, problem, solver: plan.fast });
    if (modesWithin(problem) > plan.mostDenseModes) return iterated;
    const direct = dense.cost({ ...work, problem, solver: plan.dense });
    const seconds = isSteep ? direct.seconds : Math.min(direct.seconds, iterated.seconds);
    return { seconds, bytes: Math.max(direct.bytes, iterated.bytes) };
  });
  return {
    seconds: costs.slice(0, EXPECTED_STEPS[isSteep ? "steep" : "gentle"]).reduce(
      (sum, { seconds }) => sum + seconds,
      0,
    ),
    memory: Math.max(...costs.map(({ bytes }) => bytes)),
  };
}
