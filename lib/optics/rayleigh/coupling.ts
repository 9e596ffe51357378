/**
 * Matrix elements of the roughness's part K of the operator, by the paper's Taylor sum, (9) of
 * docs/method.md:
 *
 *     K(p|q) = (u·e) Σₙ (−i)ⁿ γⁿ⁻¹ cₙ(p − q)/n!,    γ = b(p) − a(q),    n ≥ 1
 *
 * It never divides by γ, which can be zero off the diagonal.
 */
import type { Pair } from "../../numerics/complex.ts";
import { momentIndex, type MomentTable, momentTable, type Profile } from "../../surface/moments.ts";
import {
  ALPHA,
  modeOf,
  type Modes,
  polarizationOf,
  WAVE,
  type Waves,
  WEIGHT_P,
  WEIGHT_S,
} from "./modes.ts";

export class Coupling {
  readonly #table: MomentTable;

  /** `reach` bounds the differences of the modes that will be asked for. */
  constructor(
    readonly modes: Modes,
    profile: Profile,
    wavelength: number,
    terms: number,
    reach: Pair,
  ) {
    const peak = 2 * Math.PI * profile.peak / wavelength;
    const { values, terms: count } = this.#table = momentTable(profile, terms, reach);
    for (let at = 0; at < values.length; at += 2 * count) {
      // Folds (−i peak)ⁿ/n! into the table.
      for (let n = 1, re = 0, im = -peak; n <= count; n++) {
        const i = at + 2 * (n - 1);
        const old = values[i];
        values[i] = old * re - values[i + 1] * im;
        values[i + 1] = old * im + values[i + 1] * re;
        const next = im * peak / (n + 1);
        im = -re * peak / (n + 1);
        re = next;
      }
    }
  }

  /** From now on, the terms past the first act on the diagonal alone. */
  confineHigherTerms(): this {
    const { values, terms } = this.#table;
    const diagonal = momentIndex(this.#table, 0, 0);
    for (let at = 0; at < values.length; at += 2 * terms) {
      if (at !== diagonal) { for (let i = 2; i < 2 * terms; i++) values[at + i] = 0; }
    }
    return this;
  }

  /**
   * Writes K(rows | unknown) into `into`, interleaved. With `source`, that field stands in for the
   * mode's own.
   */
  column(rows: Int32Array, unknown: number, into: Float64Array, source?: Waves): void {
    const { n1, n2, cos, sin, classes, lengths, test, field } = this.modes;
    const { values: moments, terms } = this.#table;
    const mode = modeOf(unknown);
    const fromS = polarizationOf(unknown);
    const weightOf = [WEIGHT_P, WEIGHT_S];
    const q = lengths[classes[mode]];
    const { values: e, perClass } = source ?? field;
    const u = test.values;
    const first = source ? 0 : WAVE * perClass * classes[mode];
    into.fill(0);
    for (let j = first; j < first + WAVE * perClass; j += WAVE) {
      const aRe = e[j + ALPHA], aIm = e[j + ALPHA + 1];
      const eRe = e[j + weightOf[fromS]], eIm = e[j + weightOf[fromS] + 1];
      for (let wave = 0; wave < test.perClass; wave++) {
        let summed = -1, sumRe = 0, sumIm = 0;
        for (let row = 0; row < rows.length; row++) {
          const p = modeOf(rows[row]);
          const toS = polarizationOf(rows[row]);
          const i = WAVE * (test.perClass * classes[p] + wave);
          const bRe = u[i + ALPHA], bIm = u[i + ALPHA + 1];
          if (p !== summed) { // A mode's two rows share the sum, by Horner's rule in γ.
            const at = momentIndex(this.#table, n1[p] - n1[mode], n2[p] - n2[mode]);
            const gammaRe = bRe - aRe, gammaIm = bIm - aIm;
            let re = 0, im = 0;
            for (let n = at + 2 * terms - 2; n >= at; n -= 2) {
              const next = moments[n] + (re * gammaRe - im * gammaIm);
              im = moments[n + 1] + (re * gammaIm + im * gammaRe);
              re = next;
            }
            sumRe = re * eRe - im * eIm;
            sumIm = re * eIm + im * eRe;
            summed = p;
          }
          // u · e of (3): `waveProduct`, unrolled.
          let dotRe: number, dotIm: number;
          if (toS === fromS) {
            const along = cos[p] * cos[mode] + sin[p] * sin[mode];
            dotRe = toS ? along : (aRe * bRe - aIm * bIm) * along + lengths[classes[p]] * q;
            dotIm = toS ? 0 : (aRe * bIm + aIm * bRe) * along;
          } else {
            const cross = cos[p] * sin[mode] - sin[p] * cos[mode];
            dotRe = cross * (toS ? aRe : -bRe);
            dotIm = cross * (toS ? aIm : -bIm);
          }
          const uRe = u[i + weightOf[toS]], uIm = u[i + weightOf[toS] + 1];
          const re = dotRe * uRe - dotIm * uIm, im = dotRe * uIm + dotIm * uRe;
          into[2 * row] += re * sumRe - im * sumIm;
          into[2 * row + 1] += re * sumIm + im * sumRe;
        }
      }
    }
  }

  /** As {@link column}, with the flat element added: a column of the whole operator. */
  operatorColumn(unknowns: Int32Array, j: number, into: Float64Array): void {
    this.column(unknowns, unknowns[j], into);
    into[2 * j] += this.modes.flat[2 * unknowns[j]];
    into[2 * j + 1] += this.modes.flat[2 * unknowns[j] + 1];
  }
}
