/**
 * The solver as a library: `roughlight/solver`. Lengths are in metres and angles in degrees. Each
 * function throws an `InputError` for an argument of the wrong form.
 *
 * @example One realization of rough silver
 * ```ts
 * import assert from "node:assert";
 * import { generateSurface, solveSurface } from "roughlight/solver";
 *
 * const surface = generateSurface({
 *   spectrum: { kind: "gaussian", rms: 10e-9, correlation: [120e-9, 120e-9] },
 *   size: [2.5e-6, 2.5e-6],
 *   points: [64, 64],
 *   seed: 1,
 *   realization: 0,
 * });
 * const { reflectance } = await solveSurface(surface, {
 *   wavelength: 457.9e-9,
 *   epsilon: [-7.5, 0.24],
 *   theta: 20,
 * });
 * assert(reflectance.p > 0.9 && reflectance.p < 1);
 * ```
 *
 * @module
 */
export { InputError } from "./base/input_error.ts";
export type { Complex, Pair } from "./numerics/complex.ts";
export type { Direction } from "./optics/geometry/directions.ts";
export { directions, flatPower } from "./library/flat.ts";
export { CHANNELS, PERFECT_CONDUCTOR } from "./optics/geometry/problem.ts";
export type {
  Incidence,
  Layer,
  Media,
  Problem,
  Resolution,
  Scattered,
  Setup,
  Side,
  Solution,
} from "./optics/geometry/problem.ts";
export {
  type Order,
  type SolveOptions,
  type SolveResult,
  solveSurface,
} from "./methods/solve_surface.ts";
export { generateSurface } from "./library/generate_surface.ts";
export type { SurfaceRecipe } from "./surface/generate.ts";
export type { Spectrum } from "./surface/spectrum.ts";
export type { Surface } from "./surface/surface.ts";
export type { FieldOptions } from "./methods/plan_fields.ts";
export type {
  Fields,
  HorizontalFields,
  InterfaceFields,
  NearField,
  VerticalCut,
  VerticalFields,
} from "./methods/fields/near_field.ts";
