/** The least value of a cheap function of a few bounded variables. */

/** Steps along each axis of the first, coarse search. */
const COARSE = 6;
/** The search ends when its simplex is this small, as a share of the bounds. */
const TOLERANCE = 1e-8;
const MOST_STEPS = 1000;

/**
 * The best node of a coarse grid, refined by Nelder and Mead's simplex. `bounds` has `[low, high]`
 * for each variable. A value that is not a number counts as infinite.
 */
export function minimize(f: (point: number[]) => number, bounds: number[][]): number[] {
  const inBounds = (unit: number[]) =>
    unit.map((u, i) => bounds[i][0] + Math.max(0, Math.min(1, u)) * (bounds[i][1] - bounds[i][0]));
  const vertex = (unit: number[]) => {
    const value = f(inBounds(unit));
    // Outside the bounds the function is made to rise, which keeps the simplex from going flat.
    const outside = unit.reduce((sum, u) => sum + Math.max(0, -u, u - 1), 0);
    return { unit, value: Number.isNaN(value) ? Infinity : value + outside };
  };
  type Vertex = ReturnType<typeof vertex>;
  const byValue = (a: Vertex, b: Vertex) => a.value < b.value ? -1 : Number(a.value > b.value);
  const steps = Array.from({ length: COARSE }, (_, i) => (i + 0.5) / COARSE);
  const [start] = bounds
    .reduce<number[][]>((all) => all.flatMap((head) => steps.map((u) => [...head, u])), [[]])
    .map(vertex).sort(byValue);
  const shifted = (axis: number) => start.unit.map((u, i) => i === axis ? u + 0.5 / COARSE : u);
  let simplex = [start, ...bounds.map((_, axis) => vertex(shifted(axis)))].sort(byValue);
  for (let step = 0; step < MOST_STEPS; step++) {
    const [best, kept, worst] = [simplex[0], simplex.slice(0, -1), simplex.at(-1)!];
    const near = ({ unit }: Vertex) => unit.every((u, i) => Math.abs(u - best.unit[i]) < TOLERANCE);
    if (simplex.every(near)) break;
    const centre = best.unit.map((_, i) => kept.reduce((s, v) => s + v.unit[i], 0) / kept.length);
    const beyond = (share: number) => vertex(centre.map((c, i) => c + share * (c - worst.unit[i])));
    // Reflect; then expand if that is the best yet, or contract if it is still the worst.
    let next = beyond(1);
    if (next.value < best.value) [next] = [next, beyond(2)].sort(byValue);
    else if (next.value >= kept.at(-1)!.value) {
      [next] = [next, beyond(next.value < worst.value ? 0.5 : -0.5)].sort(byValue);
    }
    simplex = next.value < worst.value
      ? [...kept, next]
      : simplex.map(({ unit }) => vertex(unit.map((u, i) => (u + best.unit[i]) / 2)));
    simplex.sort(byValue);
  }
  return inBounds(simplex[0].unit);
}
