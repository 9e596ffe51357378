/** An independent account of first-order theory's powers: closed forms, summed in rings around k. */
import { powerSpectrum } from "../../lib/surface/spectrum.ts";

const mul = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
const norm = ([a, b]) => a * a + b * b;
function root([re, im]) {
  const large = Math.sqrt((Math.hypot(re, im) + Math.abs(re)) / 2);
  return re > 0 ? [large, im / (2 * large)] : [im / (2 * large), large];
}

/** Rayleigh and Rice's BRDF of unpolarized light from vacuum, at directions from the plane's frame. */
export function riceBrdf({ problem: { wavelength, media, incidence }, surface }) {
  const epsilon = media.substrate;
  const power = powerSpectrum(surface.spectrum);
  const unit = 2 * Math.PI / wavelength;
  const terms = (sin) => {
    const [cos, below] = [Math.sqrt(1 - sin * sin), root([epsilon[0] - sin * sin, epsilon[1]])];
    const p = norm([epsilon[0] * cos + below[0], epsilon[1] * cos + below[1]]);
    return { sin, cos, below, p, s: norm([cos + below[0], below[1]]) };
  };
  const i = terms(Math.sin(incidence.theta * Math.PI / 180));
  return (q1, q2) => {
    const o = terms(Math.hypot(q1, q2));
    const [c, s] = [q1 / o.sin, q2 / o.sin];
    const both = mul(i.below, o.below);
    const pp = norm(both.map((part, n) => part * c - epsilon[n] * i.sin * o.sin)) / (i.p * o.p);
    const crossed = s * s * (norm(i.below) / (i.p * o.s) + norm(o.below) / (i.s * o.p));
    const factor = norm([epsilon[0] - 1, epsilon[1]]) * (pp + crossed + c * c / (i.s * o.s)) / 2;
    return unit ** 4 / Math.PI ** 2 * i.cos * o.cos * factor *
      power((q1 - i.sin) * unit, q2 * unit);
  };
}

/** The midpoint rule, crowded toward both ends of each interval. */
export function crowded(f, edges, count) {
  let sum = 0;
  for (let n = 1; n < edges.length; n++) {
    const width = edges[n] - edges[n - 1];
    for (let j = 0.5; j < count; j++) {
      const turn = 2 * Math.PI * j / count;
      const at = edges[n - 1] + width * (turn - Math.sin(turn)) / (2 * Math.PI);
      sum += width * (1 - Math.cos(turn)) / count * f(at);
    }
  }
  return sum;
}

/** The diffuse power, over rings |q − k| between `radii`. Each is cut at `angles` in (0, π). */
export function ringSum(study, radii, { angles = [], rings = 24, around = 48 } = {}) {
  const brdf = riceBrdf(study);
  const k = Math.sin(study.problem.incidence.theta * Math.PI / 180);
  const ring = (radius) => {
    const horizon = Math.acos(
      Math.max(-1, Math.min(1, (1 - k * k - radius ** 2) / (2 * k * radius))),
    );
    const at = (angle) => {
      const [q1, q2] = [k + radius * Math.cos(angle), radius * Math.sin(angle)];
      return Math.hypot(q1, q2) < 1 ? brdf(q1, q2) + brdf(q1, -q2) : 0;
    };
    return radius *
      crowded(at, [horizon, ...angles.filter((one) => one > horizon), Math.PI], around);
  };
  return crowded(
    ring,
    [0, 1 - k, 1 + k, ...radii.filter((one) => one < 1 + k)].sort((a, b) => a - b),
    rings,
  );
}

/** Radii from `least` up, each three times the last. */
export const tripling = (least) => Array.from({ length: 30 }, (_, i) => least * 3 ** i);
