/**
 * Writes SIMD kernels, which are generated for the sizes at hand and for vectors of any width.
 *
 * Every operation is exactly rounded (no fused multiply-add) and works on each lane alone, so results
 * depend neither on the processor nor on the width. Binaryen or a C compiler would do the same job,
 * but takes longer to load than a realization takes to solve.
 */

export type Precision = "single" | "double";

/**
 * Pointers and sizes count sixteenths of a vector, which are bytes only at 128 bits. A block is a
 * vector of real parts, then one of imaginary parts.
 */
export const VECTOR = 16;
export const BLOCK = 32;

export const NUMBER_BYTES: Record<Precision, number> = { single: 4, double: 8 };

export const CACHE_LINE_BYTES = 64;

/** Bytes in the part of a vector within which lanes are cheap to move. */
const PART_BYTES = 16;

/** The index of a local variable: an integer or a vector. */
export type Local = number;

/** A block in registers. */
export type Lanes = readonly [re: Local, im: Local];

export type Arithmetic = "add" | "sub" | "mul" | "div";
/** The first two interleave half of each part of two vectors. The others take every second part. */
export type Shuffle = "zipLow" | "zipHigh" | "evenParts" | "oddParts";

export interface Instruction {
  op:
    | Arithmetic
    | Shuffle
    | "neg"
    | "copy"
    | "constant"
    /** Of memory at the first operand plus `value`. */
    | "load"
    | "splat"
    | "store"
    | "prefetch"
    /** An integer: the sum of `value` and of up to two operands. */
    | "integer"
    /** An integer: the 32 bits at the first operand plus `value`, or the operand times `value`. */
    | "index"
    | "times"
    /** `end` counts its operand down, and goes back to its `loop` until that is zero. */
    | "loop"
    | "end";
  operands: Local[];
  value: number;
  result?: Local;
}

/** Builds one function. Its parameters are the integer locals 0, 1, …, and it returns nothing. */
export class Assembler {
  readonly lanes: number;
  /** From one number to the next. */
  readonly width: number;
  readonly instructions: Instruction[] = [];
  /** For each local. */
  readonly isInteger: boolean[];

  constructor(readonly precision: Precision, readonly vectorBytes: number, readonly arity: number) {
    this.lanes = vectorBytes / NUMBER_BYTES[precision];
    this.width = VECTOR / this.lanes;
    this.isInteger = Array(arity).fill(true);
  }

