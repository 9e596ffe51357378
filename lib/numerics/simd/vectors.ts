import type { Complex } from "../complex.ts";
import type { VectorSpace } from "../linear/vector_space.ts";
import { BLOCK, NUMBER_BYTES, type Precision } from "../machine/assembler.ts";
import type { Heap, Kernel, Pointer } from "./heap.ts";

/** The most vectors that `combine` reads in one pass. */
const MOST_TERMS = 7;

/**
 * A vector is a table, with a column in each lane. A run holds as many neighbouring columns as there
 * are lanes, in an even number of blocks, from the table's even row `first` on.
 */
export interface Run {
  first: number;
  blocks: number;
}

/** Numbers of size 1, in pairs, that depend only on `seed` and their place. */
function randomPhases(seed: number, count: number): Float64Array {
  const phases = new Float64Array(2 * count);
  for (let i = 0, state = Math.imul(seed + 1, 0x9e3779b1); i < phases.length; i += 2) {
    // Marsaglia's xorshift, and the rational form of the circle.
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    const [t, sign] = [state / 0x80000000, state & 1 ? 1 : -1];
    phases[i] = sign * (1 - t * t) / (1 + t * t);
    phases[i + 1] = 2 * t / (1 + t * t);
  }
  return phases;
}

/**
 * Arithmetic on complex vectors in a heap. Sums go down each column, and then across the columns.
 * The zeros that pad a run add nothing, so no result depends on the lanes or on the threads.
 */
export class Vectors implements VectorSpace<Pointer> {
  readonly bytes: number;
  readonly blocks: number;
  /** Where each run starts. */
  readonly #starts: number[];
  readonly #scalar: Pointer;
  /** A block for each run. */
  readonly #sums: Pointer;
  readonly #dot: Kernel;
  readonly #addScaled: Kernel;
  readonly #scale: Kernel;
  readonly #multiply: Kernel;

