/** What one detector reads of one track: the patches around its directions, blended and summed. */
import type { Pair } from "../../numerics/complex.ts";
import { type LatticeSide } from "./lattice_side.ts";
import { evaluate, PARAMETER, PARAMETERS } from "./model.ts";
import type { Patch, Patches } from "./patches.ts";
import { squares, studentFactor } from "./spread.ts";

/** A direction within a detector, with the track's shapes there. A detector's weights add up to 1. */
export interface Spot {
  q: Pair;
  weight: number;
  first: number;
  kernel: number;
  outlet: number;
  /** The relative error of F there, from waves that are longer than the surface. */
  unresolved: number;
}

/** A reading is a vector, and readings add. These places come first, then the three lists. */
const [VALUE, REST, MISFIT, UNRESOLVED, LISTS] = [0, 1, 2, 3, 4];

/** An estimate, with its errors by their cause. */
export interface Settled {
  value: number;
  deviations: Float64Array;
  /** From the priors, from the fits' misfit, and from waves that are longer than the surface. */
  prior: number;
  misfit: number;
  unresolved: number;
}

/** A mode's residual is scaled with the fit, but by no more than this. */
const MOST_SCALED = 2;
/** Keeps the weight of a cell's only mode from vanishing on its far edges. */
const LEAST_WEIGHT = 1e-9;
/** Makes a misfit's error, in the middle of a cell, about that misfit. */
const MISFIT_GAIN = 2;
/** In standard errors: the residuals' sum is not noise. */
const SIGNIFICANT = 2.5;
/** The residuals are kept whole if they raise the variance by less than the first of these. */
const CHEAP = [1.3, 2];

/** The modes of the cell that holds q, with bilinear weights. At the horizon it has fewer than four. */
export function cornersOf(lattice: LatticeSide, q: Pair): [mode: number, weight: number][] {
  const [x, y] = lattice.steps(q);
  const [m1, m2] = [Math.floor(x), Math.floor(y)];
  const corners: [number, number][] = [];
  for (let reach = 0; corners.length === 0; reach++) {
    for (let n2 = m2 - reach; n2 <= m2 + 1 + reach; n2++) {
      for (let n1 = m1 - reach; n1 <= m1 + 1 + reach; n1++) {
        const mode = lattice.modeAt(n1, n2);
        const weight = reach > 0 ? 0 : (1 - Math.abs(x - n1)) * (1 - Math.abs(y - n2));
        if (mode >= 0) corners.push([mode, weight + LEAST_WEIGHT]);
      }
    }
  }
  const sum = corners.reduce((sum, [, weight]) => sum + weight, 0);
  return corners.map(([mode, weight]) => [mode, weight / sum]);
}

/** How far q is from being a sampled mode: 0 at one, and nearly 1 in the middle of a cell. */
export function betweenness(lattice: LatticeSide, q: Pair): number {
  const [x, y] = lattice.steps(q);
  let near = 0;
  for (const n2 of [Math.floor(y), Math.floor(y) + 1]) {
    for (const n1 of [Math.floor(x), Math.floor(x) + 1]) {
      if (!lattice.isSample(lattice.modeAt(n1, n2))) continue;
      near += ((1 - Math.abs(x - n1)) * (1 - Math.abs(y - n2))) ** 2;
    }
  }
  return Math.sqrt(Math.max(0, 1 - near));
}

export function emptyReading(batches: number): Float64Array {
  return new Float64Array(LISTS + 2 * batches + PARAMETERS);
}

export function addReading(sum: Float64Array, reading: Float64Array, weight: number): void {
  for (let i = 0; i < sum.length; i++) sum[i] += weight * reading[i];
}

/** What a detector takes from one patch. */
interface Share {
  patch: Patch;
  gradient: Float64Array;
  /** The weights of its mode's residual, and of its misfit. */
  residual: number;
  between: number;
}

