/** Blocks to an ensemble's means. They are folded in order, so the bytes never depend on timing. */
import { JONES } from "../optics/geometry/jones.ts";
import type { Side } from "../optics/geometry/problem.ts";
import type { PreparedScan } from "../surface/source.ts";
import { BatchSums } from "./batches.ts";
import { foldBackFace } from "./back_face.ts";
import type { Block, SideBlock } from "./block.ts";
import { describe } from "./describe.ts";
import type { Average, Ensemble, Origin, SideAverage } from "./ensemble.ts";
import { estimate, ratio } from "./estimate.ts";
import { FIRST_CONE, HAZE, HEMISPHERE, layOut } from "./layout.ts";
import { type Means, readPlaces } from "./places.ts";
import { channelIndex, MUELLER } from "./polarization.ts";
import { addResolution, type Resolutions } from "./resolutions.ts";
import { Running } from "./running.ts";
import { singleScattering, singleScatteringDrc } from "./single_scattering.ts";
import { incoherentSamples, specularSamples } from "./specular.ts";
import { meanAbsorptance } from "./absorptance.ts";

/** One side of the blocks so far: the merged maps, and each block's few numbers a realization. */
class SideSums {
  readonly rows: Omit<SideBlock, "drc" | "mueller" | "batches">[] = [];
  readonly batches = new BatchSums();
  drc!: Running;
  mueller!: Running;

  add({ drc, mueller, batches, ...row }: SideBlock): void {
    const count = row.specular.length / JONES;
    (this.drc ??= new Running(drc.mean.length)).merge(drc, count);
    (this.mueller ??= new Running(mueller.mean.length)).merge(mueller, count);
    this.batches.add(batches, count);
    this.rows.push(row);
  }
}

/** Goes through the blocks once, and holds one at a time. */
export function foldBlocks(
  ensemble: Ensemble,
  origin: Origin,
  blocks: Iterable<Block>,
  scan?: PreparedScan,
): Average {
  const sums = { reflected: new SideSums(), transmitted: new SideSums() };
  let [realizations, residual, iterations] = [0, 0, 0];
  let resolution: Resolutions | undefined;
  const absorbed: Float64Array[] = [];
  for (const block of blocks) {
    absorbed.push(...block.absorbed ?? []);
    resolution = addResolution(resolution, block.resolution);
    sums.reflected.add(block.reflected);
    if (ensemble.problem.transmission) sums.transmitted.add(block.transmitted!);
    realizations += block.count;
    residual = Math.max(residual, block.residual);
    iterations += block.iterations;
  }
  if (realizations === 0) throw new Error("cannot average an ensemble of no realizations");
  const fold = (side: Side) => foldSide(ensemble, side, sums[side], scan);
  const reflected = fold("reflected");
  const transmitted = ensemble.problem.transmission ? fold("transmitted") : null;
  const leaving = reflected.totals.map((samples, i) =>
    transmitted ? plus(samples, transmitted.totals[i]) : samples
  );
  return {
    ...describe(ensemble, origin, scan),
    realizations,
    reflected: reflected.average,
    transmitted: transmitted && transmitted.average,
    energy: transmitted && leaving.map(estimate),
    absorptance: meanAbsorptance(
      ensemble,
      leaving,
      absorbed.length === realizations ? absorbed : undefined,
    ),
    residual,
    iterations,
    ...resolution && { resolution },
  };
}

