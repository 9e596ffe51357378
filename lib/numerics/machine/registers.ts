/** Linear-scan register allocation (Poletto and Sarkar, ACM Trans. Program. Lang. Syst. 21, 895). */
import type { Assembler, Local } from "./assembler.ts";

/** The first and last instruction that need each local. Locals are numbered by their first. */
function lifetimes(
  { instructions, isInteger, arity }: Assembler,
): { first: number[]; last: number[] } {
  const [first, last] = [isInteger.map(() => -1), isInteger.map(() => -1)];
  const loops: number[] = [];
  let defined = arity;
  instructions.forEach(({ op, operands, result }, at) => {
    for (const local of operands) last[local] = at;
    if (result !== undefined) last[result] = at;
    if (result !== undefined && result >= defined) [first[result], defined] = [at, result + 1];
    if (op === "loop") loops.push(at);
    if (op !== "end") return;
    // What a loop takes from before it must last through every turn.
    const start = loops.pop()!;
    for (let local = 0; local < defined && first[local] < start; local++) {
      if (last[local] > start) last[local] = at;
    }
  });
  return { first, last };
}

/** Each local's register, or undefined where it lives on the stack. */
export function allocateRegisters(
  code: Assembler,
  registers: Record<"integer" | "vector", number[]>,
): (number | undefined)[] {
  const { first, last } = lifetimes(code);
  const homes: (number | undefined)[] = [];
  const [integers, vectors] = [registers.integer, registers.vector]
    .map((names) => ({ names, holders: [] as (Local | undefined)[] }));
  code.isInteger.forEach((isInteger, local) => {
    const { names, holders } = isInteger ? integers : vectors;
    const ends = names.map((_, i) => holders[i] === undefined ? -1 : last[holders[i]!]);
    let chosen = ends.findIndex((end) => end <= first[local]);
    if (chosen < 0) {
      // With none free, the local that is needed longest goes to the stack.
      chosen = ends.indexOf(Math.max(...ends));
      if (ends[chosen] <= last[local]) return;
      homes[holders[chosen]!] = undefined;
    }
    [holders[chosen], homes[local]] = [local, names[chosen]];
  });
  return homes;
}
