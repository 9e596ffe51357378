/** Settles and checks what is asked of a near field, before any work. */
import { formatLength } from "../base/lengths.ts";
import { formatBytes } from "../base/sizes.ts";
import type { Pair } from "../numerics/complex.ts";
import { smoothSize } from "../numerics/fft/fft_size.ts";
import { modesWithin } from "../optics/geometry/lattice.ts";
import type { Problem } from "../optics/geometry/problem.ts";
import { isOneDimensional } from "../surface/dimensions.ts";
import { rigorousCost } from "./rigorous/cost.ts";
import { gridFor } from "./rigorous/mesh.ts";
import type { Workload } from "./common/method.ts";
import type { Rigorous } from "./rigorous/refine.ts";
import type { FieldRequest, VerticalCut } from "./fields/near_field.ts";
import { canonical } from "../base/rounding.ts";
import type { Texture } from "../surface/texture.ts";
import { findErrors, totalMemory } from "./check.ts";
import { firstCutoff } from "./rigorous/first_cutoff.ts";
import { rigorous } from "./rigorous/method.ts";
import { roughnessOf } from "./settle.ts";

/** What to give of the near field. Lengths are in metres. */
export interface FieldOptions {
  /** On both sides of these, counted from the top. Default `[0]`. */
  interfaces?: number[];
  /** The heights x₃ of horizontal cuts. Default none. */
  horizontal?: number[];
  /** Default: one along x₁, through the hottest spot. */
  vertical?: VerticalCut[];
  /** From where to where in x₃ vertical cuts reach. Default: the interfaces, with a margin. */
  x3?: Pair;
  /** Along x₁ and x₂. Default: enough for the modes. */
  points?: Pair;
  /** Along x₃. Default 160. */
  rows?: number;
  /** The relative rms error of E on the rough interfaces that the mesh is refined to. Default 0.02. */
  accuracy?: number;
  /** Of the fields' own solve, which is always rigorous. Default: chosen. */
  cutoff?: number;
  levels?: number | number[];
}

export interface FieldPlan {
  /** With the cutoff that the fields' solve starts from. */
  problem: Problem;
  solver: Rigorous;
  request: FieldRequest;
}

/** Is told the option, if there is one to change, and the cause. It throws. */
type Refuse = (key: keyof FieldOptions | undefined, cause: string) => never;

const ACCURACY = { usual: 0.02, least: 1e-8, most: 0.2 };
/** The residual, as a share of the accuracy. */
const TOLERANCE_SHARE = 0.005;

/** Default points: this many for each of the solver's, within these bounds. */
const POINTS = { each: 2.5, least: 96, most: 400, mostOnLine: 4096 };
const ROWS = 160;
/** The most bytes that one realization's arrays may have. */
const MOST_BYTES = 5e8;
/** E and H at one point, for both incidences. */
const POINT_BYTES = 96;
/** Refining for the field takes about this many times the time, and the memory, of the far field. */
const COST = { seconds: 6, bytes: 4 };

/** For surfaces of this texture, on this many points. */
export function planFields(
  asked: Problem,
  { points, texture }: { points: Pair; texture: Texture },
  options: FieldOptions,
  refuse: Refuse,
): FieldPlan {
  const { accuracy = ACCURACY.usual, cutoff, levels } = options;
  if (!(accuracy >= ACCURACY.least && accuracy <= ACCURACY.most)) {
    refuse("accuracy", `must be from ${ACCURACY.least} to ${ACCURACY.most}: got ${accuracy}`);
  }
  const tolerance = canonical(TOLERANCE_SHARE * accuracy);
  const solver = { ...rigorous.configure({ cutoff, levels, tolerance }), aim: accuracy };
  const problem: Problem = {
    ...asked,
    domain: "circle",
    cutoff: cutoff ?? firstCutoff(asked, texture),
  };
  const roughness = roughnessOf(problem, texture);
  const [error] = findErrors(problem, points, solver, roughness);
  if (error) refuse(undefined, `need the rigorous method, and ${error.message}`);
  const { memory } = fieldCost({ problem, points, solver, ...roughness });
  if (memory > totalMemory()) {
    refuse(
      undefined,
      `need about ${formatBytes(memory)} of memory, and this machine has ` +
        `${formatBytes(totalMemory())}: take them from a smaller surface`,
    );
  }
  return { problem, solver, request: requestOf(problem, options, refuse) };
}

function requestOf(problem: Problem, options: FieldOptions, refuse: Refuse): FieldRequest {
  const { horizontal = [], vertical = [{ along: "x1" }], x3, rows = ROWS } = options;
  const [interfaces, last] = [[...new Set(options.interfaces ?? [0])], problem.media.layers.length];
  const stray = interfaces.find((index) => index > last);
  if (stray !== undefined) {
    refuse(
      "interfaces",
      `has ${stray}, but ${
        last ? `they are counted from 0 to ${last}` : "there is only the interface 0"
      }`,
    );
  }
  const isProfile = isOneDimensional(problem.size);
  for (const { along, at = 0 } of vertical) {
    if (isProfile && (along === "x2" || at !== 0)) {
      refuse("vertical", "can only run along x₁ at 0, as the surface is a profile");
    }
    const period = problem.size[along === "x1" ? 1 : 0];
    if (at < 0 || at > period) {
      refuse(
        "vertical",
        `has a cut at ${formatLength(at)}, outside the surface, which reaches from 0 to ${
          formatLength(period)
        }`,
      );
    }
  }
  if (interfaces.length + horizontal.length + vertical.length === 0) {
    refuse("interfaces", "is empty, and there are no cuts either");
  }
  if (isProfile && options.points && ![1, options.points[0]].includes(options.points[1])) {
    refuse("points", "needs one value, as the surface is a profile");
  }
  if (x3 && vertical.length === 0) {
    refuse("x3", "is the range of vertical cuts, and there are none");
  }
  if (x3 && !(x3[0] < x3[1])) refuse("x3", "needs its lower end first");
  const [n1, n2] = options.points ??
    gridFor(problem, problem.cutoff).map((n) =>
      smoothSize(
        Math.round(
          Math.min(
            Math.max(POINTS.each * n, POINTS.least),
            isProfile ? POINTS.mostOnLine : POINTS.most,
          ),
        ),
      )
    );
  const points: Pair = [n1, isProfile ? 1 : n2];
  const bytes = POINT_BYTES *
    (points[0] * points[1] * (2 * interfaces.length + horizontal.length) +
      Math.max(...points) * rows * vertical.length);
  if (bytes > MOST_BYTES) {
    refuse(
      "points",
      `would make ${formatBytes(bytes)} of arrays, past the limit of ${
        formatBytes(MOST_BYTES)
      }: ask for fewer points, interfaces or cuts`,
    );
  }
  return { interfaces, horizontal, vertical, ...x3 && { x3 }, points, rows };
}

/** What one realization's field is expected to take. */
export function fieldCost(
  work: Workload<Rigorous>,
): { memory: number; seconds: number; stored: number } {
  const { bytes, seconds, unknowns } = rigorousCost(work);
  // Two waves of complex doubles, with more degrees and modes than the first mesh has.
  const stored = 2 * 16 * COST.bytes * (unknowns + 8 * modesWithin(work.problem));
  return { memory: COST.bytes * bytes + 2 * stored, seconds: COST.seconds * seconds, stored };
}
