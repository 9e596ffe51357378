/** All of a realization's surfaces, as the rigorous method sees them. Lengths are in λ/2π. */
import type { Pair } from "../../numerics/complex.ts";
import { DIRECT_BAND, fineRoughnessError } from "../../optics/geometry/fine_roughness.ts";
import { interfacesOf } from "../../optics/geometry/interfaces.ts";
import { modeSpacing } from "../../optics/geometry/lattice.ts";
import type { Problem } from "../../optics/geometry/problem.ts";
import { type Profile, profilesOf } from "../../surface/moments.ts";
import { LAYER } from "../../surface/texture.ts";
import { gridFor, type Shape, shapeOf } from "./mesh.ts";
import { type Extent, Series } from "./relief.ts";
import type { Range } from "./slabs.ts";

/** The largest |Q| that a grid holds along both axes. */
export const bandOf = (problem: Problem, grid: Pair): number =>
  Math.min(...modeSpacing(problem).map((step, axis) => step * grid[axis] / 2));

export class Landscape {
  /** One for each surface. */
  readonly series: Series[];
  /** That of the roughest surface, in each respect. */
  readonly shape: Shape;
  /** The surface of each rough interface, from the top. */
  readonly #rough: number[];

  constructor(private readonly problem: Problem, profile: Profile) {
    this.series = profilesOf(profile).map((one) => new Series(one, problem.wavelength));
    this.#rough = interfacesOf(problem.media).flatMap(({ surface }) => surface ?? []);
    const grid = gridFor(problem, problem.cutoff);
    const held = this.series.map((series) => {
      const beyond = series.sums(grid);
      return series.sums().map((sum, n) => Math.max(0, sum - beyond[n]));
    });
    this.shape = shapeOf(
      this.rangeOf(this.series.map(({ range }) => range)),
      held.reduce((most, sums) => most.map((sum, n) => Math.max(sum, sums[n]))),
    );
  }

  /** From each surface's extent. */
  rangeOf(extents: Extent[]): Range {
    return {
      high: extents[0].high,
      low: extents[this.#rough.at(-1)!].low,
      span: Math.max(...this.#rough.map((surface) => extents[surface].high - extents[surface].low)),
    };
  }

  /** (R12): the error of the harmonics that a grid is too coarse for, on all rough interfaces. */
  bandError(grid: Pair): number {
    const total = (measure: (series: Series) => number): number => {
      const each = this.series.map(measure);
      return this.#rough.reduce((sum, surface) => sum + each[surface], 0);
    };
    const variances = {
      whole: total((series) => series.variance(Infinity)),
      direct: total((series) => series.variance(DIRECT_BAND)),
    };
    const layer = total((series) => series.sums(grid)[LAYER]);
    return fineRoughnessError(this.problem.media, variances, bandOf(this.problem, grid), layer);
  }
}
