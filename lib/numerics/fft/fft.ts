import { bluestein } from "./bluestein.ts";
import type { Pair } from "../complex.ts";
import { isSmooth } from "./fft_size.ts";
import { withHeap } from "../simd/lend_heap.ts";
import { roundUp, staggered } from "../simd/mode_grid.ts";
import type { Reals } from "../simd/heap.ts";
import { LineFft, tileTransposer } from "../simd/line_fft.ts";
import { BLOCK, VECTOR } from "../machine/assembler.ts";

/** A larger grid is transformed a few lines at a time, which takes no second copy of it. */
const MOST_HELD = 2 ** 23;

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
  if (isSmooth(n1) && isSmooth(n2) && n1 * n2 <= MOST_HELD) return simdGrid(data, [n1, n2], sign);
  const rows = { length: n1, count: n2, step: 2, lineStep: 2 * n1 };
  const columns = { length: n2, count: n1, step: 2 * n1, lineStep: 2 };
  for (const lines of [rows, columns]) {
    (isSmooth(lines.length) ? simdLines : chirpLines)(data, lines, sign);
  }
}

/** Where the real part is taken to lie. Swapping the parts on both sides reverses a transform's sign. */
const realPart = (sign: 1 | -1): number => sign > 0 ? 0 : 1;

/** Copies the lines from `first` on into blocks, one to a lane. */
function pack(
  data: Float64Array,
  lines: Lines,
  first: number,
  re: number,
  blocks: Reals,
  lanes: number,
): void {
  const { length, count, step, lineStep } = lines;
  const used = Math.min(lanes, count - first);
  for (let i = 0; i < length; i++) {
    let from = first * lineStep + i * step;
    for (let to = 2 * lanes * i, end = to + used; to < end; to++, from += lineStep) {
      blocks[to] = data[from + re];
      blocks[to + lanes] = data[from + 1 - re];
    }
  }
}

/** Copies the first lanes of the block at `from` to their `places` after `start`. */
function unpack(
  blocks: Reals,
  from: number,
  lanes: number,
  data: Float64Array,
  start: number,
  places: Int32Array,
  re: number,
): void {
  for (let lane = 0; lane < places.length; lane++) {
    data[start + places[lane] + re] = blocks[from + lane];
    data[start + places[lane] + 1 - re] = blocks[from + lane + lanes];
  }
}

/** Both axes in a heap, with no copying between them. */
function simdGrid(data: Float64Array, [n1, n2]: Pair, sign: 1 | -1): void {
  withHeap((heap) => {
    const [across, down] = [n1, n2].map((n) => new LineFft(heap, "double", n, n));
    const [lanes, transpose] = [heap.lanes("double"), tileTransposer(heap, "double")];
    const [tile, tiles, columnSize] = [
      lanes * BLOCK,
      Math.ceil(n1 / lanes),
      staggered(roundUp(n2, lanes) * BLOCK),
    ];
    const [row, columns] = [
      heap.allocate(tiles * tile),
      heap.allocateUncleared(tiles * columnSize),
    ];
    const [rows, blocks] = [
      { length: n1, count: n2, step: 2, lineStep: 2 * n1 },
      heap.view("double", row, 2 * lanes * n1),
    ];
    for (let first = 0; first < n2; first += lanes) {
      pack(data, rows, first, realPart(sign), blocks, lanes);
      heap.together(() => {
        across.synthesize(row, row);
        transpose(row, tile, columns + first * BLOCK, columnSize, tiles);
      });
    }
    heap.spread(tiles, (i) => down.synthesize(columns + i * columnSize, columns + i * columnSize));
    const step = columnSize / VECTOR * lanes;
    const [result, places] = [
      heap.view("double", columns, tiles * step),
      across.sample.map((i) => 2 * i),
    ];
    const byTile = Array.from(
      { length: tiles },
      (_, i) => places.subarray(i * lanes, (i + 1) * lanes),
    );
    for (let i = 0; i < n2; i++) {
      const start = 2 * n1 * down.sample[i];
      for (let t = 0; t < tiles; t++) {
        unpack(result, t * step + 2 * lanes * i, lanes, data, start, byTile[t], realPart(sign));
      }
    }
  }, [n1, n2]);
}

function simdLines(data: Float64Array, lines: Lines, sign: 1 | -1): void {
  const { length, count, step, lineStep } = lines;
  withHeap((heap) => {
    const fft = new LineFft(heap, "double", length, length);
    const [pointer, lanes] = [heap.allocate(length * BLOCK), heap.lanes("double")];
    const blocks = heap.view("double", pointer, 2 * lanes * length);
    for (let first = 0; first < count; first += lanes) {
      pack(data, lines, first, realPart(sign), blocks, lanes);
      fft.synthesize(pointer, pointer);
      const places = Int32Array.from(
        { length: Math.min(lanes, count - first) },
        (_, i) => (first + i) * lineStep,
      );
      for (let i = 0; i < length; i++) {
        unpack(blocks, 2 * lanes * i, lanes, data, fft.sample[i] * step, places, realPart(sign));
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
