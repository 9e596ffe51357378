import * as math from "../numerics/math.ts";
import { InputError } from "../base/input_error.ts";
import { toRadians } from "../numerics/angles.ts";
import { type Complex, expI, mul, type Pair } from "../numerics/complex.ts";
import { jonesOf } from "../optics/geometry/jones.ts";
import { extremesOf, rmsSlope } from "../surface/height_statistics.ts";
import { computeMoments, profileOf } from "../surface/moments.ts";
import type { Surface } from "../surface/surface.ts";
import { directions } from "../optics/geometry/directions.ts";
import { quadratureGrid } from "../optics/geometry/grid.ts";
import { anchor, defaultCutoff, lattice } from "../optics/geometry/lattice.ts";
import {
  CHANNELS,
  type Layer,
  PERFECT_CONDUCTOR,
  type Problem,
  type Resolution,
  type Scattered,
  type Side,
  type Solution,
  type Solver,
} from "../optics/geometry/problem.ts";
import { Texture } from "../surface/texture.ts";
import { findWarnings } from "./check.ts";
import { methodOf } from "./choose_method.ts";
import { knownWrong, resolutionDoubts } from "./common/known_wrong.ts";
import { type Finding, type SolverChoice } from "./common/method.ts";
import { backendWarnings } from "./gpu_backend.ts";
import { settle } from "./settle.ts";
import { solveOf } from "./solve_of.ts";
import { checkSolveArguments } from "./solve_arguments.ts";
import { sizeOf } from "../surface/dimensions.ts";
import {
  type Absorptance,
  absorptanceOf,
  gatherAbsorptances,
  mapAbsorptance,
} from "../optics/geometry/absorptance.ts";
import { absorbedOf } from "../optics/geometry/absorbed.ts";
import { centreSurface } from "./centre_surface.ts";
import { fieldWarnings, isFieldWrong } from "./fields/field_doubts.ts";
import { type NearField, nearField } from "./fields/near_field.ts";
import { type FieldOptions, planFields } from "./plan_fields.ts";
import { widthErrors, withDarkOrders } from "./dark_orders.ts";
import { solveField } from "./fields/solve_field.ts";

/** Lengths are in metres and angles in degrees. */
export interface SolveOptions extends SolverChoice {
  /** From 1e-12 to 1e-2. Default 1e-5, as no sampling error hides the solver's; rigorous, 1e-4. */
  tolerance?: number;
  /** In vacuum. */
  wavelength: number;
  /** The substrate's. Im ε > 0 absorbs, and `pec` is a perfect conductor. */
  epsilon: Complex | "pec";
  /** Default 1. */
  incidentEpsilon?: number;
  /** From the top, with thicknesses between mean heights. `bottom: n` follows `surface.buried[n - 1]`. */
  layers?: Layer[];
  /** Default 0. */
  theta?: number;
  phi?: number;
  /** Default `circle`. */
  domain?: "circle" | "square";
  transmission?: boolean;
  /** The near field too: `true`, or what to give of it. */
  fields?: boolean | FieldOptions;
  /** More make a large solve faster, and change no result. Default 1. */
  cores?: number;
  /** Is told the iterations and the residual of a rigorous solve as it goes. */
  progress?: (note: string) => void;
}

const TOLERANCE = 1e-5;
/** More than this share of the incident power leaving the surface draws a warning. */
const MOST_POWER = 1.005;

interface Powers {
  p: number;
  s: number;
}

type Channels<T> = Record<typeof CHANNELS[number], T>;

/** A propagating diffraction order. */
export interface Order {
  order: Pair;
  q: Pair;
  theta: number;
  phi: number;
  /** The fraction of the incident power. */
  efficiency: Channels<number>;
  /** R/L², with phases referred to z = 0. */
  amplitude: Channels<Complex>;
}

