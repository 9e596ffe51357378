/**
 * The sums of a few consecutive realizations.
 *
 * Off the specular direction the mean amplitude of a stationary surface is exactly zero, so all the
 * light there is incoherent and no sample mean is subtracted. The specular direction needs the whole
 * ensemble's mean: it counts as dark here, and its Jones matrices are passed on.
 */
import { JONES } from "../optics/geometry/jones.ts";
import type { Scattered, Side, Solution } from "../optics/geometry/problem.ts";
import type { PreparedScan } from "../surface/source.ts";
import { batchBlock, productsOf } from "./batches.ts";
import type { Ensemble } from "./ensemble.ts";
import { HEMISPHERE, type Layout, layOut, measureProbes, writeDrc } from "./layout.ts";
import { MUELLER } from "./polarization.ts";
import { measure } from "./probe.ts";
import { addResolution, type Resolutions } from "./resolutions.ts";
import { type Packed, Running } from "./running.ts";
import { singleScattering } from "./single_scattering.ts";

export interface SideBlock {
  /** `[channel][place]` and `[element][direction]`. */
  drc: Packed;
  mueller: Packed;
  /** `[realization][JONES]`. */
  specular: Float64Array;
  /** `[realization][channel]`: what the control variate adds to the specular direction's DRC. */
  control: Float64Array;
  /** `[realization][channel]`: all the power off the specular direction, with no control variate. */
  offSpecular: Float64Array;
  /** `[realization][region][channel]`: the part of it in each region, by the ensemble's estimator. */
  regions: Float64Array;
  /** `[realization][channel]`: the backscattering height. Empty where there is none. */
  heights: Float64Array;
  /** See {@link batchBlock}. */
  batches: Float32Array[];
}

export interface Block {
  count: number;
  residual: number;
  iterations: number;
  resolution?: Resolutions;
  /** Each realization's, where the method has the fields. */
  absorbed?: Float64Array[];
  reflected: SideBlock;
  transmitted: SideBlock | null;
}

export function sumBlock(ensemble: Ensemble, solutions: Solution[], scan?: PreparedScan): Block {
  if (solutions.length === 0) throw new Error("cannot average a block of no solutions");
  const sum = (side: Side) => {
    const layout = layOut(ensemble, side);
    const light = solutions.map((solution) => checked(solution[side], layout));
    const batches = batchBlock(productsOf(ensemble), layout, light);
    return { ...sumSide(layout, light, controlVariate(ensemble, layout, scan)), batches };
  };
  const resolution = solutions.map((one) => one.resolution).reduce<Resolutions | undefined>(
    addResolution,
    undefined,
  );
  return {
    ...resolution && { resolution },
    ...solutions.every(({ absorbed }) => absorbed) &&
      { absorbed: solutions.map(({ absorbed }) => absorbed!) },
    count: solutions.length,
    residual: solutions.reduce((worst, { residual }) => Math.max(worst, residual), 0),
    iterations: solutions.reduce((total, { iterations }) => total + iterations, 0),
    reflected: sum("reflected"),
    transmitted: ensemble.problem.transmission ? sum("transmitted") : null,
  };
}

/** Changes one realization's DRC by a term whose mean is exactly zero. */
type Control = (drc: Float64Array, light: Scattered) => void;

/**
 * Subtracts the realization's own first-order intensity, which has most of its speckle, and adds
 * back that intensity's known mean. No coefficient is fitted, so there is no bias at any count.
 */
function controlVariate(ensemble: Ensemble, layout: Layout, scan?: PreparedScan): Control | null {
  if (ensemble.estimator === "mean") return null;
  if (ensemble.surface.kind === "scan-tile") {
    throw new Error("cannot use the control variate on a scan's tiles: their spectrum is unknown");
  }
  const { channels, views, places } = layout;
  const theory = singleScattering(ensemble, layout, scan);
  const gain = new Float64Array(channels.count * places);
  writeDrc(channels, views, theory.amplitudes, gain);
  return (drc, { roughness }) => {
    for (let from = 0; from < drc.length; from += places) {
      for (let i = 0; i < views.length; i++) {
        const { direction } = views[i];
        drc[from + i] -= gain[from + i] * (roughness[direction] - theory.roughness[direction]);
      }
    }
  };
}

function sumSide(
  layout: Layout,
  realizations: Scattered[],
  control: Control | null,
): Omit<SideBlock, "batches"> {
  const { channels, modes, views, places, regions, specular } = layout;
  const unturned = views.slice(0, modes.length);
  const drc = new Float64Array(channels.count * places);
  const mueller = new Float64Array(MUELLER.count * modes.length);
  const sums = { drc: new Running(drc.length), mueller: new Running(mueller.length) };
  const darken = (values: Float64Array, stride: number) => {
    if (specular < 0) return;
    for (let at = specular; at < values.length; at += stride) values[at] = 0;
  };
  const powers = ({ probe }: Layout["regions"][number]) =>
    Array.from({ length: channels.count }, (_, channel) => measure(probe, drc, channel * places));
  const atPlace = (place: number) =>
    Array.from(
      { length: channels.count },
      (_, channel) => place < 0 ? 0 : drc[channel * places + place],
    );
  const heights: number[] = [];
  const offSpecular: number[] = [];
  const inRegions: number[] = [];
  const added: number[] = [];
  for (const light of realizations) {
    writeDrc(MUELLER, unturned, light.amplitudes, mueller);
    darken(mueller, modes.length);
    sums.mueller.add(mueller);

    writeDrc(channels, views, light.amplitudes, drc);
    darken(drc, places);
    offSpecular.push(...powers(regions[HEMISPHERE]));
    control?.(drc, light);
    added.push(...atPlace(specular));
    darken(drc, places);
    inRegions.push(...regions.flatMap(powers));
    measureProbes(layout, drc);
    // The peak's height is the last probe.
    if (layout.backscattering) heights.push(...atPlace(places - 1));
    sums.drc.add(drc);
  }
  return {
    drc: sums.drc.pack(),
    mueller: sums.mueller.pack(),
    specular: Float64Array.from(realizations.flatMap((light) => [...light.specular])),
    control: Float64Array.from(added),
    offSpecular: Float64Array.from(offSpecular),
    regions: Float64Array.from(inRegions),
    heights: Float64Array.from(heights),
  };
}

function checked(light: Scattered | undefined, { modes, side }: Layout): Scattered {
  if (light?.amplitudes.length !== JONES * modes.length) {
    throw new Error(
      `cannot average a solution without the problem's ${modes.length} ${side} modes`,
    );
  }
  const finite = (values: Iterable<number>) => {
    for (const value of values) if (!Number.isFinite(value)) return false;
    return true;
  };
  if (!finite(light.amplitudes) || !finite(light.specular)) {
    throw new Error(`cannot average a solution whose ${side} amplitudes are not finite`);
  }
  return light;
}
