/**
 * Encodes kernels as x86-64 code, for AVX2 or AVX-512. A kernel finds its call on the tape at RDI,
 * and the start of the memory in RSI. It keeps those, and the driver saves all other registers.
 */
import { type Assembler, type Instruction, type Local, NUMBER_BYTES, VECTOR } from "./assembler.ts";
import { CALL } from "./machine.ts";
import { allocateRegisters } from "./registers.ts";
import {
  type Address,
  type Opcode,
  type Operand,
  RAX,
  RBP,
  RBX,
  RCX,
  RDI,
  RDX,
  RSI,
  RSP,
  X86Encoder,
} from "./x86_encoder.ts";

/** RAX and the first vector register are kept for operands that live on the stack. */
const INTEGER_REGISTERS = [RCX, RDX, RBX, 8, 9, 10, 11, 12, 13, 14, 15];
const SPARE = 0;
/** What the System V convention has a function keep. */
const SAVED = [RBX, 12, 13, 14, 15];

const INTEGER = {
  add: 0x03,
  load32: 0x63,
  times: 0x69,
  immediate: 0x81,
  store: 0x89,
  load: 0x8b,
  set: 0xc7,
};
/** What the register field makes of `INTEGER.immediate`. */
const [ADD, AND, SUBTRACT] = [0, 4, 5];
const PACKED = {
  load: 0x10,
  store: 0x11,
  zipLow: 0x14,
  zipHigh: 0x15,
  xor: 0x57,
  add: 0x58,
  mul: 0x59,
  sub: 0x5c,
  div: 0x5e,
};
/** vperm2f128 and vshuff32x4, with the selectors of the even and the odd parts. */
const PARTS: Record<number, { code: number; evenParts: number; oddParts: number }> = {
  32: { code: 0x06, evenParts: 0x20, oddParts: 0x31 },
  64: { code: 0x23, evenParts: 0x88, oddParts: 0xdd },
};
const BROADCAST = { single: 0x18, double: 0x19 };
/** vcvttsd2si. */
const TO_INTEGER: Opcode = { code: 0x2c, map: 1, prefix: 3, w: 1 };
const [PUSH, POP, LEAVE, RETURN] = [0x50, 0x58, 0xc9, 0xc3];
const [CALL_RAX, VZEROUPPER] = [[0xff, 0xd0], [0xc5, 0xf8, 0x77]];

const WORD = 8;

class KernelWriter {
  readonly #x86: X86Encoder;
  readonly #homes: Operand[];
  /** Where each open loop starts. */
  readonly #loops: number[] = [];
  readonly #isDouble: number;

  constructor(private readonly code: Assembler) {
    const { vectorBytes, precision, isInteger } = code;
    this.#x86 = new X86Encoder(vectorBytes);
    this.#isDouble = Number(precision === "double");
    const vector = Array.from({ length: vectorBytes / 2 - 1 }, (_, i) => i + 1);
    const registers = allocateRegisters(code, { integer: INTEGER_REGISTERS, vector });
    // The stack's first slot is for making constants.
    let slots = 1;
    this.#homes = isInteger
      .map((_, local) => registers[local] ?? { base: RSP, offset: vectorBytes * slots++ });
    this.#x86.bytes.push(PUSH + RBP);
    this.#x86.integer(INTEGER.load, RBP, RSP);
    this.#immediate(SUBTRACT, RSP, vectorBytes * slots);
    this.#immediate(AND, RSP, -vectorBytes);
  }