export interface SolveResult {
  reflectance: Powers;
  reflected: Order[];
  transmittance?: Powers;
  transmitted?: Order[];
  /**
   * That of the layers and the substrate together, and of each. It comes `from` the rigorous method's
   * fields, or else from the `balance` 1 − R − T, which leaves some of it null. Not in first order.
   */
  absorptance?: Omit<Absorptance<Powers | null>, "total"> & {
    p: number | null;
    s: number | null;
    from: "fields" | "balance";
  };
  /** Where they were asked for. */
  fields?: NearField;
  /** The method that was used, and why, if `auto` chose it. */
  method: Solver["method"];
  choice?: string;
  /** From the rigorous method: its estimate of its own error, and its mesh. */
  resolution?: Resolution;
  modes: number;
  cutoff: number;
  residual: number;
  iterations: number;
  /** Why the result must not be used. Mostly empty. */
  known_wrong: string[];
  /** Those reasons, and then what makes it doubtful. */
  warnings: string[];
}

/** A problem that cannot be solved as it stands. */
export class ProblemError extends InputError {
  constructor(readonly findings: Finding[]) {
    super(findings.map(({ message }) => message).join("\n"));
  }
}

/** The orders of a structure that was solved `lift` metres lower than it lies. */
function ordersOf(problem: Problem, side: Side, { amplitudes }: Scattered, lift: number): Order[] {
  const incoming = Math.sqrt(problem.media.incident) *
    math.cos(toRadians(problem.incidence.theta));
  const delay = 2 * Math.PI * lift / problem.wavelength * incoming;
  return directions(problem, side).map(({ order, q, theta, phi, flux }, i) => {
    const phase = expI([delay * ((side === "reflected" ? -flux : flux) - 1), 0]);
    const jones = jonesOf(amplitudes, i);
    const channels = <T>(make: (r: Complex) => T): Channels<T> =>
      Object.fromEntries(
        CHANNELS.map((
          name,
          j,
        ) => [name, make([jones[2 * j], jones[2 * j + 1]])]),
      ) as Channels<T>;
    const efficiency = channels(([re, im]) => flux * (re * re + im * im));
    return { order, q, theta, phi, efficiency, amplitude: channels((r) => mul(r, phase)) };
  });
}

function power(orders: Order[]): Powers {
  return {
    p: orders.reduce((sum, { efficiency }) => sum + efficiency.p_to_p + efficiency.p_to_s, 0),
    s: orders.reduce((sum, { efficiency }) => sum + efficiency.s_to_p + efficiency.s_to_s, 0),
  };
}

function absorptanceFrom(
  problem: Problem,
  { absorbed }: Solution,
  leaving: Powers,
): SolveResult["absorptance"] {
  const both = gatherAbsorptances([
    absorptanceOf(problem, leaving.p, absorbed && absorbedOf(absorbed, 1, [0, 0])),
    absorptanceOf(problem, leaving.s, absorbed && absorbedOf(absorbed, 0, [1, 0])),
  ]);
  const { total, ...parts } = mapAbsorptance(
    both,
    ([p, s]) => Number.isNaN(p + s) ? null : { p, s },
  );
  return {
    p: total?.p ?? null,
    s: total?.s ?? null,
    ...parts,
    from: absorbed ? "fields" : "balance",
  };
}

/**
 * Solves one surface, taken exactly as one period, for p and s incidence. A surface of one row is a
 * profile, which varies along x₁ only. Unless its second size is 0, the dark orders of that width
 * are listed too.
 *
 * @throws {InputError} if an argument has the wrong form, or the problem is unphysical, or too large for memory.
 * @throws {Error} if a solve does not converge, or the GPU that it asks for is missing or fails.
 */
