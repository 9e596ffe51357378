/** The slabs of one mesh, with their geometry (R1) and their reference media: docs/rigorous.md. */
import { abs, add, type Complex, type Pair } from "../../numerics/complex.ts";
import type { Slab } from "../../numerics/slabs/slab_system.ts";
import { checkInterfacesApart } from "../../optics/geometry/interfaces.ts";
import type { Media, Problem } from "../../optics/geometry/problem.ts";
import type { FlatSlab, FlatStack } from "./flat_stack.ts";
import type { Landscape } from "./landscape.ts";
import type { Relief } from "./relief.ts";
import { type Cut, cutSlabs } from "./slabs.ts";

export interface RoughStack extends FlatStack {
  /** From the bottom up, each with its faces. */
  slabs: (FlatSlab & Omit<Slab, "rows"> & Cut)[];
  /** One for each surface. */
  reliefs: Relief[];
}

/**
 * The loss in each slab's reference medium, as 2 Im α d. It keeps the pivots (R7) finite. Layers of
 * little roughness get less, which would be far wider than their guided modes.
 */
const DAMPING = { usual: 0.005, least: 2e-4 };
/** The further loss in the top slab's, in layer thicknesses, by what lies under the surface. */
const WIDENING = { film: 2, metal: 1.3, conductor: 0.6 };
/** From this |ε| on, a medium's surface wave lies at grazing, as a perfect conductor's does. */
export const CONDUCTOR = 100;

/**
 * Im ε d of the reference medium of a slab, counted from the top. Roughness moves a plasmon or a
 * guided mode by about its `layer`'s thickness. As much loss widens G's poles to cover that, which
 * halves the iterations. A mode that is guided deep in a stack needs it there.
 */
function lossOf(
  { layers, substrate }: Media,
  slab: number,
  epsilon: Complex,
  layer: number,
): number {
  const index = Math.sqrt(abs(epsilon));
  if (layers.length > 0) {
    const damping = Math.min(DAMPING.usual, Math.max(DAMPING.least, layer));
    return damping * index + layer * (slab === 0 ? WIDENING.film : Math.max(0, epsilon[0]));
  }
  const widening = abs(substrate) > CONDUCTOR
    ? WIDENING.conductor
    : substrate[0] < 0
    ? WIDENING.metal
    : 0;
  return DAMPING.usual * index + (slab === 0 ? widening * layer : 0);
}

/** J − 1 between two faces, or null if they are parallel. */
function stretchOf(
  upper: Relief | undefined,
  lower: Relief | undefined,
  thickness: number,
): Float64Array | null {
  if (upper === lower) return null;
  const rise = 1 / thickness;
  return (upper ?? lower!).heights.map((_, i) =>
    ((upper?.heights[i] ?? 0) - (lower?.heights[i] ?? 0)) * rise
  );
}

/**
 * `levels` are the slabs', from the top.
 *
 * @throws {InputError} If two interfaces cross on this grid.
 */
export function roughStack(
  problem: Problem,
  landscape: Landscape,
  grid: Pair,
  levels: number[],
): RoughStack {
  const reliefs = landscape.series.map((series) => series.relief(grid));
  const surfaces = reliefs.map(({ heights }) => ({ points: grid, size: problem.size, heights }));
  checkInterfacesApart(problem.media, surfaces, problem.wavelength / (2 * Math.PI));
  const { cuts, ...under } = cutSlabs(problem, landscape.rangeOf(reliefs), levels.at(-1)!);
  const slabs = cuts.map((cut, i) => {
    const { epsilon, thickness } = cut;
    const [upper, lower] = [cut.upper, cut.lower].map(({ surface = -1 }): Relief | undefined =>
      reliefs[surface]
    );
    const loss = lossOf(problem.media, i, epsilon, landscape.shape.layer) / thickness;
    return {
      ...cut,
      levels: levels[i],
      reference: add(epsilon, [0, loss]),
      stretch: stretchOf(upper, lower, thickness),
      lowerSlopes: lower?.slopes ?? null,
      upperSlopes: upper?.slopes ?? null,
    };
  });
  return { slabs: slabs.reverse(), reliefs, ...under };
}
