/** Encodes a kernel of 128-bit vectors as a WebAssembly module. */
import { type Assembler, type Instruction, type Local, VECTOR } from "./assembler.ts";
import { MEMORY_LIMIT, PAGE } from "./machine.ts";

function unsigned(value: number): number[] {
  return value < 128 ? [value] : [value & 127 | 128, ...unsigned(value >>> 7)];
}

function signed(value: number): number[] {
  return value >= -64 && value < 64 ? [value & 127] : [value & 127 | 128, ...signed(value >> 7)];
}

const [I64, F64, V128] = [0x7e, 0x7c, 0x7b];
const [LOOP, END, BRANCH_IF, GET, SET, TEE, VOID] = [0x03, 0x0b, 0x0d, 0x20, 0x21, 0x22, 0x40];
const INTEGER = {
  load32: 0x35,
  constant: 0x42,
  differs: 0x52,
  add: 0x7c,
  mul: 0x7e,
  fromDouble: 0xb0,
};
/** Those of arithmetic are for single precision. Double precision's are `TO_DOUBLE` higher. */
const SIMD = { load: 0, splat: 9, store: 11, constant: 12, shuffle: 13 };
const ARITHMETIC = { neg: 0xe1, add: 0xe4, sub: 0xe5, mul: 0xe6, div: 0xe7 };
const TO_DOUBLE = 12;
const LIMITS = { hasMaximum: 1, shared: 2, wide: 4 };

const list = (items: number[][]): number[] => [...unsigned(items.length), ...items.flat()];
const sized = (bytes: number[]): number[] => unsigned(bytes.length).concat(bytes);
const text = (name: string): number[] => sized([...new TextEncoder().encode(name)]);
const simd = (code: number): number[] => [0xfd, ...unsigned(code)];

/** The parameters are doubles, which JavaScript passes cheaply. The locals come after them. */
function encode(code: Assembler, { op, operands, value, result }: Instruction): number[] {
  if (op === "prefetch") return [];
  const isDouble = code.precision === "double";
  const index = (local: Local): number[] => unsigned(code.arity + local);
  const integer = (n: number): number[] => [INTEGER.constant, ...signed(n)];
  const operation = (): number[] => {
    switch (op) {
      case "copy":
        return [];
      case "constant": {
        const numbers = isDouble ? new Float64Array(2) : new Float32Array(4);
        return [...simd(SIMD.constant), ...new Uint8Array(numbers.fill(value).buffer)];
      }
      case "load":
      case "store":
        return [...simd(SIMD[op]), 0, ...unsigned(value)];
      case "splat":
        return [...simd(SIMD.splat + Number(isDouble)), 0, ...unsigned(value)];
      case "zipLow":
      case "zipHigh": {
        const bytes = Array.from({ length: VECTOR }, (_, byte) => {
          const lane = Math.floor(byte / code.width);
          const half = op === "zipHigh" ? VECTOR / 2 : 0;
          return lane % 2 * VECTOR + half + (lane >> 1) * code.width + byte % code.width;
        });
        return [...simd(SIMD.shuffle), ...bytes];
      }
      case "evenParts":
      case "oddParts":
        throw new Error("A 128-bit vector has one part");
      case "integer":
        return [...integer(value), ...operands.map(() => INTEGER.add)];
      case "index":
        return [INTEGER.load32, 0, ...unsigned(value)];
      case "times":
        return [...integer(value), INTEGER.mul];
      case "loop":
        return [LOOP, VOID];
      case "end": {
        const left = [...integer(-1), INTEGER.add, TEE, ...index(operands[0])];
        return [...left, ...integer(0), INTEGER.differs, BRANCH_IF, 0, END];
      }
      default:
        return simd(ARITHMETIC[op] + (isDouble ? TO_DOUBLE : 0));
    }
  };
  const inputs = operands.flatMap((local) => [GET, ...index(local)]);
  return inputs.concat(operation(), result === undefined ? [] : [SET, ...index(result)]);
}

/** It imports `env.memory`, and exports the kernel as `run`. Profilers show `name`. */
export function wasmModule(code: Assembler, name: string, isShared: boolean): WebAssembly.Module {
  const parameters = Array.from({ length: code.arity }, () => [F64]);
  const body = list(code.isInteger.map((isInteger) => [1, isInteger ? I64 : V128])).concat(
    parameters.flatMap((_, i) => [GET, i, INTEGER.fromDouble, SET, code.arity + i]),
    code.instructions.flatMap((instruction) => encode(code, instruction)),
    END,
  );
  const limits = LIMITS.hasMaximum | LIMITS.wide | (isShared ? LIMITS.shared : 0);
  const sections: [number, number[]][] = [
    [1, [0x60, ...list(parameters), 0]],
    [2, [...text("env"), ...text("memory"), 2, limits, 0, ...unsigned(MEMORY_LIMIT / PAGE)]],
    [3, [0]],
    [7, [...text("run"), 0, 0]],
    [10, sized(body)],
  ];
  const bytes = sections.flatMap(([id, entry]) => [id].concat(sized(list([entry]))));
  const names = [0, ...sized([...text("name"), 1, ...sized(list([[0, ...text(name)]]))])];
  return new WebAssembly.Module(
    Uint8Array.from([0, 97, 115, 109, 1, 0, 0, 0].concat(bytes, names)),
  );
}