/** A side's average, and each realization's total power in each channel. */
function foldSide(
  ensemble: Ensemble,
  side: Side,
  sums: SideSums,
  scan?: PreparedScan,
): { average: SideAverage; totals: Float64Array[] } {
  const blocks = sums.rows;
  const layout = layOut(ensemble, side);
  const { channels, modes, specular, regions, cut } = layout;
  const jones = join(blocks.map((block) => block.specular));
  const { flux, solidAngle } = modes[specular] ?? { flux: 0, solidAngle: 1 };
  const control = columns(join(blocks.map((block) => block.control)), channels.count);
  // A variance from one or two realizations does not follow each one's roughness.
  const fluctuation = incoherentSamples(channels, jones, flux / solidAngle)
    .map((samples, i) => samples.length > 2 ? plus(samples, control[i]) : samples);
  const drc = meansOf(sums.drc);
  const mueller = meansOf(sums.mueller);
  if (specular >= 0) {
    const inCut = cut.flatMap((point, i) => point.specular ? [layout.views.length + i] : []);
    fillSpecular(drc, [specular, ...inCut], fluctuation);
    fillSpecular(mueller, [specular], incoherentSamples(MUELLER, jones, flux / solidAngle));
  }
  const single = singleScattering(ensemble, layout, scan);
  const theory = singleScatteringDrc(layout, single);
  const isKnown = ensemble.surface.kind !== "scan-tile" && !ensemble.surface.grown;

  const offSpecular = columns(join(blocks.map((block) => block.offSpecular)), channels.count);
  const inRegions = columns(
    join(blocks.map((block) => block.regions)),
    channels.count * regions.length,
  );
  const totals = specularSamples(channels, jones, flux).map((on, i) => plus(on, offSpecular[i]));
  const incoherent = regions.map(({ probe }, region) => {
    const weight = probe.find(({ direction }) => direction === specular)?.weight ?? 0;
    return fluctuation.map((on, i) => plus(inRegions[region * channels.count + i], on, weight));
  });
  // With no beam, the total is all incoherent, and it never takes the control variate.
  if (specular < 0) incoherent[HEMISPHERE] = totals;
  const coherent = totals.map((total, i) => plus(total, incoherent[HEMISPHERE][i], -1));
  const powers = (region: number) =>
    incoherent[region].map((diffuse, i) => {
      const beam = regions[region].beam ? coherent[i] : coherent[i].map(() => 0);
      return {
        total: estimate(region === HEMISPHERE ? totals[i] : plus(diffuse, beam)),
        coherent: estimate(beam),
        incoherent: estimate(diffuse),
      };
    });
  const heights = columns(join(blocks.map((block) => block.heights)), channels.count);
  const places = readPlaces(ensemble.problem, layout, drc, mueller, theory);
  const entering = { coherent, incoherent: incoherent[HEMISPHERE], flat: places.flat };
  const average = {
    ...places,
    power: powers(HEMISPHERE),
    scatter: totals.map((total, i) => ratio(incoherent[HEMISPHERE][i], total)),
    haze: totals.map((total, i) => ratio(incoherent[specular < 0 ? HEMISPHERE : HAZE][i], total)),
    cones: regions.slice(FIRST_CONE, layout.backFace).map((_, cone) => powers(FIRST_CONE + cone)),
    ...layout.backFace &&
      { backFace: foldBackFace(ensemble.problem, incoherent.slice(layout.backFace), entering) },
    backscatteringLead: layout.backscattering
      ? heights.map((one) => estimate(plus(heights[channelIndex("p", "p")], one, -1)))
      : null,
    batches: sums.batches.batches(modes.length, isKnown ? single.roughness : undefined),
    offSpecular: {
      p: offSpecular[channelIndex("p", "all")],
      s: offSpecular[channelIndex("s", "all")],
    },
  };
  return { average, totals };
}

function meansOf(running: Running): Means {
  return { value: running.mean, stderr: running.stderr() };
}

/** Puts the specular direction's incoherent DRC at the given places. */
function fillSpecular(means: Means, places: number[], quantities: Float64Array[]): void {
  const stride = means.value.length / quantities.length;
  quantities.forEach((samples, quantity) => {
    const { value, stderr } = estimate(samples);
    for (const place of places) {
      means.value[quantity * stride + place] = value;
      means.stderr[quantity * stride + place] = samples.length > 2 ? stderr! : NaN;
    }
  });
}

function plus(a: Float64Array, b: Float64Array, factor = 1): Float64Array {
  return a.map((value, n) => value + factor * b[n]);
}

function join(parts: Float64Array[]): Float64Array {
  const whole = new Float64Array(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

function columns(table: Float64Array, width: number): Float64Array[] {
  const rows = new Float64Array(table.length / width);
  return Array.from(
    { length: width },
    (_, column) => rows.map((_, n) => table[n * width + column]),
  );
}
