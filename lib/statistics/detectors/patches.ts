/** One track's fit around each mode, in the widest window that the samples show to be safe. */
import type { Pair } from "../../numerics/complex.ts";
import * as math from "../../numerics/math.ts";
import type { LatticeSide } from "./lattice_side.ts";
import { type Assumed, fitWindow, type LocalFit, type Member } from "./local_fit.ts";
import { evaluate, type Frame, PARAMETERS } from "./model.ts";
import { FEWEST_BATCHES, type Samples, samplesOf } from "./samples.ts";
import { squaredDistance, squares, studentFactor } from "./spread.ts";
import type { Track } from "./track.ts";

export interface Patch extends Window {
  /** The fit at the patch's own mode, and that mode's sample less the fit, with its deviations. */
  value: number;
  residual: number;
  residualDeviations: Float64Array;
  /** That fit, or zero where the mode is no sample. */
  sampled: number;
  /** The share of the residual that is taken to be real. */
  kept: number;
  /** The rms relative misfit of the narrowest window, beyond its noise. */
  misfit: number;
}

interface Window {
  frame: Frame;
  fit: LocalFit;
}

/**
 * In lattice steps: each window's radius, and the distance between the centres that it is fitted at.
 * The widest that is tried only tests the one before it.
 */
const WINDOWS = [
  { radius: 2.3, stride: 1 },
  { radius: 3.3, stride: 1 },
  { radius: 4.7, stride: 2 },
  { radius: 6.6, stride: 3 },
  { radius: 9.3, stride: 3 },
  { radius: 13, stride: 5 },
];
/** No window but the first is used if it is wider than this, in sin θ. */
const WIDEST = 0.4;
const MANY_WINDOWS = 4;
/** Rotation pools whole rings, and leaves little for a wide window to gain. */
const WINDOWS_UNDER_ROTATION = 2;
/** In standard errors: two windows disagree, a window misfits, and a mode stands out. */
const LIMIT = { disagreement: 2.5, misfit: 3, residual: 3.5 };
/** A window holds up to this many modes with the same speckle, by symmetry or as ±Q. */
const COPIES = { none: 2, mirror: 2, rotation: 4 };
/** A backscattering peak may reach this far from −k: in ω/c, or in lattice steps if that is more. */
const PEAK = { radius: 0.06, steps: 0.75 };
/** First order's relative error, for each unit of the phase's variance. A plasmon makes it this large. */
const DOUBT_PER_PHASE = 10;
/** More patches than this are not remembered. */
const MOST_KEPT = 4096;

export class Patches {
  readonly #samples: Samples;
  readonly #patches = new Map<number, Patch>();
  readonly #shared = new Map<string, Window>();
  /** Whether each mode is where a backscattering peak would be. */
  readonly #inPeak: boolean[];
  readonly #windows: typeof WINDOWS;
  readonly #assumed: Assumed;
  readonly #student: number;

