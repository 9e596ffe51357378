/** The few x86-64 instruction formats that kernels need: Intel's manual, volume 2, chapter 2. */

export const [RAX, RCX, RDX, RBX, RSP, RBP, RSI, RDI] = [0, 1, 2, 3, 4, 5, 6, 7];

/** base + index · scale + offset. */
export interface Address {
  base: number;
  index?: number;
  scale?: number;
  offset: number;
}

/** A register's number, or a place in memory. */
export type Operand = number | Address;

/** A vector instruction: its opcode map (0F, 0F38 or 0F3A), its implied prefix, and its W bit. */
export interface Opcode {
  code: number;
  map: 1 | 2 | 3;
  prefix: number;
  w: number;
}

/** As an index register, this one means none. */
const NO_INDEX = RSP;
/** A register field that says that a SIB byte follows. */
const HAS_SIB = 4;

const bit = (value: number, position: number): number => value >> position & 1;

export class X86Encoder {
  readonly bytes: number[] = [];

  /** Vectors of 32 bytes take the VEX format, and those of 64 EVEX. */
  constructor(private readonly vectorBytes: number) {}

  int32(value: number): void {
    this.bytes.push(value & 255, value >> 8 & 255, value >> 16 & 255, value >> 24 & 255);
  }

  /** The R, X and B bits, which extend the registers' numbers. */
  #extensions(register: number, operand: Operand): number {
    const [x, b] = typeof operand === "number"
      ? [bit(operand, 4), bit(operand, 3)]
      : [bit(operand.index ?? NO_INDEX, 3), bit(operand.base, 3)];
    return bit(register, 3) << 2 | x << 1 | b;
  }

  /** ModR/M, SIB and the displacement, whose short form counts `unit` bytes. */
  #operands(register: number, operand: Operand, unit: number): void {
    const field = (register & 7) << 3;
    if (typeof operand === "number") return void this.bytes.push(0xc0 | field | operand & 7);
    const { base, index = NO_INDEX, scale = 1, offset } = operand;
    const short = offset / unit;
    const isShort = Number.isInteger(short) && short >= -128 && short < 128;
    this.bytes.push((isShort ? 0x40 : 0x80) | field | HAS_SIB);
    this.bytes.push((31 - Math.clz32(scale)) << 6 | (index & 7) << 3 | base & 7);
    if (isShort) this.bytes.push(short & 255);
    else this.int32(offset);
  }

  /** An instruction on 64-bit integers. */
  integer(code: number, register: number, operand: Operand): void {
    this.bytes.push(0x48 | this.#extensions(register, operand), code);
    this.#operands(register, operand, 1);
  }

  /** prefetcht0. */
  prefetch(address: Address): void {
    this.bytes.push(0x40 | this.#extensions(0, address), 0x0f, 0x18);
    this.#operands(1, address, 1);
  }

  /** The VEX format, at 256 bits or, for a scalar, with that bit clear. */
  vex(opcode: Opcode, register: number, second: number, operand: Operand, isVector = true): void {
    const { code, map, prefix, w } = opcode;
    this.bytes.push(0xc4, (~this.#extensions(register, operand) & 7) << 5 | map);
    this.bytes.push(w << 7 | (~second & 15) << 3 | Number(isVector) << 2 | prefix, code);
    this.#operands(register, operand, 1);
  }

  /** An instruction on whole vectors, which reads or writes `unit` bytes of memory. */
  vector(
    opcode: Opcode,
    register: number,
    second: number,
    operand: Operand,
    unit = this.vectorBytes,
  ): void {
    if (this.vectorBytes === 32) return this.vex({ ...opcode, w: 0 }, register, second, operand);
    const { code, map, prefix, w } = opcode;
    const extensions = this.#extensions(register, operand) << 1 | bit(register, 4);
    this.bytes.push(0x62, (~extensions & 15) << 4 | map, w << 7 | (~second & 15) << 3 | 4 | prefix);
    this.bytes.push(0x40 | (1 - bit(second, 4)) << 3, code);
    this.#operands(register, operand, unit);
  }

  /** Jumps back to `target` unless the last result was zero. */
  repeatFrom(target: number): void {
    this.bytes.push(0x0f, 0x85);
    this.int32(target - (this.bytes.length + 4));
  }
}
