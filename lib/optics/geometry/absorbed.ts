/**
 * The power that a medium takes of any incident light, as a Hermitian form in its amplitudes (p, s):
 * |p|² pp + |s|² ss + 2 Re(p* s ps). Arrays have a form for each layer from the top, and then one of
 * the power that enters the substrate.
 */
import * as math from "../../numerics/math.ts";
import type { Complex } from "../../numerics/complex.ts";

/** Where a form's numbers lie. `ps` has two. */
export const FORM = { pp: 0, ss: 1, ps: 2, count: 4 } as const;

/** The power that each medium takes of light whose p amplitude is real. */
export function absorbedOf(forms: Float64Array, p: number, [re, im]: Complex): Float64Array {
  return Float64Array.from({ length: forms.length / FORM.count }, (_, medium) => {
    const at = FORM.count * medium;
    return p * p * forms[at + FORM.pp] + (re * re + im * im) * forms[at + FORM.ss] +
      2 * p * (re * forms[at + FORM.ps] - im * forms[at + FORM.ps + 1]);
  });
}

/** Refers forms, in place, to incident axes that are turned by `angle` from p toward s. */
export function turnForms(forms: Float64Array, angle: number): void {
  const [cos, sin] = [math.cos(2 * angle), math.sin(2 * angle)];
  for (let at = 0; at < forms.length; at += FORM.count) {
    const [pp, ss, ps] = [forms[at + FORM.pp], forms[at + FORM.ss], forms[at + FORM.ps]];
    const half = cos * (pp - ss) / 2 + sin * ps;
    forms[at + FORM.pp] = (pp + ss) / 2 + half;
    forms[at + FORM.ss] = (pp + ss) / 2 - half;
    forms[at + FORM.ps] = cos * ps - sin * (pp - ss) / 2;
  }
}
