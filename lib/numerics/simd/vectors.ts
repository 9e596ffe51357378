import type { Complex } from "../complex.ts";
import type { VectorSpace } from "../linear/vector_space.ts";
import type { Heap, Kernel, Pointer } from "./heap.ts";
import { BLOCK_BYTES, lanesOf, type Precision } from "./wasm.ts";

/** The most vectors that `combine` reads in one pass. */
const MOST_TERMS = 7;

/** Arithmetic on complex vectors of one even number of blocks, in a heap. */
export class Vectors implements VectorSpace<Pointer> {
  readonly bytes: number;
  readonly #scalar: Pointer;
  readonly #dot: Kernel;
  readonly #addScaled: Kernel;
  readonly #scale: Kernel;
  readonly #multiply: Kernel;

  constructor(readonly heap: Heap, readonly precision: Precision, readonly blocks: number) {
    this.bytes = blocks * BLOCK_BYTES;
    this.#scalar = heap.allocate(MOST_TERMS * BLOCK_BYTES);
    this.#dot = heap.kernel("dot", precision, (code, x, y, result, pairs) => {
      const sums = [0, 1].map(() => [code.constant(0), code.constant(0)]);
      code.repeat(pairs, [[x, 2 * BLOCK_BYTES], [y, 2 * BLOCK_BYTES]], () => {
        sums.forEach((sum, i) => {
          const term = code.product(
            code.loadBlock(y, i * BLOCK_BYTES),
            code.loadBlock(x, i * BLOCK_BYTES),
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
      code.repeat(count, [[x, BLOCK_BYTES], [y, BLOCK_BYTES]], () => {
        const [term, old] = [code.product(code.loadBlock(x, 0), factor), code.loadBlock(y, 0)];
        code.storeBlock(y, 0, [code.add(old[0], term[0]), code.add(old[1], term[1])]);
      });
    });
    this.#scale = heap.kernel("scale", precision, (code, x, scalar, count) => {
      const factor = code.splat(scalar, 0);
      code.repeat(count, [[x, BLOCK_BYTES]], () => {
        const [re, im] = code.loadBlock(x, 0);
        code.storeBlock(x, 0, [code.mul(re, factor), code.mul(im, factor)]);
      });
    });
    this.#multiply = heap.kernel("multiply", precision, (code, a, x, y, count) => {
      code.repeat(count, [[a, BLOCK_BYTES], [x, BLOCK_BYTES], [y, BLOCK_BYTES]], () => {
        code.storeBlock(y, 0, code.product(code.loadBlock(a, 0), code.loadBlock(x, 0)));
      });
    });
  }

  create(): Pointer {
    return this.heap.allocate(this.bytes);
  }

  scope<T>(work: () => T): T {
    return this.heap.scope(work);
  }

  copy(from: Pointer, to: Pointer): void {
    this.heap.copy(from, to, this.bytes);
  }

  zero(x: Pointer): void {
    this.heap.zero(x, this.bytes);
  }

  dot(x: Pointer, y: Pointer): Complex {
    this.#dot(x, y, this.#scalar, this.blocks / 2);
    const lanes = lanesOf(this.precision);
    const sums = this.heap.view(this.precision, this.#scalar, 2 * lanes);
    let [re, im] = [0, 0];
    for (let i = 0; i < lanes; i++) [re, im] = [re + sums[i], im + sums[lanes + i]];
    return [re, im];
  }

  norm(x: Pointer): number {
    return Math.sqrt(this.dot(x, x)[0]);
  }

  addScaled(factor: Complex, x: Pointer, y: Pointer): void {
    this.heap.view(this.precision, this.#scalar, 2).set(factor);
    this.#addScaled(x, y, this.#scalar, this.blocks);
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
        code.repeat(count, [y, ...xs].map((pointer) => [pointer, BLOCK_BYTES]), () => {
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
    kernel(y, this.#scalar, this.blocks, ...terms.map(([, x]) => x));
  }

  scramble(seed: number, x: Pointer): void {
    const values = this.heap.view(this.precision, x, 2 * lanesOf(this.precision) * this.blocks);
    // Marsaglia's xorshift.
    for (let i = 0, state = Math.imul(seed + 1, 0x9e3779b1); i < values.length; i++) {
      state ^= state << 13;
      state ^= state >>> 17;
      state ^= state << 5;
      values[i] = state / 0x80000000;
    }
  }

  scale(factor: number, x: Pointer): void {
    this.heap.view(this.precision, this.#scalar, 1)[0] = factor;
    this.#scale(x, this.#scalar, this.blocks);
  }

  multiply(a: Pointer, x: Pointer, y: Pointer): void {
    this.#multiply(a, x, y, this.blocks);
  }
}
