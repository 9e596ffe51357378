/**
 * The bias that a loose tolerance leaves, from surfaces that were solved twice. An iteration stops
 * short in much the same way on every surface, so its error does not average away.
 */
import { directions, isSpecular } from "../optics/geometry/directions.ts";
import { JONES, jonesAt, POLARIZATIONS } from "../optics/geometry/jones.ts";
import { type Problem, type Side, sidesOf, type Solution } from "../optics/geometry/problem.ts";
import type { Estimate } from "./ensemble.ts";
import { ratio } from "./estimate.ts";

/** One surface's light on one side, for one incident polarization. Each is (change, reference). */
interface Changes {
  /** The power off the specular direction, and all of it. */
  diffuse: [number, number];
  total: [number, number];
  /** Sums of squares of the DRC off the specular direction. */
  drc: [number, number];
}

/** What one surface shows, for p and for s incidence, or why it has no tighter solution. */
export type SolvedTwice =
  & { tolerance: number }
  & ({ sides: Partial<Record<Side, Changes[]>> } | { failure: string });

/** Relative biases, for p and for s incidence. Null where there is no such light. */
export interface SideBias {
  diffuse: (Estimate | null)[];
  total: (Estimate | null)[];
  /** The rms change of single surfaces' DRC over its rms value, the worse of p and s. */
  drc: number | null;
}

export interface SolverBias {
  /** Of the solutions that it is measured against. */
  tolerance: number;
  realizations: number;
  sides: Partial<Record<Side, SideBias>>;
  /** Why nothing was measured. The surfaces that did converge would be the easy ones. */
  failure?: string;
}

/** Diffuse power below this share of the whole is rounding, as on a grating with no orders. */
const DARK = 1e-20;

/** How far `loose` is from `tight`, a solution of the same surface. */
export function changesOf(
  problem: Problem,
  loose: Solution,
  tight: Solution,
): Partial<Record<Side, Changes[]>> {
  const onSide = (side: Side): Changes[] => {
    const all = directions(problem, side);
    return POLARIZATIONS.map((incident) => {
      const sums: Changes = { diffuse: [0, 0], total: [0, 0], drc: [0, 0] };
      const add = (sum: number[], ...terms: number[]) => terms.forEach((x, i) => sum[i] += x);
      all.forEach((direction, index) => {
        const { flux, solidAngle } = direction;
        for (const scattered of POLARIZATIONS) {
          const [found, exact] = [loose, tight].map((solution) => {
            const { amplitudes, specular } = solution[side]!;
            const [from, start] = isSpecular(direction) ? [specular, 0] : [amplitudes, index];
            const at = JONES * start + jonesAt(incident, scattered);
            return flux * (from[at] ** 2 + from[at + 1] ** 2);
          });
          add(sums.total, found - exact, exact);
          if (isSpecular(direction)) continue;
          add(sums.diffuse, found - exact, exact);
          add(sums.drc, ((found - exact) / solidAngle) ** 2, (exact / solidAngle) ** 2);
        }
      });
      return sums;
    });
  };
  return Object.fromEntries(sidesOf(problem).map((side) => [side, onSide(side)]));
}

/** Paired surface by surface, so the surfaces' own scatter is not in the errors. */
export function solverBias(problem: Problem, surfaces: SolvedTwice[]): SolverBias {
  const about = { tolerance: surfaces[0].tolerance, realizations: surfaces.length };
  const failed = surfaces.find((one) => "failure" in one);
  if (failed) return { ...about, sides: {}, failure: failed.failure };
  const solved = surfaces.filter((one) => "sides" in one);
  const onSide = (side: Side): SideBias => {
    const relative = (what: keyof Changes) =>
      POLARIZATIONS.map((incident) => {
        const each = solved.map(({ sides }) => sides[side]![incident]);
        const isDark = each.every(({ diffuse, total }) => diffuse[1] < DARK * total[1]);
        const part = (i: number) => Float64Array.from(each, (changes) => changes[what][i]);
        return isDark && what !== "total" ? null : ratio(part(0), part(1));
      });
    const squares = relative("drc").flatMap((one) => one?.value ?? []);
    return {
      diffuse: relative("diffuse"),
      total: relative("total"),
      drc: squares.length > 0 ? Math.sqrt(Math.max(...squares)) : null,
    };
  };
  return {
    ...about,
    sides: Object.fromEntries(sidesOf(problem).map((side) => [side, onSide(side)])),
  };
}