export async function solveSurface(surface: Surface, options: SolveOptions): Promise<SolveResult> {
  const unused = checkSolveArguments(surface, options);
  const { wavelength, layers = [], theta = 0, phi = 0, transmission = false } = options;
  const [size, { points }] = [sizeOf(surface), surface];
  const substrate = options.epsilon === "pec" ? PERFECT_CONDUCTOR : options.epsilon;
  const asked: Problem = {
    wavelength,
    media: { incident: options.incidentEpsilon ?? 1, layers, substrate },
    size,
    cutoff: options.cutoff ?? defaultCutoff(wavelength, size, points),
    domain: options.domain ?? "circle",
    transmission,
    incidence: { theta, phi },
  };
  const { surface: centred, mean, rms, steepest } = centreSurface(surface, layers);
  const texture = (): Texture => Texture.ofSurface(steepest, wavelength);
  const { problem, solver, reason, errors } = await settle(
    asked,
    points,
    {
      ...options,
      method: options.method ?? undefined,
      cutoff: options.cutoff ?? undefined,
      tolerance: options.tolerance ?? undefined,
    },
    TOLERANCE,
    () => ({ texture: texture(), extremes: extremesOf(steepest, size) }),
  );
  const [mapped, isRow] = [{ ...problem, size: surface.size }, points[1] === 1];
  if (isRow && errors.length === 0) errors.push(...widthErrors(mapped));
  if (errors.length > 0) throw new ProblemError(errors);
  const steepness = rmsSlope(steepest, size) / 2;
  const plan = !options.fields ? undefined : planFields(
    problem,
    { points, texture: texture() },
    options.fields === true ? {} : options.fields,
    (key, cause) => {
      throw new InputError(`fields${key ? `.${key}` : ""} ${cause}`);
    },
  );
  const findings = [
    ...unused,
    ...backendWarnings(options.backend, solver),
    ...findWarnings({ problem, points, solver, rms, steepness }),
  ];

  const profile = profileOf(centred, computeMoments(centred, quadratureGrid(problem, points)));
  const { offset } = anchor(problem);
  const method = methodOf(solver);
  const solve = await solveOf(method, solver);
  const context = { cores: options.cores ?? 1, progress: options.progress };
  const operator = method.assemble(problem, offset, solver, profile, context);
  const solution = await solve(problem, solver, profile, operator, context);

  const listed = (side: Side, light: Scattered): Order[] => {
    const orders = ordersOf(problem, side, light, mean);
    return isRow ? withDarkOrders(mapped, side, orders) : orders;
  };
  const reflected = listed("reflected", solution.reflected);
  const transmitted = solution.transmitted && listed("transmitted", solution.transmitted);
  const [reflectance, transmittance] = [power(reflected), power(transmitted ?? [])];
  const leaving = { p: reflectance.p + transmittance.p, s: reflectance.s + transmittance.s };
  const fields = plan &&
    nearField(solveField(plan.problem, plan.solver, profile, context), plan.request, mean);
  const fieldDoubts = fields ? fieldWarnings(fields.resolution) : [];
  const wrong = [
    ...knownWrong({ problem, solver, solution, leaving }, findings),
    ...fields && isFieldWrong(fields.resolution) ? fieldDoubts : [],
  ];
  const warnings = [
    ...new Set([
      ...wrong,
      ...resolutionDoubts(solution),
      ...fieldDoubts,
      ...findings.map(({ message }) => message),
    ]),
  ];
  const total = Math.max(leaving.p, leaving.s);
  if (total > MOST_POWER && wrong.length === 0) {
    warnings.push(
      `${total.toFixed(3)} times the incident power leaves the surface: check with a higher cutoff`,
    );
  }
  const { resolution } = solution;
  const cutoff = resolution?.cutoff ?? problem.cutoff;
  return {
    reflectance,
    ...transmitted && { transmittance },
    ...method.needsRealizations && { absorptance: absorptanceFrom(problem, solution, leaving) },
    method: solver.method,
    ...reason && { choice: reason },
    ...resolution && { resolution },
    modes: lattice({ ...problem, cutoff }, offset).count,
    cutoff,
    residual: solution.residual,
    iterations: solution.iterations,
    known_wrong: wrong,
    warnings,
    reflected,
    ...transmitted && { transmitted },
    ...fields && { fields },
  };
}
