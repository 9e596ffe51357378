/** Where the fast method is within 1% of the rigorous one, as measured: see docs/accuracy.md. */
import { formatNumber } from "../../base/rounding.ts";
import { mismatchOf } from "../../optics/geometry/fine_roughness.ts";
import { mediumUnderTop } from "../../optics/geometry/interfaces.ts";
import { isPerfectConductor, type Setup } from "../../optics/geometry/problem.ts";
import { modeReach } from "../../optics/geometry/reach.ts";
import { contrast } from "../../optics/rayleigh/contrast.ts";
import { isOneDimensional } from "../../surface/dimensions.ts";
import { leastStepOf, SLOPE, type Texture, VARIANCE } from "../../surface/texture.ts";
import { mainBand, neededBand, roundCutoff } from "../common/bands.ts";

/** For each class of medium: the most rms slope and |γ| times rms height, and the bands it needs. */
const CLASSES = {
  "a low index": { slope: 0.25, phase: 0.7, bands: 1.2 },
  "a high index or a film": { slope: 0.16, phase: 0.9, bands: 1.7 },
  "a metal": { slope: 0.14, phase: 0.6, bands: 1.7 },
};
/**
 * Past this rms slope a metal's cutoff grows by the share `rate` times the excess. Beyond its limit,
 * the cutoff that is safe makes the fast method no cheaper than the rigorous one.
 */
const STEEP_METAL = { from: 0.11, rate: 5 };
/** A metal profile's plasmons are sharper, and its modes are cheap: its cutoff is this much higher. */
const METAL_PROFILE = 1.25;
/** The |ε − ε₁|/|ε + ε₁| of a high index, ε = 3.4 in air, and of a metal near its plasma edge. */
const MISMATCH = { highIndex: 0.55, edge: 2 };
/** The most cutoff times rms height. Evanescent waves grow as its exponential. */
const MOST_GROWTH = 1.5;
/** The least excess over the modes that matter: in ω/c, and in steps that add a lit mode. */
const LEAST_EXCESS = { size: 0.6, steps: 2 };
/** A random surface's highest peak and steepest slope, over their rms values. */
const USUAL_EXTREMES = { height: 4.5, slope: 3.5 };

/** A map's largest |ζ|, in metres, and |∇ζ|. They show a lone bump, which means do not. */
export interface Extremes {
  height: number;
  slope: number;
}

/** The cutoff at which the fast method is within 1%, if there is one, and why, in words. */
export function soundRange(
  setup: Omit<Setup, "cutoff">,
  texture: Texture,
  extremes: Extremes = { height: 0, slope: 0 },
): { cutoff?: number; reason: string } {
  const { media, transmission, wavelength } = setup;
  const [under, mismatch] = [mediumUnderTop(media), mismatchOf(media)];
  if (isPerfectConductor(under)) return { reason: "the surface is a perfect conductor" };
  if (media.layers.some(({ bottom }) => bottom !== undefined)) {
    return { reason: "more than one interface is rough" };
  }
  if (mismatch > MISMATCH.edge) return { reason: "the metal is near its surface plasmons' limit" };
  const name = under[0] < under[1]
    ? "a metal"
    : mismatch > MISMATCH.highIndex || media.layers.length > 0
    ? "a high index or a film"
    : "a low index";
  const [most, perMetre] = [CLASSES[name], 2 * Math.PI / wavelength];
  const step = leastStepOf([0, 1, 2, 3].map((n) => texture.sum(n)));
  const needed = neededBand(setup, texture);
  const rms = Math.max(
    Math.sqrt(texture.sum(VARIANCE)),
    extremes.height * perMetre / USUAL_EXTREMES.height,
  );
  const slope = Math.max(Math.sqrt(texture.sum(SLOPE)), extremes.slope / USUAL_EXTREMES.slope);
  const gentle = Math.max(
    modeReach(media, transmission) + Math.max(
      most.bands * Math.min(mainBand(texture), needed),
      LEAST_EXCESS.steps * Math.min(step, needed),
      LEAST_EXCESS.size,
    ),
    needed + Math.sqrt(media.incident),
  );
  const excess = Math.max(0, Math.min(slope, most.slope) - STEEP_METAL.from);
  const onMetal = (1 + STEEP_METAL.rate * excess) *
    (isOneDimensional(setup.size) ? METAL_PROFILE : 1);
  const cutoff = roundCutoff(name === "a metal" ? onMetal * gentle : gentle);
  const phase = contrast({ ...setup, cutoff }).phase / perMetre * rms;
  const scaled = (used: number, mean: number) =>
    used > mean ? ", judged by the map's extremes," : "";
  const measures = [
    {
      what: `the rms slope${scaled(slope, Math.sqrt(texture.sum(SLOPE)))}`,
      value: slope,
      limit: most.slope,
    },
    {
      what: `the phase across the rms height${scaled(rms, Math.sqrt(texture.sum(VARIANCE)))}`,
      value: phase,
      limit: most.phase,
    },
    { what: "the cutoff times the rms height", value: cutoff * rms, limit: MOST_GROWTH },
  ];
  const { what, value, limit } = measures.reduce((a, b) =>
    b.value / b.limit > a.value / a.limit ? b : a
  );
  const isSound = value <= limit;
  return {
    cutoff: isSound ? cutoff : undefined,
    reason: `${what} is ${formatNumber(value, 2)}, ${isSound ? "within" : "past"} the fast ` +
      `method's limit of ${limit} on ${name}`,
  };
}
