/** orders.csv: the share of the incident power in each of a grating's orders. */
import { significant } from "../../base/rounding.ts";
import { type Cell, formatCsv } from "../../formats/csv.ts";
import { directions } from "../../optics/geometry/directions.ts";
import { CHANNELS, type Side, sidesOf } from "../../optics/geometry/problem.ts";
import type { Average } from "../../statistics/ensemble.ts";
import { profileCut } from "../../statistics/profile_cells.ts";
import { isOneDimensional } from "../../surface/dimensions.ts";
import { isGrating } from "../../surface/source.ts";
import type { SweepRequest } from "../common/request.ts";
import { lightOn } from "../common/side.ts";

const DIGITS = { place: 10, efficiency: 7 };

export interface GratingOrder {
  side: Side;
  /** q₁ = k₁ + order · λ/period. */
  order: number;
  /** Degrees from the normal in the x₁x₃ plane, positive forward. */
  angle: number;
  theta: number;
  phi: number;
  /** For each of the average's channels. First-order theory leaves the zeroth order's NaN. */
  efficiency: number[];
}

/** Whether the surface is one period of a profile: a grating, or a file's line as one tile. */
export function hasOrders({ ensemble: { problem, surface }, realizations }: Average): boolean {
  return isGrating(surface) ||
    isOneDimensional(problem.size) && surface.kind === "scan-tile" && realizations === 1;
}

/** The orders that propagate, side by side, in ascending order. */
export function gratingOrders(average: Average): GratingOrder[] {
  const { problem } = average.ensemble;
  return sidesOf(problem).flatMap((side) => {
    const [modes, { diffuse, power }] = [directions(problem, side), lightOn(average, side)];
    return profileCut(problem, side).map(({ theta: angle, probe: [{ direction }], specular }) => {
      const { order: [order], theta, phi, solidAngle } = modes[direction];
      const efficiency = diffuse.value.map((row, channel) =>
        specular ? Math.max(0, power[channel].coherent?.value ?? NaN) : row[direction] * solidAngle
      );
      return { side, order, angle, theta, phi, efficiency };
    }).sort((a, b) => a.order - b.order);
  });
}

/** One average's, or with `sweep` those of all its points, each row after the swept values. */
export function ordersTable(averages: Average[], sweep?: SweepRequest): string {
  const totals = averages.flatMap(({ channels }) => channels.filter((one) => one.endsWith("_all")));
  const names = [...CHANNELS, ...new Set(totals)];
  const rows = averages.flatMap((average, n) =>
    (hasOrders(average) ? gratingOrders(average) : []).map((one): Cell[] => [
      ...sweep?.points[n].values ?? [],
      one.side,
      one.order,
      ...[one.angle, one.theta, one.phi].map((degrees) => significant(degrees, DIGITS.place)),
      ...names.map((name) =>
        significant(one.efficiency[average.channels.indexOf(name)] ?? NaN, DIGITS.efficiency)
      ),
    ])
  );
  const swept = sweep?.axes.map(({ key }) => key) ?? [];
  return formatCsv([...swept, "side", "order", "angle", "theta", "phi", ...names], rows);
}
