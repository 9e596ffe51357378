/** Where a spectrum changes fast, so that an integral cannot step over it. In ω/c, in the plane of Q. */
import { toRadians } from "../../numerics/angles.ts";
import type { Pair } from "../../numerics/complex.ts";
import * as math from "../../numerics/math.ts";
import type { Spectrum } from "../../surface/spectrum.ts";

export interface Features {
  /** Around Q = 0, unless they have a centre. The spectrum may jump at a sharp one. */
  circles: { radius: number; sharp?: boolean; centre?: Pair }[];
  /** Lines Q · (cos angle, sin angle) = offset, which run along a ridge. */
  lines: { angle: number; offset: number }[];
  /** Whether it is measured, and has more kinks than are listed. */
  noisy: boolean;
}

type Of<Kind> = Extract<Spectrum, { kind: Kind }>;

/** The ratio of neighbouring radii. One panel takes a power law over it. */
const GRADE = 5;
/** In 1/a: where a Gaussian has fallen to e⁻⁴, and to e⁻³⁶. */
const GAUSSIAN_STEPS = [4, 12];
/** Correlation lengths in a greater ratio than this make a ridge. */
const RIDGE = 4;
/** A measured value stands out if it differs from its surroundings by this factor. */
const PROMINENT = 3;
/** The most rows of a table, or peaks of a scan's spectrum, that are listed. */
const MOST_PEAKS = 32;
/** A table with no more rows than this has them all listed. */
const FEW_ROWS = 12;

/** `reach` is the largest |Q| that matters. */
export function spectralFeatures(spectra: Spectrum[], wavelength: number, reach: number): Features {
  const unit = wavelength / (2 * Math.PI);
  const features: Features = { circles: [], lines: [], noisy: false };
  // These three take wave numbers in rad/m.
  const graded = (from: number, to = Infinity) => {
    const radii = [];
    for (let q = from; q > 0 && q < to && q * unit < reach; q *= GRADE) radii.push(q);
    return radii;
  };
  const circles = (radii: number[], sharp = false) => {
    for (const q of radii) {
      if (q > 0 && q * unit < reach) features.circles.push({ radius: q * unit, sharp });
    }
  };
  const ridge = (angle: number, offsets: number[]) => {
    for (const q of offsets) {
      features.lines.push({ angle, offset: q * unit }, { angle, offset: -q * unit });
    }
  };
  const visit = (spectrum: Spectrum): void => {
    switch (spectrum.kind) {
      case "sum":
        return spectrum.parts.forEach(visit);
      case "gaussian":
      case "exponential":
      case "k-correlation": {
        const { correlation: [a1, a2], rotation = 0 } = spectrum;
        const steps = (length: number) =>
          spectrum.kind === "gaussian" ? GAUSSIAN_STEPS.map((u) => u / length) : graded(1 / length);
        const [long, short] = [Math.max(a1, a2), Math.min(a1, a2)];
        circles(steps(long));
        if (long <= RIDGE * short) return;
        if (spectrum.kind === "gaussian") circles(steps(short));
        return ridge(toRadians(a1 > a2 ? rotation : rotation + 90), steps(long));
      }
      case "cylindrical":
        return circles([...spectrum.band], true);
      case "self-affine": {
        const { band, rolloff = band[0] } = spectrum;
        circles([...band], true);
        return circles(graded(rolloff, band[1]));
      }
      case "table": {
        const { q } = spectrum;
        features.noisy ||= q.length > FEW_ROWS;
        circles([q[0], q[q.length - 1]], true);
        circles(q.length > FEW_ROWS ? prominentRows(spectrum, reach / unit) : q.slice(1, -1));
        return circles(graded(q[0] || q[1], q[q.length - 1]));
      }
      case "grid": {
        const { step, half } = spectrum;
        features.noisy = true;
        const ends = step.map((one, axis) => one * (half[axis] + 1));
        circles(graded(Math.min(...step), math.hypot(...ends)));
        // Scan lines and lays along an axis leave a ridge that is one node wide.
        ends.forEach((end, axis) => ridge(axis * Math.PI / 2, [0, step[axis], end]));
        for (const [q1, q2] of prominentNodes(spectrum, reach / unit)) {
          features.circles.push({
            radius: math.hypot(...step) * unit,
            centre: [q1 * unit, q2 * unit],
          });
        }
      }
    }
  };
  spectra.forEach(visit);
  return features;
}

/** The |Q| of a table's peaks, steps and their feet: Douglas and Peucker's corners of log power. */
function prominentRows({ q, power }: Of<"table">, reach: number): number[] {
  const last = Math.min(q.length - 1, q.findLastIndex((one) => one < reach) + 1);
  const floor = power.reduce((least, one) => one > 0 && one < least ? one : least, Infinity) /
    PROMINENT ** 2;
  const x = q.map((one) => math.log(one || q[1] / GRADE));
  const y = power.map((one) => math.log(Math.max(one, floor)));
  const corners = [0, last];
  while (corners.length < MOST_PEAKS + 2) {
    let best = { gap: math.log(PROMINENT), row: -1, place: 0 };
    for (let place = 1; place < corners.length; place++) {
      const [from, to] = [corners[place - 1], corners[place]];
      const slope = (y[to] - y[from]) / (x[to] - x[from]);
      for (let row = from + 1; row < to; row++) {
        const gap = Math.abs(y[row] - y[from] - slope * (x[row] - x[from]));
        if (gap > best.gap) best = { gap, row, place };
      }
    }
    if (best.row < 0) break;
    corners.splice(best.place, 0, best.row);
  }
  return corners.slice(1, -1).map((row) => q[row]);
}

/** The Q of the highest isolated peaks of a scan's spectrum, such as a periodic texture makes. */
function prominentNodes({ step, half, power }: Of<"grid">, reach: number): Pair[] {
  const node = (m1: number, m2: number) =>
    Math.abs(m1) > half[0] || Math.abs(m2) > half[1]
      ? 0
      : power[(m2 + half[1]) * (2 * half[0] + 1) + m1 + half[0]];
  const around = (m1: number, m2: number, gap: number) =>
    Math.max(node(m1 - gap, m2), node(m1 + gap, m2), node(m1, m2 - gap), node(m1, m2 + gap));
  const [most1, most2] = half.map((one, axis) => Math.min(one, Math.ceil(reach / step[axis])));
  const peaks: { at: Pair; value: number }[] = [];
  for (let m2 = -most2; m2 <= most2; m2++) {
    for (let m1 = -most1; m1 <= most1; m1++) {
      const value = node(m1, m2);
      if (value < around(m1, m2, 1) || value <= PROMINENT * around(m1, m2, 2)) continue;
      peaks.push({ at: [m1 * step[0], m2 * step[1]], value });
    }
  }
  return peaks.sort((a, b) => b.value - a.value).slice(0, MOST_PEAKS).map(({ at }) => at);
}
