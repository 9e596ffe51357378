import { type Pair } from "../../numerics/complex.ts";
import * as math from "../../numerics/math.ts";
import { toDegrees } from "../../numerics/angles.ts";
import { anchor, incidentVector, lattice, modeSpacing } from "./lattice.ts";
import { epsilonOn, type Problem, refractiveIndex, type Side } from "./problem.ts";
import { isOneDimensional } from "../../surface/dimensions.ts";

/** A mode that carries power away from the surface. */
export interface Direction {
  /** q = k + (m₁ Δq₁, m₂ Δq₂). */
  order: [number, number];
  q: [number, number];
  /** Degrees from the normal, in the medium that the light is in, and from x₁. */
  theta: number;
  phi: number;
  /** The direction carries the fraction `flux · |r|²` of the incident power: (2). */
  flux: number;
  /**
   * The solid angle that it stands for: DRC = `flux · |r|² / solidAngle`. On a profile it is the
   * angle around x₂, in radians.
   */
  solidAngle: number;
}

/** A mode whose α² is below this share of ε grazes the surface. */
const GRAZING = 1e-12;

export const isSpecular = ({ order }: { order: Pair }): boolean => order[0] === 0 && order[1] === 0;

/** The propagating modes on one side, ordered by m₂ and then m₁. Grazing ones carry no power. */
export function directions(problem: Problem, side: Side): Direction[] {
  const { media, incidence } = problem;
  const [epsilon, index] = [epsilonOn(media, side), refractiveIndex(media, side)];
  const { steps, offset } = anchor(problem);
  const spacing = modeSpacing(problem);
  const modes = lattice({ ...problem, cutoff: index, domain: "circle" }, offset);
  // Near grazing, α hangs on the last bits of |q|. So the incident and specular beams take theirs
  // from the one k at which the flat surface is solved, and a mirror's flux is exactly 1.
  const k = math.hypot(...incidentVector(problem));
  const incoming = Math.sqrt(media.incident - k * k);
  const found: Direction[] = [];
  for (let i = 0; i < modes.count; i++) {
    const q: [number, number] = [modes.q1[i], modes.q2[i]];
    const order: [number, number] = [modes.n1[i] - steps[0], modes.n2[i] - steps[1]];
    const lateral = isSpecular({ order }) ? k : math.hypot(...q);
    const squared = epsilon - lateral * lateral;
    if (squared < GRAZING * epsilon) continue;
    const alpha = Math.sqrt(squared);
    found.push({
      order,
      q,
      theta: toDegrees(math.atan2(lateral, alpha)),
      phi: q[0] === 0 && q[1] === 0 ? incidence.phi : toDegrees(math.atan2(q[1], q[0])),
      flux: alpha / incoming,
      solidAngle: isOneDimensional(problem.size)
        ? spacing[0] / alpha
        : spacing[0] * spacing[1] / (index * alpha),
    });
  }
  return found;
}
