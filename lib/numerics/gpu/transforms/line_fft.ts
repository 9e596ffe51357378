/**
 * Transforms of many lines at once, in place in a workgroup's memory. As on the processor, synthesis
 * decimates in frequency and leaves the samples in digit-reversed order, and analysis takes them so.
 * The length is a parameter, so a new grid compiles nothing.
 */
import * as math from "../../math.ts";
import { unrolled } from "../device/kernel.ts";

/** In the order of their passes. Odd radices come last, where even strides would share banks. */
const RADICES = [8, 4, 2, 7, 5, 3];
/** A plan starts with the length and the number of passes, and (radix, stride) for each pass. */
const ROOTS_AT = 16;

export interface LinePlan {
  /** Complex numbers: the header, and then the roots of unity. WGSL's own sines are too coarse. */
  table: Float64Array;
  /** `sample[i]` is the sample that lies at position i. */
  sample: Int32Array;
}

/** For a length with no prime factor above 7. */
export function planLine(length: number): LinePlan {
  const passes: [radix: number, stride: number][] = [];
  let stride = length;
  for (const radix of RADICES) while (stride % radix === 0) passes.push([radix, stride /= radix]);
  const table = new Float64Array(2 * (ROOTS_AT + length));
  table.set([length, passes.length, ...passes.flat()]);
  for (let k = 0; k < length; k++) {
    const angle = 2 * Math.PI * k / length;
    table.set([math.cos(angle), math.sin(angle)], 2 * (ROOTS_AT + k));
  }
  const sample = Int32Array.from(
    { length },
    (_, i) =>
      passes.reduceRight((sum, [radix, stride]) => sum * radix + Math.floor(i / stride) % radix, 0),
  );
  return { table, sample };
}

/** Straight-line code for Σⱼ xⱼ exp(2πi jk/n). `define` names an expression. */
function dft(x: string[], define: (expression: string) => string): string[] {
  const n = x.length;
  const turn = (k: number) => [math.cos, math.sin].map((part) => part(2 * Math.PI * k / n));
  const timesI = (value: string): string => `vec2f(-${value}.y, ${value}.x)`;
  if (n === 1) return x;
  const y = new Array<string>(n);
  if (n % 2 === 0) {
    const [even, odd] = [0, 1].map((parity) => dft(x.filter((_, j) => j % 2 === parity), define));
    odd.forEach((value, k) => {
      const turned = k === 0
        ? value
        : define(4 * k === n ? timesI(value) : `mul(${value}, vec2f(${turn(k)}))`);
      y[k] = define(`${even[k]} + ${turned}`);
      y[k + n / 2] = define(`${even[k]} - ${turned}`);
    });
    return y;
  }
  const [sums, differences] = ["+", "-"].map((sign) =>
    x.slice(1, (n + 1) / 2).map((value, j) => define(`${value} ${sign} ${x[n - 1 - j]}`))
  );
  y[0] = define([x[0], ...sums].join(" + "));
  for (let k = 1; 2 * k < n; k++) {
    const weighted = (values: string[], part: number): string =>
      values.map((value, j) => `${value} * (${turn((j + 1) * k)[part]})`).join(" + ");
    const cosines = define(`${x[0]} + ${weighted(sums, 0)}`);
    const sines = define(timesI(define(weighted(differences, 1))));
    y[k] = define(`${cosines} + ${sines}`);
    y[n - k] = define(`${cosines} - ${sines}`);
  }
  return y;
}

/** Analysis is the transpose of synthesis, with the real and imaginary parts exchanged. */
function butterfly(radix: number): string {
  const lines: string[] = [];
  const y = dft(Array.from({ length: radix }, (_, j) => `x${j}`), (expression) => {
    lines.push(`let t${lines.length} = ${expression};`);
    return `t${lines.length - 1}`;
  });
  const twiddled = (value: string, j: number): string => j ? `mul(${value}, w${j})` : value;
  return `
    ${unrolled(radix, (j) => `var x${j} = work[at + ${j}u * stride];`)}
    let w1 = plan[${ROOTS_AT}u + root];
    ${unrolled(radix, (j) => j > 1 ? `let w${j} = mul(w${j >> 1}, w${j - (j >> 1)});` : "")}
    if (back) { ${unrolled(radix, (j) => `x${j} = ${twiddled(`x${j}.yx`, j)};`)} }
    ${lines.join("\n")}
    ${
    unrolled(radix, (k) =>
      `work[at + ${k}u * stride] = select(${twiddled(y[k], k)}, ${y[k]}.yx, back);`)
  }`;
}

/**
 * `transform` works on `points` numbers of `work` from `start` on, which are whole lines. The kernel
 * declares `work`, `plan`, and the `barrier` that `work` needs.
 */
export const LINE_FFT = `
// Exact for a below 2²⁰, and far cheaper than a division of integers.
fn quotient(a: u32, b: u32) -> u32 { return u32((f32(a) + 0.5) / f32(b)); }

fn transform(thread: u32, start: u32, points: u32, back: bool) {
  let passes = u32(plan[0].y);
  for (var done = 0u; done < passes; done++) {
    barrier();
    let stage = vec2u(plan[1u + select(done, passes - 1u - done, back)]);
    let radix = stage.x;
    let stride = stage.y;
    let turn = quotient(u32(plan[0].x), radix * stride);
    let butterflies = quotient(points, radix);
    ${
  RADICES.map((radix) =>
    `if (radix == ${radix}u) {
      for (var b = thread; b < butterflies; b += THREADS) {
        let block = quotient(b, stride);
        let within = b - block * stride;
        let at = start + block * stride * radix + within;
        let root = within * turn;
        ${butterfly(radix)}
      }
    }`
  ).join(" else ")
}
  }
  barrier();
}`;
