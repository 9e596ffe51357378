/** A study with everything settled: SI units, defaults filled in, files read, and checked. */
import type { Pair } from "../../numerics/complex.ts";
import type { Solver } from "../../optics/geometry/problem.ts";
import type { Exports, Printing, SweepAxis, SweepPoint } from "../../output/common/request.ts";
import type { Ensemble } from "../../statistics/ensemble.ts";
import type { ScanSource } from "../scans/scan_steps.ts";
import type { FieldPlan } from "../../methods/plan_fields.ts";

/** `message` goes into the results, so it names no file or line. `place` does. */
export interface Warning {
  place: string;
  message: string;
  /** Whether it makes the result known to be wrong. */
  wrong?: boolean;
  /** Whether what is wrong spares the BRDF at detectors. */
  powersOnly?: boolean;
}

/** One ensemble: a study without a sweep, or one point of a sweep. */
export interface Point extends Ensemble, SweepPoint {
  /** Its folder from the top of the output, which also names it in messages. */
  label: string;
  solver: Solver;
  /** Why `auto` took that method. */
  choice?: string;
  /** The grid of one surface. */
  points: Pair;
  /** Where the surfaces come from a measured map. */
  scan?: ScanSource;
  seed: number;
  /** With `precision`, the count to start from. Zero for the first-order method. */
  realizations: number;
  /** The relative error to grow the ensemble to, and the count at which to give up. */
  precision?: { error: number; most: number };
  /** δ/a, or half the rms slope. */
  steepness: number;
  /** The spectrum's rms height, in metres. */
  rms: number;
  /** The near fields to write, and over how many realizations to give their distribution. */
  fields?: FieldPlan & { realizations: number[]; distribution: number };
  overlay: boolean;
  /** Which standard figures to draw. Left out, it depends on the length of the sweep. */
  draw?: "all" | "svg" | "none";
  printing: Printing;
  exports?: Exports;
  /** For users' own tasks. */
  options: Record<string, unknown>;
  warnings: Warning[];
}

export interface ResolvedStudy {
  name: string;
  folder: string;
  /** Empty without a sweep. */
  axes: SweepAxis[];
  points: Point[];
}
