/** First-order perturbation theory, for any rough interface of a stack. */
import * as math from "../../numerics/math.ts";
import { toRadians } from "../../numerics/angles.ts";
import { type Complex, div, mul, ONE, type Pair, scale, sub } from "../../numerics/complex.ts";
import { type Interface, interfacesOf, surfaceCount } from "../geometry/interfaces.ts";
import { JONES, jonesAt, P, POLARIZATIONS, S } from "../geometry/jones.ts";
import { isPerfectConductor, type Problem, type Side } from "../geometry/problem.ts";
import { incidentVector } from "../geometry/lattice.ts";
import { incidentField, reciprocalField, type Tangential } from "./stack_fields.ts";

/**
 * Where the parts of a Jones matrix lie among a surface's terms, over i: that of p → p which does
 * not depend on the angle φ from k̂ to q̂, and then the factors of its cos φ or sin φ in each channel.
 */
const TERMS = { normal: 0, pp: 2, ps: 4, sp: 6, ss: 8, count: 10 } as const;

/** One interface's terms, in that order. Both fields are given for p and for s. */
function termsOf(
  { above, below }: Interface,
  [[pU, pV], [sU, sV]]: Tangential[],
  [[outPU, outPV], [outSU, outSV]]: Tangential[],
  kq: number,
): Complex[] {
  const minus = (a: Complex, b: Complex): Complex => scale(mul(a, b), -1);
  const normal = scale(mul(outPU, pU), kq);
  // (15) of docs/method.md.
  if (isPerfectConductor(below)) {
    const tangential = [minus(outPU, pU), minus(outSV, pU), minus(outPU, sV), mul(outSV, sV)];
    return [div(normal, above), ...tangential];
  }
  // (14).
  const tangential = [minus(outPV, pV), minus(outSU, pV), minus(outPV, sU), mul(outSU, sU)];
  return [
    mul(normal, sub(div(ONE, above), div(ONE, below))),
    ...tangential.map((term) => mul(term, sub(below, above))),
  ];
}

/**
 * The result maps a direction q to a Jones matrix for each surface that an interface follows, one
 * after the other, per metre of that surface's Fourier coefficient c(q − k). Directions of one |q|
 * are cheaper when they are asked for in a row.
 */
export function firstOrder(
  problem: Pick<Problem, "wavelength" | "media" | "incidence">,
  side: Side,
): (q: Pair) => Float64Array {
  const k = math.hypot(...incidentVector(problem));
  const phi0 = toRadians(problem.incidence.phi);
  const [cos0, sin0] = [math.cos(phi0), math.sin(phi0)];
  const [interfaces, surfaces] = [interfacesOf(problem.media), surfaceCount(problem.media)];
  const incident = POLARIZATIONS.map((polarization) => incidentField(problem, k, polarization));
  const perMetre = 2 * Math.PI / problem.wavelength;
  const terms = new Float64Array(TERMS.count * surfaces);
  let known = NaN;

  const fillTerms = (q: number): void => {
    const out = POLARIZATIONS.map((to) => reciprocalField(problem, side, q, to));
    terms.fill(0);
    interfaces.forEach((one, i) => {
      if (one.surface === undefined) return;
      const from = TERMS.count * one.surface;
      termsOf(one, [incident[P][i], incident[S][i]], [out[P][i], out[S][i]], k * q)
        .forEach(([re, im], term) => {
          terms[from + 2 * term] -= perMetre * im;
          terms[from + 2 * term + 1] += perMetre * re;
        });
    });
  };

  return ([q1, q2]) => {
    const q = math.hypot(q1, q2);
    if (q !== known) fillTerms(known = q);
    const cos = q === 0 ? 1 : (q1 * cos0 + q2 * sin0) / q;
    const sin = q === 0 ? 0 : (q2 * cos0 - q1 * sin0) / q;
    const jones = new Float64Array(JONES * surfaces);
    for (let surface = 0; surface < surfaces; surface++) {
      for (let part = 0; part < 2; part++) {
        const [from, to] = [TERMS.count * surface + part, JONES * surface + part];
        jones[to + jonesAt(P, P)] = terms[from + TERMS.normal] + cos * terms[from + TERMS.pp];
        jones[to + jonesAt(P, S)] = sin * terms[from + TERMS.ps];
        jones[to + jonesAt(S, P)] = sin * terms[from + TERMS.sp];
        jones[to + jonesAt(S, S)] = cos * terms[from + TERMS.ss];
      }
    }
    return jones;
  };
}