export function read(lattice: LatticeSide, patches: Patches, spots: Spot[]): Float64Array {
  const batches = lattice.batches.counts.length;
  const reading = emptyReading(batches);
  const shares = new Map<number, Share>();
  const gradient = new Float64Array(PARAMETERS);
  for (const { q, weight, first, kernel, outlet, unresolved } of spots) {
    const [[x, y], cosine, between] = [
      lattice.steps(q),
      lattice.cosine(q),
      betweenness(lattice, q),
    ];
    const corners = cornersOf(lattice, q);
    // A misfit is a share of the light at the modes, not of a spike of F between them.
    const brightest = corners.reduce((most, [mode]) => Math.max(most, patches.at(mode).sampled), 0);
    for (const [mode, blend] of corners) {
      let share = shares.get(mode);
      if (!share) {
        const patch = patches.at(mode);
        share = { patch, gradient: new Float64Array(PARAMETERS), residual: 0, between: 0 };
        shares.set(mode, share);
      }
      const { frame: { order, radius, cosine: centre }, fit: { parameters }, value: own } =
        share.patch;
      const value = evaluate(parameters, {
        x: (x - order[0]) / radius,
        y: (y - order[1]) / radius,
        z: cosine - centre,
        first,
        kernel,
        outlet,
      }, gradient);
      const part = weight * blend;
      reading[VALUE] += part * value;
      reading[UNRESOLVED] += part * unresolved * gradient[PARAMETER.first];
      for (let j = 0; j < PARAMETERS; j++) share.gradient[j] += part * gradient[j];
      share.residual += part * (value < MOST_SCALED * own ? value / own : value && MOST_SCALED);
      share.between += part * Math.min(value, MOST_SCALED * brightest) * between;
    }
  }
  const sources = batches + PARAMETERS;
  let misfit = 0;
  for (const { patch, gradient, residual, between } of shares.values()) {
    const [{ residualDeviations, kept }, sensitivities] = [patch, patch.fit.sensitivities()];
    for (let j = 0; j < PARAMETERS; j++) {
      for (let source = 0; source < sources; source++) {
        reading[LISTS + batches + source] += gradient[j] * sensitivities[j * sources + source];
      }
    }
    reading[VALUE] += kept * residual * patch.residual;
    reading[REST] += (1 - kept) * residual * patch.residual;
    for (let b = 0; b < batches; b++) {
      reading[LISTS + batches + b] += kept * residual * residualDeviations[b];
      reading[LISTS + b] += (1 - kept) * residual * residualDeviations[b];
    }
    misfit += (MISFIT_GAIN * between * patch.misfit) ** 2;
  }
  reading[MISFIT] = Math.sqrt(misfit);
  return reading;
}

/**
 * A wide aperture averages the noise away, but not the fits' bias. So the residuals in it are added
 * back where that costs little, or where their sum is more than noise. Then it is the lattice's own sum.
 */
export function settle(reading: Float64Array, batches: number, isAperture = false): Settled {
  const rest = reading.subarray(LISTS, LISTS + batches);
  const fitted = reading.subarray(LISTS + batches, LISTS + 2 * batches);
  const chance = (SIGNIFICANT * studentFactor(batches)) ** 2 * squares(rest);
  const cost = squares(fitted.map((one, b) => one + rest[b])) / squares(fitted);
  const kept = Math.max(
    chance > 0 && reading[REST] ** 2 > chance ? 1 - chance / reading[REST] ** 2 : 0,
    isAperture && Math.min(1, (CHEAP[1] - cost) / (CHEAP[1] - CHEAP[0])) || 0,
  );
  const bias = (1 - kept) ** 2 * Math.max(0, reading[REST] ** 2 - chance);

  return {
    value: Math.max(0, reading[VALUE] + kept * reading[REST]),
    deviations: fitted.map((one, b) => one + kept * rest[b]),
    prior: Math.sqrt(squares(reading.subarray(LISTS + 2 * batches))),
    misfit: Math.sqrt(bias + reading[MISFIT] ** 2),
    unresolved: reading[UNRESOLVED],
  };
}
