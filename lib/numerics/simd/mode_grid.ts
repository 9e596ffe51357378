/**
 * Two-dimensional transforms between a lattice's modes and a grid, in the pieces that a product
 * interleaves with its own work. Along the second axis they go a group of modes at a time. Along
 * the first they go a strip of rows at a time, one row to a lane, so that a strip stays in cache.
 */
import type { Pair } from "../complex.ts";
import type { Heap, Kernel, Pointer, Reals } from "./heap.ts";
import { LineFft, tileTransposer } from "./line_fft.ts";
import type { Group, ModeLayout } from "./mode_layout.ts";
import { BLOCK, CACHE_LINE_BYTES } from "../machine/assembler.ts";

export const roundUp = (value: number, step: number): number => Math.ceil(value / step) * step;

/** An odd number of cache lines at 128 bits, so that neighbouring lines do not evict each other. */
export const staggered = (size: number): number => roundUp(size, 128) + 64;

/**
 * Makes a function that reads memory only to bring it into cache, as WebAssembly has no prefetch.
 * Its loop waits for many lines at once, where a long butterfly waits for a few. It overwrites the
 * vector at `sink`.
 */
export function fetcher(heap: Heap): (from: Pointer, size: number, sink: Pointer) => void {
  const step = CACHE_LINE_BYTES / heap.unit;
  const fetch = heap.kernel("fetch", "single", (code, from, count, sink) => {
    code.repeat(count, [[from, step]], () => code.store(sink, 0, code.load(from, 0)));
  });
  return (from, size, sink) => fetch(from, Math.ceil(size / step), sink);
}

/**
 * It holds a number of half-transformed fields, in slots, and of lines for each thread to work in.
 * A sweep's job is handed the first of its own lines.
 */
export class ModeGrid {
  readonly strips: number;
  /** The step from one line to the next. */
  readonly lineSize: number;
  readonly #heap: Heap;
  readonly #across: LineFft;
  readonly #down: LineFft;
  readonly #transpose: Kernel;
  readonly #fetch: ReturnType<typeof fetcher>;
  /** For each strip, its slots. */
  readonly #fields: Pointer;
  /** For each thread. A spare line comes before them. */
  readonly #lines: Pointer[];
  readonly #sizes: Record<"tile" | "filled" | "slot" | "strip", number>;

  constructor(
    private readonly layout: ModeLayout,
    span: Pair,
    readonly points: Pair,
    count: { slots: number; lines: number },
  ) {
    const { heap, precision, lanes, groups } = layout;
    this.#heap = heap;
    [this.#across, this.#down] = points.map((n, i) => new LineFft(heap, precision, n, span[i]));
    this.#transpose = tileTransposer(heap, precision);
    this.#fetch = fetcher(heap);
    this.strips = Math.ceil(points[1] / lanes);
    const tile = lanes * BLOCK;
    const filled = groups.length * tile;
    const slot = Math.max(this.#across.band * BLOCK, filled);
    this.#sizes = { tile, filled, slot, strip: staggered(count.slots * slot) };
    this.lineSize = staggered(roundUp(Math.max(...points), lanes) * BLOCK);
    this.#fields = heap.allocate(this.strips * this.#sizes.strip);
    this.#lines = Array.from(
      { length: heap.threads },
      () => heap.allocate((1 + count.lines) * this.lineSize) + this.lineSize,
    );
  }

  /** Does a job for each group of modes, as `Heap.spread` does. */
  byGroups(job: (lines: Pointer, group: Group, index: number) => void): void {
    const { groups } = this.layout;
    this.#heap.spread(groups.length, (i, thread) => job(this.#lines[thread], groups[i], i));
  }

  byStrips(job: (lines: Pointer, strip: number) => void): void {
    this.#heap.spread(this.strips, (strip, thread) => job(this.#lines[thread], strip));
  }

  /**
   * Puts values on the grid into a table of vectors, as the strips see them. Its `steps`, in vectors,
   * are from one position along a strip to the next, and from one strip to the next.
   */
  arrange(values: Float64Array, table: Reals, steps: Pair): void {
    const [{ lanes }, [n1, n2], columns] = [this.layout, this.points, this.#across.sample];
    const step = steps[0] * lanes;
    for (let i2 = 0; i2 < n2; i2++) {
      const row = n1 * this.#down.sample[i2];
      let to = Math.floor(i2 / lanes) * steps[1] * lanes + i2 % lanes;
      for (let i = 0; i < n1; i++, to += step) table[to] = values[row + columns[i]];
    }
  }

  /** Makes a line ready to take the rows of one group. */
  clearLine(lines: Pointer, line: number): void {
    this.#heap.zero(lines + line * this.lineSize, this.#down.band * BLOCK);
  }

  clearSlot(strip: number, slot: number): void {
    this.#heap.zero(this.#slot(strip, slot), this.#sizes.slot);
  }

  /** From a line that holds a group's modes, by row, into a slot. The line is kept. */
  synthesizeGroup(lines: Pointer, group: number, line: number, slot: number): void {
    const [{ tile, strip }, spare] = [this.#sizes, lines - this.lineSize];
    this.#down.synthesize(lines + line * this.lineSize, spare);
    this.#transpose(spare, tile, this.#slot(0, slot) + group * tile, strip, this.strips);
  }

  /** From a slot into a line of samples. */
  synthesizeStrip(lines: Pointer, strip: number, slot: number, line: number): void {
    const [field, { filled, slot: size }] = [this.#slot(strip, slot), this.#sizes];
    // Analysis leaves harmonics past the last group, which synthesis would read.
    this.#heap.zero(field + filled, size - filled);
    this.#fetch(field, filled, lines - this.lineSize);
    this.#across.synthesize(field, lines + line * this.lineSize);
  }

  /** The reverse, not normalized. It overwrites the line. */
  analyseStrip(lines: Pointer, strip: number, line: number, slot: number): void {
    this.#across.analyse(lines + line * this.lineSize, this.#slot(strip, slot));
  }

  /** The reverse of {@link synthesizeGroup}, not normalized. */
  analyseGroup(lines: Pointer, group: number, slot: number, line: number): void {
    const [{ tile, strip }, spare] = [this.#sizes, lines - this.lineSize];
    this.#transpose(this.#slot(0, slot) + group * tile, strip, spare, tile, this.strips);
    this.#down.analyse(spare, lines + line * this.lineSize);
  }

  #slot(strip: number, slot: number): Pointer {
    return this.#fields + strip * this.#sizes.strip + slot * this.#sizes.slot;
  }
}
