/** The orders of a map of one row that has a width. Those with m₂ ≠ 0 carry no light. */
import type { Complex } from "../numerics/complex.ts";
import { directions } from "../optics/geometry/directions.ts";
import { modesWithin } from "../optics/geometry/lattice.ts";
import { CHANNELS, type Problem, refractiveIndex, type Side } from "../optics/geometry/problem.ts";
import { isOneDimensional } from "../surface/dimensions.ts";
import type { Finding } from "./common/method.ts";
import type { Order } from "./solve_surface.ts";

/** A longer list would take gigabytes. */
const MOST_ORDERS = 2_000_000;

const channels = <T>(make: () => T) =>
  Object.fromEntries(CHANNELS.map((name) => [name, make()])) as Record<typeof CHANNELS[number], T>;

/** Says so if `mapped`, the problem with the map's own width, has too many orders to list. */
export function widthErrors(mapped: Problem): Finding[] {
  const sides: Side[] = mapped.transmission ? ["reflected", "transmitted"] : ["reflected"];
  const cutoff = Math.max(...sides.map((side) => refractiveIndex(mapped.media, side)));
  if (!(modesWithin({ ...mapped, cutoff, domain: "circle" }) > MOST_ORDERS)) return [];
  const message = `a row of this width has over ${MOST_ORDERS.toLocaleString("en")} orders: ` +
    "give its size as [L, 0], which lists only those that carry light";
  return [{ key: "points", message }];
}

/** The profile's orders, `lit`, among all those of `mapped`. */
export function withDarkOrders(mapped: Problem, side: Side, lit: Order[]): Order[] {
  if (isOneDimensional(mapped.size)) return lit;
  const dark = directions(mapped, side).filter(({ order }) => order[1] !== 0)
    .map(({ order, q, theta, phi }): Order => ({
      order,
      q,
      theta,
      phi,
      efficiency: channels(() => 0),
      amplitude: channels((): Complex => [0, 0]),
    }));
  return [...dark, ...lit].sort((a, b) => a.order[1] - b.order[1]);
}