  constructor(private readonly lattice: LatticeSide, track: Track) {
    const { modes, k, spacing, side, symmetry, lobe, batches: { counts } } = lattice;
    this.#samples = samplesOf(lattice, track);
    const reach = Math.max(PEAK.radius, PEAK.steps * Math.max(...spacing));
    this.#inPeak = modes.map(({ q }) =>
      side === "reflected" && math.hypot(q[0] + k[0], q[1] + k[1]) < reach
    );
    const step = Math.sqrt(spacing[0] * spacing[1]) / lobe.index;
    const usable = Math.min(
      WINDOWS.filter(({ radius }) => radius * step <= WIDEST).length,
      symmetry === "rotation" ? WINDOWS_UNDER_ROTATION : WINDOWS.length - 1,
    );
    this.#windows = WINDOWS.slice(0, usable > 1 ? usable + 1 : 1);
    // On a fine lattice the second window is seldom the one that is used, and costs the most.
    if (usable >= MANY_WINDOWS) this.#windows[1] = { ...WINDOWS[1], stride: 2 };
    this.#assumed = {
      speckle: counts.length < FEWEST_BATCHES ? 1 / counts.reduce((a, b) => a + b) : undefined,
      doubt: DOUBT_PER_PHASE * lattice.phase,
    };
    this.#student = studentFactor(counts.length);
  }

  at(mode: number): Patch {
    let patch = this.#patches.get(mode);
    if (patch) return patch;
    if (this.#patches.size === MOST_KEPT) {
      this.#patches.clear();
      this.#shared.clear();
    }
    this.#patches.set(mode, patch = this.#make(mode));
    return patch;
  }

  #make(mode: number): Patch {
    const [samples, { speckle }, gradient] = [
      this.#samples,
      this.#assumed,
      new Float64Array(PARAMETERS),
    ];
    const passed: (Window & { value: number; deviations: Float64Array })[] = [];
    let misfit = 0;
    for (const { radius, stride } of this.#inPeak[mode] ? [WINDOWS[0]] : this.#windows) {
      const { frame, fit } = this.#around(mode, radius, stride);
      const value = evaluate(fit.parameters, this.#member(mode, frame), gradient);
      const deviations = fit.deviations(gradient);
      const agrees = speckle ||
        passed.every((other) =>
          (value - other.value) ** 2 <= (LIMIT.disagreement * this.#student) ** 2 *
              squaredDistance(deviations, other.deviations)
        );
      const chance = Math.sqrt(2 * COPIES[this.lattice.symmetry] / Math.max(fit.freedom, 1));
      const passes = agrees &&
        fit.misfit <= fit.noise * (1 + LIMIT.misfit * this.#student * chance);
      if (passed.length === 0 && !passes) {
        misfit = Math.sqrt(Math.min((fit.misfit - fit.noise) / fit.emphasis, 1));
      }
      if (passed.length === 0 || passes) passed.push({ frame, fit, value, deviations });
      if (!passes) break;
    }
    // A window's bias falls as the fourth power of its radius, so the one before the last has little.
    const { frame, fit, value, deviations } = passed[Math.max(passed.length - 2, 0)];
    const isSample = this.lattice.isSample(mode);
    const residual = isSample ? samples.mean[mode] - value : 0;
    const residualDeviations = deviations.map((one, b) =>
      isSample ? samples.deviations[mode * deviations.length + b] - one : 0
    );
    const noise = (LIMIT.residual * this.#student) ** 2 *
      (speckle ? speckle * value * value : squares(residualDeviations));
    const kept = this.#inPeak[mode] ? 1 : Math.max(
      misfit > 0 ? 1 - fit.noise / fit.misfit : 0,
      residual * residual > noise ? 1 - noise / (residual * residual) : 0,
    );
    return {
      frame,
      fit,
      value,
      sampled: isSample ? value : 0,
      residual,
      residualDeviations,
      kept,
      misfit,
    };
  }

  /** The fit whose centre is nearest to a mode. The peak's modes enter only each other's windows. */
  #around(mode: number, radius: number, stride: number): Window {
    const { lattice, lattice: { k, spacing } } = this;
    const [m1, m2] = lattice.modes[mode].order;
    const order: Pair = [stride * Math.round(m1 / stride), stride * Math.round(m2 / stride)];
    const key = stride > 1 ? `${radius} ${order[0]} ${order[1]}` : "";
    const known = this.#shared.get(key);
    if (known) return known;
    const cosine = lattice.cosine([k[0] + order[0] * spacing[0], k[1] + order[1] * spacing[1]]);
    const [frame, members, reach] = [{ order, radius, cosine }, [] as Member[], Math.floor(radius)];
    for (let n2 = -reach; n2 <= reach; n2++) {
      for (let n1 = -reach; n1 <= reach; n1++) {
        const other = lattice.modeAt(order[0] + n1, order[1] + n2);
        if (n1 * n1 + n2 * n2 >= radius * radius || !lattice.isSample(other)) continue;
        // A mode with no light at all has no relative residual.
        if (this.#samples.mean[other] === 0) continue;
        if (this.#inPeak[mode] || !this.#inPeak[other]) members.push(this.#member(other, frame));
      }
    }
    const window = { frame, fit: fitWindow(this.#samples, members, this.#assumed) };
    if (stride > 1) this.#shared.set(key, window);
    return window;
  }

  #member(mode: number, { order, radius, cosine }: Frame): Member {
    const samples = this.#samples, own = this.lattice.modes[mode].order;
    const x = (own[0] - order[0]) / radius, y = (own[1] - order[1]) / radius;
    return {
      x,
      y,
      z: this.lattice.cosines[mode] - cosine,
      first: samples.first[mode],
      kernel: samples.kernel[mode],
      outlet: samples.outlet[mode],
      mode,
      taper: 1 - x * x - y * y,
    };
  }
}