  /** `unknowns` leaves out the padding, and so does `bytes`. */
  constructor(
    readonly heap: Heap,
    readonly precision: Precision,
    private readonly runs: Run[],
    unknowns: number,
  ) {
    let blocks = 0;
    this.#starts = runs.map((run) => ((blocks += run.blocks) - run.blocks) * BLOCK);
    this.blocks = blocks;
    this.bytes = 2 * unknowns * NUMBER_BYTES[precision];
    this.#scalar = heap.allocate(MOST_TERMS * BLOCK);
    this.#sums = heap.allocate(runs.length * BLOCK);
    this.#dot = heap.kernel("dot", precision, (code, x, y, result, pairs) => {
      const sums = [0, 1].map(() => [code.constant(0), code.constant(0)]);
      code.repeat(pairs, [[x, 2 * BLOCK], [y, 2 * BLOCK]], () => {
        sums.forEach((sum, i) => {
          const term = code.product(
            code.loadBlock(y, i * BLOCK),
            code.loadBlock(x, i * BLOCK),
            true,
          );
          for (const part of [0, 1]) code.add(sum[part], term[part], sum[part]);
        });
      });
      const [a, b] = sums;
      code.storeBlock(result, 0, [code.add(a[0], b[0]), code.add(a[1], b[1])]);
    });
    this.#addScaled = heap.kernel("add scaled", precision, (code, x, y, scalar, count) => {
      const factor = [code.splat(scalar, 0), code.splat(scalar, code.width)] as const;
      code.repeat(count, [[x, BLOCK], [y, BLOCK]], () => {
        const [term, old] = [code.product(code.loadBlock(x, 0), factor), code.loadBlock(y, 0)];
        code.storeBlock(y, 0, [code.add(old[0], term[0]), code.add(old[1], term[1])]);
      });
    });
    this.#scale = heap.kernel("scale", precision, (code, x, scalar, count) => {
      const factor = code.splat(scalar, 0);
      code.repeat(count, [[x, BLOCK]], () => {
        const [re, im] = code.loadBlock(x, 0);
        code.storeBlock(x, 0, [code.mul(re, factor), code.mul(im, factor)]);
      });
    });
    this.#multiply = heap.kernel("multiply", precision, (code, a, x, y, count) => {
      code.repeat(count, [[a, BLOCK], [x, BLOCK], [y, BLOCK]], () => {
        code.storeBlock(y, 0, code.product(code.loadBlock(a, 0), code.loadBlock(x, 0)));
      });
    });
  }

  /** Does a job for each run, which starts so far into a vector. */
  #byRuns(job: (at: number, blocks: number, run: number) => void): void {
    this.heap.spread(this.runs.length, (run) => job(this.#starts[run], this.runs[run].blocks, run));
  }

  create(): Pointer {
    return this.heap.allocate(this.blocks * BLOCK);
  }

  scope<T>(work: () => T): T {
    return this.heap.scope(work);
  }

  copy(from: Pointer, to: Pointer): void {
    this.#byRuns((at, blocks) => this.heap.copy(from + at, to + at, blocks * BLOCK));
  }

  zero(x: Pointer): void {
    this.#byRuns((at, blocks) => this.heap.zero(x + at, blocks * BLOCK));
  }

  dot(x: Pointer, y: Pointer): Complex {
    this.#byRuns((at, blocks, run) =>
      this.#dot(x + at, y + at, this.#sums + run * BLOCK, blocks / 2)
    );
    const lanes = this.heap.lanes(this.precision);
    const sums = this.heap.view(this.precision, this.#sums, 2 * lanes * this.runs.length);
    let re = 0;
    let im = 0;
    for (let block = 0; block < sums.length; block += 2 * lanes) {
      for (let i = block; i < block + lanes; i++) {
        re += sums[i];
        im += sums[i + lanes];
      }
    }
    return [re, im];
  }

  norm(x: Pointer): number {
    return Math.sqrt(this.dot(x, x)[0]);
  }

  addScaled(factor: Complex, x: Pointer, y: Pointer): void {
    this.heap.view(this.precision, this.#scalar, 2).set(factor);
    this.#byRuns((at, blocks) => this.#addScaled(x + at, y + at, this.#scalar, blocks));
  }

  combine(terms: [factor: Complex, x: Pointer][], y: Pointer): void {
    // y goes first, since the first pass overwrites it.
    let rest = [...terms.filter(([, x]) => x === y), ...terms.filter(([, x]) => x !== y)];
    for (; rest.length > MOST_TERMS; rest = [[[1, 0], y], ...rest.slice(MOST_TERMS)]) {
      this.#sum(rest.slice(0, MOST_TERMS), y);
    }
    this.#sum(rest, y);
  }

  /** One pass, which reads all terms side by side. */
  #sum(terms: [factor: Complex, x: Pointer][], y: Pointer): void {
    const kernel = this.heap.kernel(
      `sum ${terms.length}`,
      this.precision,
      (code, y, factors, count, a, b, c, d, e, f, g) => {
        const xs = [a, b, c, d, e, f, g].slice(0, terms.length);
        code.repeat(count, [y, ...xs].map((pointer) => [pointer, BLOCK]), () => {
          const products = xs.map((x, i) =>
            code.product(code.loadBlock(x, 0), code.splatBlock(factors, 2 * i))
          );
          code.storeBlock(y, 0, products.reduce(code.plus));
        });
      },
    );
    this.heap.view(this.precision, this.#scalar, 2 * terms.length).set(
      terms.flatMap(([factor]) => factor),
    );
    this.#byRuns((at, blocks) =>
      kernel(y + at, this.#scalar, blocks, ...terms.map(([, x]) => x + at))
    );
  }

  /** Each number is a random phase of its column times one of its row. It fills the padding too. */
  scramble(seed: number, x: Pointer): void {
    const { heap, precision, runs } = this;
    const lanes = heap.lanes(precision);
    const kernel = heap.kernel("scramble", precision, (code, x, columns, row, count) => {
      const phases = code.loadBlock(columns, 0);
      code.repeat(count, [[x, BLOCK], [row, 2 * code.width]], () => {
        code.storeBlock(x, 0, code.product(phases, code.splatBlock(row, 0)));
      });
    });
    heap.scope(() => {
      const height = Math.max(...runs.map(({ first, blocks }) => first + blocks));
      const rows = heap.numbers(precision, randomPhases(2 * seed, height));
      const columns = heap.view(precision, this.#sums, 2 * lanes * runs.length);
      randomPhases(2 * seed + 1, lanes * runs.length).forEach((value, i) => {
        const column = i >> 1;
        columns[2 * column - column % lanes + i % 2 * lanes] = value;
      });
      this.#byRuns((at, blocks, run) =>
        kernel(x + at, this.#sums + run * BLOCK, rows + runs[run].first * BLOCK / lanes, blocks)
      );
    });
  }

  scale(factor: number, x: Pointer): void {
    this.heap.view(this.precision, this.#scalar, 1)[0] = factor;
    this.#byRuns((at, blocks) => this.#scale(x + at, this.#scalar, blocks));
  }

  multiply(a: Pointer, x: Pointer, y: Pointer): void {
    this.#byRuns((at, blocks) => this.#multiply(a + at, x + at, y + at, blocks));
  }
}
