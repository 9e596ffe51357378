/** Where a surface's size or points do not hold its spectrum, and what would. */
import { formatLength } from "../../base/lengths.ts";
import { formatNumber, significant } from "../../base/rounding.ts";
import { methodOf } from "../../methods/choose_method.ts";
import type { Workload } from "../../methods/common/method.ts";
import { firstOrder } from "../../methods/first_order/method.ts";
import { incidentVector, modeSpacing } from "../../optics/geometry/lattice.ts";
import { propagatingReach } from "../../optics/geometry/reach.ts";
import { bandWarning, isTooSmall, longPeriodsWarning } from "../../surface/band_warning.ts";
import { alongAxes, isOneDimensional } from "../../surface/dimensions.ts";
import type { GridMeasures } from "../../surface/spectrum_measures.ts";
import type { Settings } from "../schema/study_schema.ts";
import { type Context, warn } from "./context.ts";
import { defaultBandWarning } from "./grid.ts";
import type { Measurements } from "./measurements.ts";
import type { Part, Roughness } from "./roughness.ts";
import { chooseSize } from "./size.ts";

/** Points cut the spectrum if more than this share of its variance lies beyond them. */
const CUT = 1e-4;

/** Each of a stack's surfaces is judged alone, so that a higher one cannot hide another's losses. */
export function warnOfGrid(
  settings: Settings,
  work: Workload,
  roughness: Roughness,
  measured: Measurements,
  context: Context,
): void {
  for (const { path, ...part } of roughness.parts ?? [{ ...roughness, path: ["surface"] }]) {
    const isTop = path[0] === "surface";
    const lost = gridWarning(work, part, measured.grid(part, work.points));
    const message = lost ?? defaultBandWarning(settings, part, work.points, context.wavelength);
    if (!message) continue;
    if (isTop) warn(context, lost ? [...path, "points"] : path, message);
    else warn(context, path, `for ${path.join(".")}, ${message}`);
  }
}

/** A tile's losses are stated with the steps that prepare it. */
function gridWarning(
  work: Workload,
  roughness: Part,
  measures: GridMeasures,
): string | undefined {
  const { spectrum, size, tiles } = roughness;
  if (tiles) return undefined;
  if (!methodOf(work.solver).needsRealizations) return latticeWarning(work, roughness, measures);
  const long = longPeriodsWarning(spectrum, size);
  const warning = long ?? bandWarning(measures);
  if (!long && !isTooSmall(measures)) return warning;
  const holds =
    [...firstOrder.warnings({ ...work, solver: firstOrder.configure({}) })].length === 0;
  return `${warning}. A size of ${enoughSize(work, roughness)} would do` +
    (holds ? ", and so would the method first-order, which needs no size and holds here" : "");
}

/** With no surfaces, only the tables on the lattice feel its size and band. */
function latticeWarning(
  work: Workload,
  roughness: Part,
  measures: GridMeasures,
): string | undefined {
  const { problem, points } = work;
  const unharmed = `The powers, and the BRDF at "directions", are those of the whole spectrum`;
  if (isTooSmall(measures)) {
    return "the surface is too small to resolve the spectrum, so the tables on its lattice do not " +
      `add up to the diffuse power: that takes a size of ${
        enoughSize(work, roughness)
      }. ${unharmed}`;
  }
  const [k, reach] = [
    incidentVector(problem),
    propagatingReach(problem.media, problem.transmission),
  ];
  const isCut = alongAxes(problem.size, modeSpacing(problem))
    .some((step, axis) =>
      (Math.floor((points[axis] - 1) / 2) + 1) * step < reach + Math.abs(k[axis])
    );
  if (!isCut || measures.outside ** 2 <= CUT * measures.rms ** 2) return undefined;
  return "the points cut the spectrum short, so the tables on the lattice are dark far from the " +
    `specular direction: give more, or leave them out. ${unharmed}`;
}

function enoughSize({ problem }: Workload, { spectrum, size }: Part): string {
  const atNormal = { ...problem, incidence: { theta: 0, phi: 0 } };
  const chosen = chooseSize(spectrum, isOneDimensional(size) ? 1 : 2, atNormal);
  const edge = significant(Math.max(...chosen, 2 * Math.min(...alongAxes(size, size))), 2);
  return `${formatLength(edge, 2)} (${formatNumber(edge / problem.wavelength, 2)}λ)`;
}
