/**
 * SIMD transforms of several lines at once, one line to a lane.
 *
 * Synthesis decimates in frequency and leaves the samples in digit-reversed order. Analysis
 * decimates in time and takes them so. Pointwise work between the two needs no reordering.
 */
import * as math from "../math.ts";
import { Codelet } from "./codelet.ts";
import type { Heap, Kernel, Pointer } from "./heap.ts";
import { type Assembler, BLOCK, type Local, type Precision, VECTOR } from "../machine/assembler.ts";

/** Longer butterflies spill too many registers. */
const LARGEST_RADIX = 20;

/** The fewest radices, as equal as they can be. */
function radices(length: number): number[] {
  if (length <= LARGEST_RADIX) return [length];
  let best: number[] | undefined;
  for (let radix = 2; radix <= LARGEST_RADIX; radix++) {
    if (length % radix !== 0) continue;
    const plan = [radix, ...radices(length / radix)];
    const cost = (factors: number[]) => factors.reduce((sum, factor) => sum + 100 + factor, 0);
    if (!best || cost(plan) < cost(best)) best = plan;
  }
  return best!;
}

/** Whether a line of this smooth length takes at most two passes. */
export const isShallow = (length: number): boolean =>
  length <= LARGEST_RADIX * LARGEST_RADIX && radices(length).length <= 2;

interface Pass {
  radix: number;
  /** The distance between one butterfly's points. */
  stride: number;
  /** Where its twiddles start, in complex numbers. */
  twiddles: number;
}

interface Plan {
  passes: Pass[];
  twiddles: Float64Array;
  sample: Int32Array;
}

/** An ensemble asks for the same few lengths again and again. */
const plans = new Map<number, Plan>();
const MOST_PLANS = 32;

function planOf(length: number): Plan {
  const known = plans.get(length);
  if (known) return known;
  const passes: Pass[] = [];
  const twiddles: number[] = [];
  let stride = length;
  for (const radix of radices(length)) {
    stride /= radix;
    passes.push({ radix, stride, twiddles: twiddles.length / 2 });
    for (let j = 0; j < stride; j++) {
      for (let t = 1; t < radix; t++) {
        const angle = 2 * Math.PI * j * t / (stride * radix);
        twiddles.push(math.cos(angle), math.sin(angle));
      }
    }
  }
  const sample = Int32Array.from(
    { length },
    (_, i) => passes.reduceRight((n, p) => n * p.radix + Math.floor(i / p.stride) % p.radix, 0),
  );
  if (plans.size >= MOST_PLANS) plans.clear();
  plans.set(length, { passes, twiddles: Float64Array.from(twiddles), sample });
  return plans.get(length)!;
}

/** Transforms of one length, pruned to the harmonics 0 ≤ m < `band`. */
export class LineFft {
  /** The blocks that synthesis reads and analysis writes: `band`, rounded up. */
  readonly band: number;
  /** `sample[i]` is the sample that lies at position i. */
  readonly sample: Int32Array;
  readonly #twiddles: Pointer;
  readonly #synthesize: Kernel;
  readonly #analyse: Kernel;

  constructor(heap: Heap, precision: Precision, readonly length: number, band: number) {
    const { passes, twiddles, sample } = planOf(length);
    this.#twiddles = heap.numbers(precision, twiddles);
    this.sample = sample;
    const live = Math.ceil(band / passes[0].stride);
    this.band = live * passes[0].stride;
    const compile = (sign: 1 | -1): Kernel =>
      heap.kernel(`fft ${length} ${live} ${sign}`, precision, (code, harmonics, samples, table) => {
        for (const pass of sign > 0 ? passes : passes.toReversed()) {
          const outer = pass === passes[0];
          const ends = { narrow: outer ? harmonics : samples, samples, table };
          writePass(code, length, pass, sign, outer ? live : pass.radix, ends);
        }
      });
    this.#synthesize = compile(1);
    this.#analyse = compile(-1);
  }

  /** samples(n) = Σ harmonics(m) exp(2πi mn/N). The two may be the same memory. */
  synthesize(harmonics: Pointer, samples: Pointer): void {
    this.#synthesize(harmonics, samples, this.#twiddles);
  }

  /** harmonics(m) = Σ samples(n) exp(−2πi mn/N). Overwrites the samples. */
  analyse(samples: Pointer, harmonics: Pointer): void {
    this.#analyse(harmonics, samples, this.#twiddles);
  }
}

/** One pass of butterflies, of which `live` points exist on the side of the harmonics. */
function writePass(
  code: Assembler,
  length: number,
  { radix, stride, twiddles }: Pass,
  sign: 1 | -1,
  live: number,
  ends: { narrow: Local; samples: Local; table: Local },
): void {
  const codelet = new Codelet(code, radix, sign);
  const narrow = code.offset(ends.narrow, 0);
  const wide = ends.narrow === ends.samples ? narrow : code.offset(ends.samples, 0);
  const pointers = [...new Set([narrow, wide])];
  const butterfly = (table?: Local): void => {
    const turn = (t: number, value: readonly [Local, Local]) => {
      if (table === undefined || t === 0) return value;
      const at = 2 * (t - 1) * code.width;
      return code.product(
        value,
        [code.splat(table, at), code.splat(table, at + code.width)],
        sign < 0,
      );
    };
    const at = (t: number): number => t * stride * BLOCK;
    if (sign > 0) {
      codelet.write(
        (t) => t < live ? code.loadBlock(narrow, at(t)) : null,
        (t, value) => code.storeBlock(wide, at(t), turn(t, value())),
      );
    } else {
      codelet.write((t) => turn(t, code.loadBlock(wide, at(t))), (t, value) => {
        if (t < live) code.storeBlock(narrow, at(t), value());
      });
    }
  };
  const move = (blocks: number) => pointers.map((p): [Local, number] => [p, blocks * BLOCK]);
  const groups = code.integer(length / (radix * stride));
  if (stride === 1) return code.repeat(groups, move(radix), butterfly);
  code.repeat(groups, move((radix - 1) * stride), () => {
    const table = code.offset(ends.table, 2 * twiddles * code.width);
    const steps = [...move(1), [table, 2 * (radix - 1) * code.width] as [Local, number]];
    code.repeat(code.integer(stride), steps, () => butterfly(table));
  });
}

/**
 * A kernel (from, fromStep, to, toStep, count) that transposes `count` tiles, each of as many
 * blocks as there are lanes. It turns lanes along one axis into lanes along the other.
 */
export function tileTransposer(heap: Heap, precision: Precision): Kernel {
  return heap.kernel("transpose", precision, (code, from, fromStep, to, toStep, count) => {
    code.repeat(count, [[from, { local: fromStep }], [to, { local: toStep }]], () => {
      code.prefetch(code.offset(from, { local: fromStep }), code.lanes * BLOCK);
      code.prefetch(code.offset(to, { local: toStep }), code.lanes * BLOCK);
      for (const part of [0, VECTOR]) {
        const rows = Array.from(
          { length: code.lanes },
          (_, i) => code.load(from, i * BLOCK + part),
        );
        code.transpose(rows).forEach((row, i) => code.store(to, i * BLOCK + part, row));
      }
    });
  });
}