  #define(op: Instruction["op"], operands: Local[], value = 0, into?: Local): Local {
    const result = into ??
      this.isInteger.push(op === "integer" || op === "index" || op === "times") - 1;
    this.instructions.push({ op, operands, value, result });
    return result;
  }

  #do(op: Instruction["op"], operands: Local[], value = 0): void {
    this.instructions.push({ op, operands, value, result: undefined });
  }

  neg = (a: Local): Local => this.#define("neg", [a]);
  add = (a: Local, b: Local, into?: Local): Local => this.#define("add", [a, b], 0, into);
  sub = (a: Local, b: Local, into?: Local): Local => this.#define("sub", [a, b], 0, into);
  mul = (a: Local, b: Local): Local => this.#define("mul", [a, b]);
  div = (a: Local, b: Local): Local => this.#define("div", [a, b]);
  copy = (a: Local, into: Local): Local => this.#define("copy", [a], 0, into);
  constant = (value: number): Local => this.#define("constant", [], value);

  /** Transposes as many vectors as there are lanes: first within their parts, and then the parts. */
  transpose(vectors: Local[]): Local[] {
    const [parts, inPart] = [
      this.vectorBytes / PART_BYTES,
      PART_BYTES / NUMBER_BYTES[this.precision],
    ];
    const rounds = (rows: Local[], pick: (rows: Local[], i: number) => Local): Local[] => {
      for (let done = 1; done < rows.length; done *= 2) {
        rows = rows.map((_, i, all) => pick(all, i));
      }
      return rows;
    };
    const zipped = Array.from({ length: parts }, (_, part) =>
      rounds(
        vectors.slice(part * inPart, (part + 1) * inPart),
        (rows, i) =>
          this.#define(i % 2 ? "zipHigh" : "zipLow", [rows[i >> 1], rows[(i >> 1) + inPart / 2]]),
      ));
    const dealt = Array.from(
      { length: inPart },
      (_, column) =>
        rounds(zipped.map((rows) => rows[column]), (rows, i) => {
          const pair = 2 * i % parts;
          return this.#define(2 * i < parts ? "evenParts" : "oddParts", rows.slice(pair, pair + 2));
        }),
    );
    return vectors.map((_, i) => dealt[i % inPart][Math.floor(i / inPart)]);
  }

  load(pointer: Local, offset: number): Local {
    return this.#define("load", [pointer], offset);
  }

  /** Loads one number into every lane. */
  splat(pointer: Local, offset: number): Local {
    return this.#define("splat", [pointer], offset);
  }

  store(pointer: Local, offset: number, value: Local): void {
    this.#do("store", [pointer, value], offset);
  }

  /** Asks for so much memory to be brought into cache, where the machine can. Any address will do. */
  prefetch(pointer: Local, size: number): void {
    const line = CACHE_LINE_BYTES * VECTOR / this.vectorBytes;
    for (let offset = 0; offset < size; offset += line) this.#do("prefetch", [pointer], offset);
  }

  loadBlock(pointer: Local, offset: number): Lanes {
    return [this.load(pointer, offset), this.load(pointer, offset + VECTOR)];
  }

  /** Loads the numbers at `index` and after it into every lane of a block. */
  splatBlock(pointer: Local, index: number): Lanes {
    return [this.splat(pointer, index * this.width), this.splat(pointer, (index + 1) * this.width)];
  }

  storeBlock(pointer: Local, offset: number, [re, im]: Lanes): void {
    this.store(pointer, offset, re);
    this.store(pointer, offset + VECTOR, im);
  }

  /** a b, or a conj(b). */
  product(a: Lanes, b: Lanes, conjugate = false): Lanes {
    const [first, second] = conjugate ? [this.add, this.sub] : [this.sub, this.add];
    return [
      first(this.mul(a[0], b[0]), this.mul(a[1], b[1])),
      second(this.mul(a[1], b[0]), this.mul(a[0], b[1])),
    ];
  }

  /** a + b, a − b, and a times a real vector, for blocks. */
  plus = (a: Lanes, b: Lanes): Lanes => [this.add(a[0], b[0]), this.add(a[1], b[1])];
  minus = (a: Lanes, b: Lanes): Lanes => [this.sub(a[0], b[0]), this.sub(a[1], b[1])];
  times = (a: Lanes, real: Local): Lanes => [this.mul(a[0], real), this.mul(a[1], real)];

  /** (a cos − b sin, a sin + b cos), for a `direction` that points to a block (cos, sin). */
  rotate(a: Lanes, b: Lanes, direction: Local): [Lanes, Lanes] {
    const [cos, sin] = this.loadBlock(direction, 0);
    return [
      this.minus(this.times(a, cos), this.times(b, sin)),
      this.plus(this.times(a, sin), this.times(b, cos)),
    ];
  }

  integer = (value: number): Local => this.#define("integer", [], value);

  /** The address of the row of a table that entry `i` of a list of 32-bit integers names. */
  row(table: Local, rowSize: number, list: Local, i: number): Local {
    const index = this.#define(
      "index",
      [list],
      i * Uint32Array.BYTES_PER_ELEMENT * VECTOR / this.vectorBytes,
    );
    return this.offset(table, { local: this.#define("times", [index], rowSize) });
  }

  /** `pointer` plus a constant, or plus another local. */
  offset(pointer: Local, by: number | { local: Local }, into?: Local): Local {
    return typeof by === "number"
      ? this.#define("integer", [pointer], by, into)
      : this.#define("integer", [pointer, by.local], 0, into);
  }

  /** Runs `body` `count` times, at least once, and moves each pointer by its step after each. */
  repeat(count: Local, steps: [Local, number | { local: Local }][], body: () => void): void {
    const left = this.offset(count, 0);
    this.#do("loop", []);
    body();
    for (const [pointer, step] of steps) this.offset(pointer, step, pointer);
    this.#do("end", [left]);
  }
}
