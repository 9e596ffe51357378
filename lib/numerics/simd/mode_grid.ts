/**
 * Two-dimensional transforms between a lattice's modes and a grid, in the pieces that a product
 * interleaves with its own work. Along the second axis they go a group of modes at a time. Along
 * the first they go a strip of rows at a time, one row to a lane, so that a strip stays in cache.
 */
import type { Pair } from "../complex.ts";
import type { Heap, Kernel, Pointer } from "./heap.ts";
import { LineFft, tileTransposer } from "./line_fft.ts";
import type { ModeLayout } from "./mode_layout.ts";
import { BLOCK_BYTES, type Precision } from "./wasm.ts";

export const roundUp = (value: number, step: number): number => Math.ceil(value / step) * step;

/** An odd number of cache lines, so that neighbouring lines do not evict each other. */
export const staggered = (bytes: number): number => roundUp(bytes, 128) + 64;

export const CACHE_LINE = 64;

/**
 * (from, step, count, sink) reads memory only to bring it into cache, as WebAssembly has no
 * prefetch. This loop waits for many lines at once, where a long butterfly waits for a few.
 */
export function fetchKernel(heap: Heap, precision: Precision): Kernel {
  return heap.kernel("fetch", precision, (code, from, step, count, sink) => {
    code.repeat(count, [[from, { local: step }]], () => code.store(sink, 0, code.load(from, 0)));
  });
}

/** It holds a number of half-transformed fields, in slots, and of lines to work in. */
export class ModeGrid {
  readonly strips: number;
  /** The first line, and the step to the next. */
  readonly lines: Pointer;
  readonly lineBytes: number;
  readonly #heap: Heap;
  readonly #across: LineFft;
  readonly #down: LineFft;
  readonly #transpose: Kernel;
  readonly #fetch: Kernel;
  /** For each strip, its slots. */
  readonly #fields: Pointer;
  readonly #spare: Pointer;
  readonly #bytes: Record<"tile" | "filled" | "slot" | "strip", number>;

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
    this.#fetch = fetchKernel(heap, precision);
    this.strips = Math.ceil(points[1] / lanes);
    const tile = lanes * BLOCK_BYTES;
    const filled = groups.length * tile;
    const slot = Math.max(this.#across.band * BLOCK_BYTES, filled);
    this.#bytes = { tile, filled, slot, strip: staggered(count.slots * slot) };
    this.lineBytes = staggered(roundUp(Math.max(...points), lanes) * BLOCK_BYTES);
    this.#fields = heap.allocate(this.strips * this.#bytes.strip);
    this.lines = heap.allocate(count.lines * this.lineBytes);
    this.#spare = heap.allocate(this.lineBytes);
  }

  /** Tells `visit` each lane of each position along a strip, and the grid's index of that point. */
  visitStrip(strip: number, visit: (position: number, lane: number, point: number) => void): void {
    const [{ lanes }, [n1, n2], columns] = [this.layout, this.points, this.#across.sample];
    for (let lane = 0; lane < lanes && strip * lanes + lane < n2; lane++) {
      const row = n1 * this.#down.sample[strip * lanes + lane];
      for (let i = 0; i < n1; i++) visit(i, lane, row + columns[i]);
    }
  }

  /** Makes a line ready to take the rows of one group. */
  clearLine(line: number): void {
    this.#heap.zero(this.#line(line), this.#down.band * BLOCK_BYTES);
  }

  clearSlot(slot: number): void {
    for (let strip = 0; strip < this.strips; strip++) {
      this.#heap.zero(this.#slot(strip, slot), this.#bytes.slot);
    }
  }

  /** From a line that holds a group's modes, by row, into a slot. The line is kept. */
  synthesizeGroup(group: number, line: number, slot: number): void {
    const { tile, strip } = this.#bytes;
    this.#down.synthesize(this.#line(line), this.#spare);
    this.#transpose(this.#spare, tile, this.#slot(0, slot) + group * tile, strip, this.strips);
  }

  /** From a slot into a line of samples. */
  synthesizeStrip(strip: number, slot: number, line: number): void {
    const [field, { filled, slot: bytes }] = [this.#slot(strip, slot), this.#bytes];
    // Analysis leaves harmonics past the last group, which synthesis would read.
    if (filled < bytes) this.#heap.zero(field + filled, bytes - filled);
    this.#fetch(field, CACHE_LINE, filled / CACHE_LINE, this.#spare);
    this.#across.synthesize(field, this.#line(line));
  }

  /** The reverse, not normalized. It overwrites the line. */
  analyseStrip(strip: number, line: number, slot: number): void {
    this.#across.analyse(this.#line(line), this.#slot(strip, slot));
  }

  /** The reverse of {@link synthesizeGroup}, not normalized. */
  analyseGroup(group: number, slot: number, line: number): void {
    const { tile, strip } = this.#bytes;
    this.#transpose(this.#slot(0, slot) + group * tile, strip, this.#spare, tile, this.strips);
    this.#down.analyse(this.#spare, this.#line(line));
  }

  #line(line: number): Pointer {
    return this.lines + line * this.lineBytes;
  }

  #slot(strip: number, slot: number): Pointer {
    return this.#fields + strip * this.#bytes.strip + slot * this.#bytes.slot;
  }
}
