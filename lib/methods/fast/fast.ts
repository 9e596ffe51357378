/** The fast method: GMRES on the separable form of the operator, with no matrix. */
import { type Solved } from "../../numerics/linear/solved.ts";
import {
  firstAccuracy,
  type SeparableSystem,
  solveSeparable,
} from "../../numerics/separable/separable_solver.ts";
import { simdBackend } from "../../numerics/separable/simd_backend.ts";
import { contrast, STRONG_GROWTH } from "../../optics/rayleigh/contrast.ts";
import { modeOf } from "../../optics/rayleigh/modes.ts";
import { coarseSurface } from "./coarse_surface.ts";
import {
  type Bases,
  coefficients,
  fitBases,
  type Relief,
  reliefsOf,
  separable,
} from "./factors.ts";
import { factorizeRing, preconditioner, resonantUnknowns, type Ring } from "./preconditioner.ts";
import {
  modesFor,
  rmsHeight,
  sensitivity,
  sourceField,
  type System,
} from "../../optics/rayleigh/system.ts";

/** What the fast method prepares for all angles on one lattice. */
export interface FastOperator {
  bases: Bases;
  /** For the preconditioner's mirrored surface, where that helps. */
  mirrorBases: Bases | null;
  ring: Ring;
}

/** Past this |γ| times the rms height, one term does not describe the mirrored surface. */
const ONE_TERM_PHASE = 0.8;
/** The accuracy of a basis of one term, and of the mirrored surface's where that will not do. */
const [ROUGHLY, CLOSELY] = [1e-2, 1e-5];

/** With fewer modes, compiling a second grid's transforms costs more than a sketch saves. */
const SKETCHED_MODES = 3000;

export function assembleFast(system: System, tolerance: number): FastOperator {
  const { setup, side, profile } = system;
  const modes = modesFor(system);
  const [relief, mirrored] = reliefsOf(profile, setup.wavelength);
  const fit = ({ depths }: Relief, accuracy: number, mostTerms?: number): Bases =>
    fitBases(setup, side, modes, depths, accuracy, mostTerms);
  const bases = fit(relief, firstAccuracy(tolerance, sensitivity(system)));
  const [{ phase, growth }, rms] = [contrast(setup), rmsHeight(profile)];
  const unknowns = resonantUnknowns(modes);
  if (unknowns.length === 0) {
    const mirrorBases = phase * rms < ONE_TERM_PHASE
      ? fit(mirrored, ROUGHLY, 1)
      : fit(mirrored, CLOSELY);
    return { bases, mirrorBases, ring: null };
  }
  // The ring and its self-energy are perturbative, and on so high a surface they do harm.
  if (growth * rms > STRONG_GROWTH) return { bases, mirrorBases: null, ring: null };
  const mirrorBases = fit(mirrored, ROUGHLY, 1);
  const ring = factorizeRing(modes, unknowns, profile, setup.wavelength, [
    separable(modes, relief, fit(relief, ROUGHLY, 1)),
    separable(modes, mirrored, mirrorBases),
  ]);
  return { bases, mirrorBases, ring };
}

/** The linear system for light that comes in as one mode. */
export function fastSystem(
  system: System,
  { bases, mirrorBases, ring }: FastOperator,
  mode: number,
  tolerance: number,
): SeparableSystem {
  const { setup, side, profile } = system;
  const modes = modesFor(system);
  const [relief, mirrored] = reliefsOf(profile, setup.wavelength);
  const { waves, k } = sourceField(system, mode);
  const amplification = sensitivity(system);
  return {
    diagonal: modes.flat,
    sensitivity: amplification,
    preconditioner: preconditioner(
      modes,
      ring,
      mirrorBases && separable(modes, mirrored, mirrorBases),
    ),
    coarse: () => modes.count < SKETCHED_MODES ? null : coarseSurface(profile, modes.span),
    expand(accuracy) {
      const fitted = accuracy === firstAccuracy(tolerance, amplification)
        ? bases
        : fitBases(setup, side, modes, relief.depths, accuracy);
      return {
        operator: separable(modes, relief, fitted),
        source: coefficients(fitted[1], waves, Float64Array.of(k), "field"),
      };
    },
  };
}

/** Solves for light that comes in as each of `unknowns`, which belong to one mode. */
export function solveFast(
  system: System,
  operator: FastOperator,
  unknowns: number[],
  tolerance: number,
): Solved[] {
  const linear = fastSystem(system, operator, modeOf(unknowns[0]), tolerance);
  return solveSeparable(simdBackend, linear, unknowns, tolerance);
}
