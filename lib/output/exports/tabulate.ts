/**
 * BSDFs on a grid of two angles, refined until the trapezoid rule gives their power. The first
 * angle is measured from a pole, and the second turns about it. Angles are in degrees.
 */
import type { Polar } from "../../formats/bsdf/specular_frame.ts";
import { toRadians } from "../../numerics/angles.ts";
import * as math from "../../numerics/math.ts";
import { middle } from "./angle_grid.ts";

/** The bound on each axis's estimated error, as a share of the power. */
const TOLERANCE = 0.002;
const MOST_ROUNDS = 12;
/** Along each axis. */
const MOST_ANGLES = 500;

export type Axes = [fromPole: number[], aboutPole: number[]];

/** One lobe, as a table sees it. */
export interface Chart {
  direction(fromPole: number, aboutPole: number): Polar;
  /** In 1/sr, above the horizon. */
  bsdf(directions: Polar[]): Float64Array;
}

export interface Tabulated {
  axes: Axes;
  /** One for each chart. `values[fromPole][aboutPole]`, and ∫ BSDF cos θ dΩ over the whole turn. */
  sheets: { values: number[][]; integral: number }[];
}

interface Node {
  value: number;
  /** cos θ dΩ for a unit step of each angle. */
  weight: number;
}

/** One grid serves all the charts. If it turns through 180°, the other half is its mirror image. */
export function tabulate(charts: Chart[], start: Axes): Tabulated {
  const samplers = charts.map(sampler);
  let axes = start;
  for (let round = 0;; round++) {
    const grids = samplers.map((sample) => sample(axes));
    const integrals = grids.map((grid) => integral(grid, axes));
    const finer = axes.map((angles, axis) => {
      const errors = grids.map((grid, i) =>
        stepErrors(axis === 0 ? grid : transpose(grid), angles, axes[1 - axis])
          .map((error) => integrals[i] > 0 ? error / integrals[i] : 0)
      );
      return refined(angles, errors);
    }) as Axes;
    if (round === MOST_ROUNDS || finer.every((angles, axis) => angles === axes[axis])) {
      const turns = 360 / axes[1].at(-1)!;
      const sheets = grids.map((grid, i) => ({
        values: grid.map((row) => row.map(({ value }) => value)),
        integral: turns * integrals[i],
      }));
      return { axes, sheets };
    }
    axes = finer;
  }
}

/** Evaluates each node once, however often the grid is refined. */
function sampler(chart: Chart): (axes: Axes) => Node[][] {
  const known = new Map<number, Map<number, Node>>();
  return ([fromPole, aboutPole]) => {
    const [fresh, directions]: [Node[], Polar[]] = [[], []];
    const grid = fromPole.map((from) => {
      const row = known.get(from) ?? known.set(from, new Map()).get(from)!;
      const ring = math.sin(toRadians(from)) * toRadians(1) ** 2;
      return aboutPole.map((about) => {
        if (row.has(about)) return row.get(about)!;
        const direction = chart.direction(from, about);
        const node = { value: 0, weight: 0 };
        if (direction.theta < 90) {
          node.weight = ring * math.cos(toRadians(direction.theta));
          fresh.push(node);
          directions.push(direction);
        }
        row.set(about, node);
        return node;
      });
    });
    chart.bsdf(directions).forEach((value, i) => fresh[i].value = value);
    return grid;
  };
}

const transpose = (grid: Node[][]) => grid[0].map((_, j) => grid.map((row) => row[j]));

/** Each angle's weight in the trapezoid rule. */
const widths = (angles: number[]) =>
  angles.map((angle, i) => ((angles[i + 1] ?? angle) - (angles[i - 1] ?? angle)) / 2);

function integral(grid: Node[][], axes: Axes): number {
  const [along, across] = axes.map(widths);
  let sum = 0;
  grid.forEach((row, i) =>
    row.forEach(({ value, weight }, j) => sum += along[i] * across[j] * value * weight)
  );
  return sum;
}

/**
 * Each step's h³ f″/12. A ray tracer may interpolate the BSDF, or its product with the weight, so
 * this takes the worse of the two.
 */
function stepErrors(grid: Node[][], angles: number[], others: number[]): number[] {
  const across = widths(others);
  const curvatures = angles.map((angle, i) => {
    if (i === 0 || i === angles.length - 1) return 0;
    const [below, above] = [angle - angles[i - 1], angles[i + 1] - angle];
    const second = (a: number, b: number, c: number) =>
      2 * ((c - b) / above - (b - a) / below) / (below + above);
    let [plain, weighted] = [0, 0];
    across.forEach((width, j) => {
      const [a, b, c] = [grid[i - 1][j], grid[i][j], grid[i + 1][j]];
      plain += width * b.weight * second(a.value, b.value, c.value);
      weighted += width * second(a.value * a.weight, b.value * b.weight, c.value * c.weight);
    });
    return Math.max(Math.abs(plain), Math.abs(weighted));
  });
  return angles.slice(1).map((angle, i) => {
    const step = angle - angles[i];
    return step * step * step * Math.max(curvatures[i], curvatures[i + 1]) / 12;
  });
}

/** With the worst steps halved, or the same list if it is fine enough or full. */
function refined(angles: number[], errors: number[][]): number[] {
  const coarse = errors.filter((steps) => steps.reduce((a, b) => a + b, 0) > TOLERANCE);
  const room = MOST_ANGLES - angles.length;
  if (coarse.length === 0 || room <= 0) return angles;
  const steps = coarse[0].map((_, at) => ({ at, error: Math.max(...coarse.map((one) => one[at])) }))
    .sort((a, b) => b.error - a.error);
  // Halving a step quarters its error, so those under a quarter of the worst can wait.
  const added = steps.filter(({ error }) => error >= steps[0].error / 4).slice(0, room)
    .map(({ at }) => middle(angles[at], angles[at + 1]));
  return [...new Set([...angles, ...added])].sort((a, b) => a - b);
}
