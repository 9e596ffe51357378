/** Where a surface's size or points do not hold its spectrum, and what would. */
import { formatLength } from "../../../base/lengths.ts";
import { formatNumber, significant } from "../../../base/rounding.ts";
import { methodOf } from "../../../methods/choose_method.ts";
import type { Workload } from "../../../methods/common/method.ts";
import { firstOrder } from "../../../methods/first_order/method.ts";
import * as math from "../../../numerics/math.ts";
import { incidentVector, modeSpacing } from "../../../optics/geometry/lattice.ts";
import { propagatingReach } from "../../../optics/geometry/reach.ts";
import { bandWarning, isTooSmall, longPeriodsWarning } from "../../../surface/band_warning.ts";
import { alongAxes, isOneDimensional } from "../../../surface/dimensions.ts";
import type { GridMeasures } from "../../../surface/spectrum_measures.ts";
import type { Settings } from "../../schema/study_schema.ts";
import type { Path } from "../../values/located.ts";
import { type Context, warn } from "../../values/context.ts";
import { defaultBandWarning } from "./grid.ts";
import type { Measurements } from "./measurements.ts";
import type { Part, Roughness } from "./roughness.ts";
import { chooseSize } from "./size.ts";

/** Points cut the spectrum if more than this share of its variance lies beyond them. */
const CUT = 1e-4;
/** A diffuse power that is this many times too high is known to be wrong. */
const MOST_EXCESS = 1.5;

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
    const measures = measured.grid(part, work.points);
    const excess = part.tiles ? 1 : powerExcess(work, measures);
    if (excess > MOST_EXCESS) warnOfExcess(excess, settings, path, context);
    const lost = gridWarning(work, part, measures);
    const message = lost ?? defaultBandWarning(settings, part, work.points, context.wavelength);
    if (!message) continue;
    if (isTop) warn(context, lost ? [...path, "points"] : path, message);
    else warn(context, path, `for ${path.join(".")}, ${message}`);
  }
}

/**
 * The drawn surfaces' diffuse power over the spectrum's, from what each takes out of the reflected
 * beam: 1 − exp(−(2 α₀ δ)²). A peak at Q = 0 that is narrower than a lattice step fills its whole cell.
 */
function powerExcess(
  { problem, solver }: Workload,
  { rms, inside, outside }: GridMeasures,
): number {
  if (!methodOf(solver).needsRealizations) return 1;
  const vertical = problem.media.incident - math.hypot(...incidentVector(problem)) ** 2;
  const lost = (variance: number) =>
    -math.expm1(-vertical * (4 * Math.PI / problem.wavelength) ** 2 * variance);
  return inside > rms ? lost(inside ** 2) / lost(rms ** 2 - outside ** 2) : 1;
}

/** The estimate at any direction is sound, so a study that asks for it is not marked as a whole. */
function warnOfExcess(excess: number, settings: Settings, path: Path, context: Context): void {
  const isTop = path[0] === "surface";
  const message =
    `the diffuse power and total integrated scatter${
      isTop ? "" : ` from ${path.join(".")}`
    } are about ${formatNumber(excess, 2)} times too high, as the surface is too small for its ` +
    `spectrum: give a larger surface.size. The BRDF at "directions" does not have this error`;
  context.warnings.push({
    place: context.source.locate(["surface", "size"]),
    message,
    ...!settings.directions && !settings.exports && { wrong: true, powersOnly: true },
  });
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
