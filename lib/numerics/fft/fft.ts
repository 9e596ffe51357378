import { bluestein } from "./bluestein.ts";
import type { Pair } from "../complex.ts";
import { isSmooth } from "./fft_size.ts";
import { withHeap } from "../simd/lend_heap.ts";
import { LineFft } from "../simd/line_fft.ts";
import { BLOCK } from "../machine/assembler.ts";

/** `count` lines of `length` points. Steps are in array elements. */
interface Lines {
  length: number;
  count: number;
  step: number;
  lineStep: number;
}

/**
 * The unnormalized transform Σ data(n) exp(sign 2πi (m₁n₁/N₁ + m₂n₂/N₂)), in place and in double
 * precision. `data` is interleaved and a row runs along the first axis. Any size will do, but
 * those with no prime factor above 7 are many times faster.
 */
export function fft2(data: Float64Array, [n1, n2]: Pair, sign: 1 | -1): void {
  const rows = { length: n1, count: n2, step: 2, lineStep: 2 * n1 };
  const columns = { length: n2, count: n1, step: 2 * n1, lineStep: 2 };
  for (const lines of [rows, columns]) {
    (isSmooth(lines.length) ? simdLines : chirpLines)(data, lines, sign);
  }
}

function simdLines(data: Float64Array, lines: Lines, sign: 1 | -1): void {
  const { length, count, step, lineStep } = lines;
  withHeap((heap) => {
    const fft = new LineFft(heap, "double", length, length);
    const [pointer, lanes] = [heap.allocate(length * BLOCK), heap.lanes("double")];
    const blocks = heap.view("double", pointer, 2 * lanes * length) as Float64Array;
    // Swapping the real and imaginary parts on both sides reverses a transform's sign.
    const [re, im] = sign > 0 ? [0, 1] : [1, 0];
    for (let line = 0; line < count; line += lanes) {
      const [start, used] = [line * lineStep, Math.min(lanes, count - line)];
      for (let i = 0; i < length; i++) {
        for (let lane = 0, at = start + i * step; lane < used; lane++, at += lineStep) {
          blocks[2 * lanes * i + lane] = data[at + re];
          blocks[2 * lanes * i + lane + lanes] = data[at + im];
        }
      }
      fft.synthesize(pointer, pointer);
      for (let i = 0; i < length; i++) {
        for (let lane = 0, at = start + fft.sample[i] * step; lane < used; lane++, at += lineStep) {
          data[at + re] = blocks[2 * lanes * i + lane];
          data[at + im] = blocks[2 * lanes * i + lane + lanes];
        }
      }
    }
  }, [length, count]);
}

function chirpLines(data: Float64Array, lines: Lines, sign: 1 | -1): void {
  const { length, count, step, lineStep } = lines;
  const transform = bluestein(length, sign);
  const line = new Float64Array(2 * length);
  for (let start = 0; start < count * lineStep; start += lineStep) {
    for (let i = 0; i < 2 * length; i++) line[i] = data[start + (i >> 1) * step + (i & 1)];
    transform(line);
    for (let i = 0; i < 2 * length; i++) data[start + (i >> 1) * step + (i & 1)] = line[i];
  }
}
