/**
 * Intensities and Mueller matrices from Jones matrices. These come as eight numbers: (re, im) of
 * p→p, p→s, s→p and s→s. Stokes vectors are (|Ep|² + |Es|², |Ep|² − |Es|², 2 Re Ep* Es, 2 Im Ep* Es).
 */
import * as math from "../numerics/math.ts";
import { toRadians } from "../numerics/angles.ts";
import type { Polarization } from "./ensemble.ts";

type Amplitudes = Float32Array | Float64Array;

/**
 * Writes quantities that are quadratic in the Jones matrix at `jones[from]`, times `weight`, to
 * `out[to]`, `out[to + stride]` and so on.
 */
export interface Quadratic {
  count: number;
  write(
    jones: Amplitudes,
    from: number,
    weight: number,
    out: Float64Array,
    to: number,
    stride: number,
  ): void;
}

const INCIDENT = ["p", "s", "unpolarized"] as const;
export const SCATTERED = ["p", "s", "all"] as const;

/** The place of a channel that every ensemble has, among {@link channelNames}. */
export function channelIndex(
  incident: typeof INCIDENT[number],
  scattered: typeof SCATTERED[number],
): number {
  return SCATTERED.length * INCIDENT.indexOf(incident) + SCATTERED.indexOf(scattered);
}

/** The names of the channels: three for each incident polarization. */
export function channelNames(polarizations: Polarization[]): string[] {
  const extra = distinct(polarizations).map((one) =>
    typeof one === "number" ? `linear_${one}` : one
  );
  return [...INCIDENT, ...extra]
    .flatMap((incident) => SCATTERED.map((scattered) => `${incident}_to_${scattered}`));
}

/** The intensity in each of `channelNames(polarizations)`. */
export function intensities(polarizations: Polarization[]): Quadratic {
  const fields = incidentFields(polarizations);
  return {
    count: SCATTERED.length * (INCIDENT.length + fields.length),
    write(j, from, weight, out, to, stride) {
      const put = (incident: number, p: number, s: number) => {
        const at = to + SCATTERED.length * incident * stride;
        out[at] = weight * p;
        out[at + stride] = weight * s;
        out[at + 2 * stride] = weight * (p + s);
      };
      const norm = (at: number) => j[from + at] ** 2 + j[from + at + 1] ** 2;
      const pp = norm(0), ps = norm(2), sp = norm(4), ss = norm(6);
      put(0, pp, ps);
      put(1, sp, ss);
      put(2, (pp + sp) / 2, (ps + ss) / 2);
      fields.forEach(([p, sRe, sIm], i) => {
        const mixed = (at: number) =>
          (j[at] * p + j[at + 4] * sRe - j[at + 5] * sIm) ** 2 +
          (j[at + 1] * p + j[at + 4] * sIm + j[at + 5] * sRe) ** 2;
        put(INCIDENT.length + i, mixed(from), mixed(from + 2));
      });
    },
  };
}

/** The Mueller matrix, row by row. A row is a scattered Stokes parameter, a column an incident one. */
export const MUELLER: Quadratic = {
  count: 16,
  write(j, from, weight, out, to, stride) {
    const [pp, ps, sp, ss] = [from, from + 2, from + 4, from + 6];
    // The real and imaginary parts of conj(a) b.
    const re = (a: number, b: number) => j[a] * j[b] + j[a + 1] * j[b + 1];
    const im = (a: number, b: number) => j[a] * j[b + 1] - j[a + 1] * j[b];
    const row = (index: number, m1: number, m2: number, m3: number, m4: number) => {
      const at = to + 4 * index * stride;
      out[at] = weight * m1;
      out[at + stride] = weight * m2;
      out[at + 2 * stride] = weight * m3;
      out[at + 3 * stride] = weight * m4;
    };
    const a = re(pp, pp) / 2, b = re(ps, ps) / 2, c = re(sp, sp) / 2, d = re(ss, ss) / 2;
    row(0, a + b + c + d, a + b - c - d, re(pp, sp) + re(ps, ss), -im(pp, sp) - im(ps, ss));
    row(1, a - b + c - d, a - b - c + d, re(pp, sp) - re(ps, ss), im(ps, ss) - im(pp, sp));
    row(
      2,
      re(pp, ps) + re(sp, ss),
      re(pp, ps) - re(sp, ss),
      re(pp, ss) + re(sp, ps),
      im(sp, ps) - im(pp, ss),
    );
    row(
      3,
      im(pp, ps) + im(sp, ss),
      im(pp, ps) - im(sp, ss),
      im(pp, ss) + im(sp, ps),
      re(pp, ss) - re(sp, ps),
    );
  },
};

/** Gil and Bernabeu's index: 1 for a Jones matrix, 0 for an ideal depolarizer, NaN for no light. */
export function depolarizationIndex(mueller: number[]): number {
  return mueller[0] > 0 ? math.hypot(...mueller.slice(1)) / (Math.sqrt(3) * mueller[0]) : NaN;
}

function distinct(polarizations: Polarization[]): Polarization[] {
  return [...new Set(polarizations)];
}

/** For each further polarization's channels: Ep, which is real, and the two parts of Es. */
export function incidentFields(polarizations: Polarization[]): [number, number, number][] {
  return distinct(polarizations).map(incidentField);
}

function incidentField(polarization: Polarization): [number, number, number] {
  if (typeof polarization === "number") {
    const angle = toRadians(polarization);
    return [math.cos(angle), math.sin(angle), 0];
  }
  return [Math.SQRT1_2, 0, polarization === "left" ? Math.SQRT1_2 : -Math.SQRT1_2];
}