  write(): number[] {
    const x86 = this.#x86;
    for (let local = 0; local < this.code.arity; local++) {
      x86.vex(TO_INTEGER, RAX, 0, { base: RDI, offset: WORD * (local + 1) }, false);
      x86.integer(INTEGER.store, RAX, this.#homes[local]);
    }
    for (const instruction of this.code.instructions) this.#instruction(instruction);
    x86.bytes.push(LEAVE, RETURN);
    return x86.bytes;
  }

  #instruction({ op, operands, value, result }: Instruction): void {
    const [x86, to] = [this.#x86, this.#homes[result ?? 0]];
    if (op === "loop") return void this.#loops.push(x86.bytes.length);
    if (op === "integer") return this.#sum(operands, value, to);
    if (op === "prefetch") return x86.prefetch(this.#address(operands[0], value));
    if (op === "index") {
      x86.integer(INTEGER.load32, RAX, this.#address(operands[0], value));
      return x86.integer(INTEGER.store, RAX, to);
    }
    if (op === "times") {
      x86.integer(INTEGER.times, RAX, this.#homes[operands[0]]);
      x86.int32(value);
      return x86.integer(INTEGER.store, RAX, to);
    }
    if (op === "end") {
      this.#immediate(SUBTRACT, this.#homes[operands[0]], 1);
      return x86.repeatFrom(this.#loops.pop()!);
    }
    if (op === "store") {
      const source = this.#inRegister(operands[1]);
      return x86.vector(this.#packed("store"), source, 0, this.#address(operands[0], value));
    }
    const target = typeof to === "number" ? to : SPARE;
    const [a, b] = operands;
    if (op === "constant") this.#constant(value, target);
    else if (op === "load") x86.vector(this.#packed("load"), target, 0, this.#address(a, value));
    else if (op === "splat") this.#broadcast(this.#address(a, value), target);
    else if (op === "copy") x86.vector(this.#packed("load"), target, 0, this.#homes[a]);
    else if (op === "neg") {
      this.#constant(-0, SPARE);
      x86.vector(this.#packed("xor"), target, SPARE, this.#homes[a]);
    } else if (op === "evenParts" || op === "oddParts") {
      const parts = PARTS[this.code.vectorBytes];
      const opcode: Opcode = { code: parts.code, map: 3, prefix: 1, w: 0 };
      x86.vector(opcode, target, this.#inRegister(a), this.#homes[b]);
      x86.bytes.push(parts[op]);
    } else {
      // Only the second operand can be in memory.
      const swaps = (op === "add" || op === "mul") && typeof this.#homes[a] !== "number";
      x86.vector(
        this.#packed(op),
        target,
        this.#inRegister(swaps ? b : a),
        this.#homes[swaps ? a : b],
      );
    }
    if (target === SPARE) x86.vector(this.#packed("store"), SPARE, 0, to);
  }

  #packed(name: keyof typeof PACKED): Opcode {
    return { code: PACKED[name], map: 1, prefix: this.#isDouble, w: this.#isDouble };
  }

  #immediate(operation: number, operand: Operand, value: number): void {
    this.#x86.integer(INTEGER.immediate, operation, operand);
    this.#x86.int32(value);
  }

  #sum(terms: Local[], value: number, to: Operand): void {
    const [x86, [a, b]] = [this.#x86, terms.map((local) => this.#homes[local])];
    const isInPlace = a === to && (b === undefined || typeof to === "number");
    const sum = isInPlace ? to : RAX;
    if (a === undefined) {
      x86.integer(INTEGER.set, 0, RAX);
      x86.int32(value);
    } else {
      if (!isInPlace) x86.integer(INTEGER.load, RAX, a);
      if (b !== undefined) x86.integer(INTEGER.add, sum as number, b);
      if (value !== 0) this.#immediate(ADD, sum, value);
    }
    if (!isInPlace) x86.integer(INTEGER.store, RAX, to);
  }

  #inRegister(vector: Local): number {
    const home = this.#homes[vector];
    if (typeof home === "number") return home;
    this.#x86.vector(this.#packed("load"), SPARE, 0, home);
    return SPARE;
  }

  #address(pointer: Local, offset: number): Address {
    const [home, scale] = [this.#homes[pointer], this.code.vectorBytes / VECTOR];
    if (typeof home !== "number") this.#x86.integer(INTEGER.load, RAX, home);
    return {
      base: RSI,
      index: typeof home === "number" ? home : RAX,
      scale,
      offset: offset * scale,
    };
  }

  #broadcast(from: Address, target: number): void {
    const { precision } = this.code;
    const opcode: Opcode = { code: BROADCAST[precision], map: 2, prefix: 1, w: this.#isDouble };
    this.#x86.vector(opcode, target, 0, from, NUMBER_BYTES[precision]);
  }

  #constant(value: number, target: number): void {
    const x86 = this.#x86;
    if (Object.is(value, 0)) return x86.vector(this.#packed("xor"), target, target, target);
    const numbers = this.#isDouble ? Float64Array.of(value) : Float32Array.of(value, 0);
    // mov rax, a 64-bit immediate.
    x86.bytes.push(0x48, 0xb8, ...new Uint8Array(numbers.buffer));
    x86.integer(INTEGER.store, RAX, { base: RSP, offset: 0 });
    this.#broadcast({ base: RSP, offset: 0 }, target);
  }
}

export const x86Kernel = (code: Assembler): number[] => new KernelWriter(code).write();

/** The function (tape, memory, calls), which makes the calls of a tape. There is at least one. */
export function x86Driver(): number[] {
  const x86 = new X86Encoder(32);
  const stack = (opcode: number, register: number): number =>
    x86.bytes.push(...register < 8 ? [] : [0x41], opcode + (register & 7));
  for (const register of [...SAVED, RDX]) stack(PUSH, register);
  const start = x86.bytes.length;
  x86.vex(TO_INTEGER, RAX, 0, { base: RDI, offset: 0 }, false);
  x86.bytes.push(...CALL_RAX);
  x86.integer(INTEGER.immediate, ADD, RDI);
  x86.int32(WORD * CALL);
  x86.integer(INTEGER.immediate, SUBTRACT, { base: RSP, offset: 0 });
  x86.int32(1);
  x86.repeatFrom(start);
  for (const register of [RDX, ...SAVED.toReversed()]) stack(POP, register);
  x86.bytes.push(...VZEROUPPER, RETURN);
  return x86.bytes;
}
