/** The cutoffs at which the reduced Rayleigh equation is tried against a rigorous solution. */
import { modesWithin } from "../../optics/geometry/lattice.ts";
import { losslessTwin } from "../../optics/geometry/lossless_twin.ts";
import { modeReach } from "../../optics/geometry/reach.ts";
import { contrast } from "../../optics/rayleigh/contrast.ts";
import type { Spectrum } from "../../surface/spectrum.ts";
import { SLOPE, Texture, VARIANCE } from "../../surface/texture.ts";
import { neededBand, roundCutoff } from "../common/bands.ts";
import type { Workload } from "../common/method.ts";
import { PORTABLE } from "../dense/dense.ts";
import { dense } from "../dense/method.ts";
import { fast } from "../fast/method.ts";
import { MOST_DENSE_MODES, type TrialPlan } from "./trial.ts";

/** The cutoff rises in this many steps, and reaches all roughness that matters by the `needed`th. */
const STEPS = { all: 6, needed: 3 };
/** Far below any error that is reported. */
const TOLERANCE = 1e-5;
/** Past this |γ| times the rms height, iterating is slower than an LU from the start. */
const HARD_PHASE = 1.1;
/** A trial is taken to cost as much as the cheaper method would at this many of its steps. */
const USUAL_STEPS = 5;

/** Each step is at least the rms |Q|, so that it always adds modes that the light couples to. */
export function planTrial({ problem, points, rms }: Workload, spectrum: Spectrum): TrialPlan {
  const texture = Texture.ofSpectrum(spectrum, problem.size, points, problem.wavelength);
  const twin = losslessTwin(problem);
  const reach = modeReach(problem.media, problem.transmission || (twin?.transmission ?? false));
  const needed = neededBand(problem, texture);
  const step = Math.max(
    Math.sqrt(texture.sum(SLOPE) / texture.sum(VARIANCE)),
    needed / STEPS.needed,
  );
  const cutoffs = [
    ...new Set(Array.from({ length: STEPS.all }, (_, n) => roundCutoff(reach + (n + 1) * step))),
  ];
  const first = { ...problem, domain: "circle", cutoff: cutoffs[0] } as const;
  return {
    problem: first,
    cutoffs,
    leastSettled: needed,
    twin,
    isHard: contrast(first).phase * rms > HARD_PHASE,
    fast: fast.configure({ tolerance: TOLERANCE }),
    dense: dense.configure({ tolerance: TOLERANCE, backend: PORTABLE }),
  };
}

/** The seconds and bytes of one surface's trial. */
export function trialCost(work: Workload, plan: TrialPlan): { seconds: number; memory: number } {
  const costs = plan.cutoffs.map((cutoff) => {
    const problem = { ...plan.problem, cutoff };
    const iterated = fast.cost({ ...work, problem, solver: plan.fast });
    if (modesWithin(problem) > MOST_DENSE_MODES) return iterated;
    const direct = dense.cost({ ...work, problem, solver: plan.dense });
    const seconds = plan.isHard ? direct.seconds : Math.min(direct.seconds, iterated.seconds);
    return { seconds, bytes: Math.max(direct.bytes, iterated.bytes) };
  });
  return {
    seconds: costs.slice(0, USUAL_STEPS).reduce((sum, { seconds }) => sum + seconds, 0),
    memory: Math.max(...costs.map(({ bytes }) => bytes)),
  };
}
