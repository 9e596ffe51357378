/** Where a spectrum changes fast, so that an integral cannot step over it. In ω/c, around Q = 0. */
import { toRadians } from "../../numerics/angles.ts";
import * as math from "../../numerics/math.ts";
import type { Spectrum } from "../../surface/spectrum.ts";

export interface Features {
  /** Circles |Q| = radius. The spectrum may jump at a sharp one. */
  circles: { radius: number; sharp: boolean }[];
  /** Lines Q · (cos angle, sin angle) = offset, which run along a ridge. */
  lines: { angle: number; offset: number }[];
}

/** The ratio of neighbouring radii. One panel takes a power law over it. */
const GRADE = 5;
/** In 1/a: where a Gaussian has fallen to e⁻⁴, and to e⁻³⁶. */
const GAUSSIAN_STEPS = [4, 12];
/** Correlation lengths in a greater ratio than this make a ridge. */
const RIDGE = 4;

/** `reach` is the largest |Q| that matters. */
export function spectralFeatures(spectra: Spectrum[], wavelength: number, reach: number): Features {
  const unit = wavelength / (2 * Math.PI);
  const features: Features = { circles: [], lines: [] };
  const graded = (from: number, to = reach) => {
    const radii = [];
    for (let radius = from; radius > 0 && radius < Math.min(to, reach); radius *= GRADE) {
      radii.push(radius);
    }
    return radii;
  };
  const circles = (radii: number[], sharp = false) => {
    for (const radius of radii) {
      if (radius > 0 && radius < reach) features.circles.push({ radius, sharp });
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
          spectrum.kind === "gaussian"
            ? GAUSSIAN_STEPS.map((u) => u * unit / length)
            : graded(unit / length);
        const [long, short] = [Math.max(a1, a2), Math.min(a1, a2)];
        circles(steps(long));
        if (long <= RIDGE * short) return;
        if (spectrum.kind === "gaussian") circles(steps(short));
        const angle = toRadians(a1 > a2 ? rotation : rotation + 90);
        for (const step of steps(long)) {
          features.lines.push({ angle, offset: step }, { angle, offset: -step });
        }
        return;
      }
      case "cylindrical":
        return circles(spectrum.band.map((q) => q * unit), true);
      case "self-affine": {
        const { band, rolloff = band[0] } = spectrum;
        circles(band.map((q) => q * unit), true);
        return circles(graded(rolloff * unit, band[1] * unit));
      }
      case "table": {
        const q = spectrum.q.map((value) => value * unit);
        circles([q[0], q[q.length - 1]], true);
        return circles(graded(q[0] || q[1], q[q.length - 1]));
      }
      case "grid": {
        const { step, half } = spectrum;
        const corner = math.hypot(...step.map((one, axis) => one * (half[axis] + 1))) * unit;
        return circles([...graded(Math.min(...step) * unit, corner), corner]);
      }
    }
  };
  spectra.forEach(visit);
  return features;
}
