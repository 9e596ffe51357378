/** All that the rest of the program knows of a method. docs/contributing.md says how to add one. */
import type { Pair } from "../../numerics/complex.ts";
import type { Problem, Setup, Solution, Solver } from "../../optics/geometry/problem.ts";
import type { Profile } from "../../surface/moments.ts";
import type { Spectrum } from "../../surface/spectrum.ts";
import type { Texture } from "../../surface/texture.ts";

/** A solver's settings, as a user gives them. Each method reads those that it has. */
export interface SolverChoice {
  /** Default `auto`: `fast` where that is within 1%, and `rigorous` elsewhere. */
  method?: Solver["method"] | "auto";
  /** In ω/c. `auto` and `rigorous` choose one. The others take the paper's, Δq ⌊N/2⌋/2. */
  cutoff?: number;
  /** Gauss points for the rigorous method: one number, or one for each medium from the top. */
  levels?: number | number[];
  /** On the relative residual of the diffuse field, from 1e-12 to 1e-2. Default 1e-4. */
  tolerance?: number;
  /** Of the dense LU. Default `double`. */
  precision?: "single" | "double";
  /**
   * `gpu` runs the fast or the rigorous method's iterations on a GPU. The others use the processor,
   * where the dense LU is `portable`, or by default the system's LAPACK if there is one.
   */
  backend?: "auto" | "cpu" | "gpu" | "lapack" | "portable";
}

export type SolverOf<Name extends Solver["method"]> = Extract<Solver, { method: Name }>;

/** One realization's work, as it is known before there is a surface. */
export interface Workload<S extends Solver = Solver> {
  problem: Problem;
  /** The surface's grid. */
  points: Pair;
  solver: S;
  /** The rms height, in metres. */
  rms: number;
  /** δ/a, or half the rms slope. */
  steepness: number;
  /** Of an ensemble's surfaces. */
  spectrum?: Spectrum;
}

/** `key` names the setting to change. */
export interface Finding {
  key:
    | "epsilon"
    | "incident"
    | "film"
    | "theta"
    | "cutoff"
    | "points"
    | "height"
    | "levels"
    | "transmission"
    | "method";
  message: string;
  /** The layer, from the top, if its thickness is the cause. */
  thick?: number;
  /** Set on a warning that makes the result known to be wrong, and not merely doubtful. */
  wrong?: boolean;
}

export type Step = "surface" | "moments" | "assemble" | "solve";

/** What one realization is expected to take. */
export interface RealizationCost {
  unknowns: number;
  /** Peak memory of one thread. */
  bytes: number;
  /** The most that the method can address, whatever the machine has. */
  addressable: number;
  /** Core-seconds on the machine of docs/performance.md, from surface to solution. */
  seconds: number;
  /** Each step's share of that time. */
  shares: Record<Step, number>;
  /** Bytes of each step's output. */
  stored: Record<Step, number>;
}

/** Prepares what all angles of incidence share whose lattice has this `offset`. */
export type Assemble<S extends Solver, Operator> = (
  setup: Setup,
  offset: Pair,
  solver: S,
  profile: Profile,
  context?: SolveContext,
) => Operator;

/** What a solve may know of where it runs. It never changes the result. */
export interface SolveContext {
  cores: number;
  /** Is told how far a long solve has come. */
  progress?: (note: string) => void;
}

/** Solves for p and s incidence. Throws unless it converges. */
export type Solve<S extends Solver, Operator> = (
  problem: Problem,
  solver: S,
  profile: Profile,
  operator: Operator,
  context: SolveContext,
) => Solution | Promise<Solution>;

export interface Method<S extends Solver = Solver, Operator = unknown> {
  name: S["method"];
  /** False if an ensemble's means follow from its spectrum, with no surface. */
  needsRealizations: boolean;
  /** What else to try, ahead of a smaller job, when one is too large for memory. */
  leaner?: string;
  /** Its settings with their defaults. They enter its tasks' keys. */
  configure(choice: SolverChoice): S;
  /** Present if it finds its own resolution: the cutoff to start from, where none is given. */
  chooseCutoff?(setup: Omit<Setup, "cutoff">, texture: Texture): number;
  /** What it cannot solve. */
  errors(work: Workload<S>): Iterable<Finding>;
  /** What makes its results doubtful. */
  warnings(work: Workload<S>): Iterable<Finding>;
  cost(work: Workload<S>): RealizationCost;
  assemble: Assemble<S, Operator>;
  solve: Solve<S, Operator>;
  /**
   * The URLs of its own modules for built-in tasks. They must not import this record, so that no
   * estimate or warning, and no other method, enters their keys.
   */
  tasks: Partial<Record<"assemble" | "solve" | "average", string>>;
}
