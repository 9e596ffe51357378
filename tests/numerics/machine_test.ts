/** Kernels give the same bits at every width of vector, and on any number of threads. */
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { fast } from "../../lib/methods/fast/method.ts";
import { assembleFast, solveFast } from "../../lib/methods/fast/fast.ts";
import { rigorous } from "../../lib/methods/rigorous/method.ts";
import { Assembler, BLOCK, VECTOR } from "../../lib/numerics/machine/assembler.ts";
import { machineFor, widestVectorBytes } from "../../lib/numerics/machine/choose_machine.ts";
import { Heap } from "../../lib/numerics/simd/heap.ts";
import { onHeap, onThreads, withHeap } from "../../lib/numerics/simd/lend_heap.ts";
import { roundUp } from "../../lib/numerics/simd/mode_grid.ts";
import { quadratureGrid } from "../../lib/optics/geometry/grid.ts";
import { anchor, findMode } from "../../lib/optics/geometry/lattice.ts";
import { modesFor } from "../../lib/optics/rayleigh/system.ts";
import { generateSurface } from "../../lib/surface/generate.ts";
import { computeMoments, profileOf } from "../../lib/surface/moments.ts";
import { Helper } from "../../lib/numerics/machine/crew.ts";
import { CALL, createMemory } from "../../lib/numerics/machine/machine.ts";

const WIDTHS = [16, 32, 64].filter((bytes) => bytes <= widestVectorBytes());
const PRECISIONS = ["single", "double"];

const PLAIN = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  neg: (a) => -a,
};

Deno.test("random kernels, with more values than registers, compute what plain arithmetic does", () => {
  const heaps = WIDTHS.map((bytes) => new Heap(bytes));
  const step = fc.tuple(fc.constantFrom(...Object.keys(PLAIN)), fc.nat(999), fc.nat(999));
  const steps = fc.array(step, { minLength: 1, maxLength: 120, size: "max" });
  let count = 0;
  fc.assert(
    fc.property(
      steps,
      fc.constantFrom(...PRECISIONS),
      fc.integer({ min: 1, max: 16 }),
      (steps, precision, inputs) => {
        const round = precision === "single" ? Math.fround : (x) => x;
        /** Every value is summed over the turns of a loop, so all are alive throughout. */
        const evaluate = (ops, values) => {
          for (const [op, a, b] of steps) {
            values.push(
              ops[op](values[a % values.length], values[b % values.length]),
            );
          }
          return values;
        };
        const [turns, gap, name] = [3, 300 * VECTOR, `random ${count++}`];
        for (const heap of heaps) {
          heap.scope(() => {
            const lanes = heap.lanes(precision);
            const x = heap.numbers(
              precision,
              Array.from({ length: inputs * 300 * lanes }, (_, i) => Math.sin(i * i + 1)),
            );
            const y = heap.allocate((inputs + 2 + steps.length) * VECTOR);
            heap.kernel(name, precision, (code, x, y, gap, turns) => {
              const pointers = [code.offset(x, 0)];
              while (pointers.length < inputs) {
                pointers.push(code.offset(pointers.at(-1), { local: gap }));
              }
              const sums = Array.from(
                { length: inputs + 2 + steps.length },
                () => code.constant(0),
              );
              const third = code.constant(1 / 3);
              code.repeat(turns, pointers.map((pointer) => [pointer, VECTOR]), () => {
                const loaded = pointers.map((pointer, i) => code.load(pointer, i * 18 * VECTOR));
                evaluate(code, [third, code.splat(x, 5 * code.width), ...loaded])
                  .forEach((value, i) => code.add(sums[i], value, sums[i]));
              });
              sums.forEach((sum, i) => code.store(y, i * VECTOR, sum));
            })(x, y, gap, turns);
            const given = heap.view(precision, x, inputs * 300 * lanes);
            const rounded = Object.fromEntries(
              Object.entries(PLAIN).map(([op, f]) => [op, (a, b) => round(f(a, b))]),
            );
            const expected = Array((inputs + 2 + steps.length) * lanes).fill(0);
            for (let turn = 0; turn < turns; turn++) {
              for (let lane = 0; lane < lanes; lane++) {
                const loaded = Array.from(
                  { length: inputs },
                  (_, i) => given[(318 * i + turn) * lanes + lane],
                );
                evaluate(rounded, [round(1 / 3), given[5], ...loaded])
                  .forEach((value, i) =>
                    expected[i * lanes + lane] = round(expected[i * lanes + lane] + value)
                  );
              }
            }
            assert.deepStrictEqual([...heap.view(precision, y, expected.length)], expected);
          });
        }
      },
    ),
    { seed: 1, numRuns: 40 },
  );
});

Deno.test("a square of vectors is transposed at every width", () => {
  for (const bytes of WIDTHS) {
    for (const precision of PRECISIONS) {
      const heap = new Heap(bytes);
      const n = heap.lanes(precision);
      const x = heap.numbers(precision, [...Array(n * n).keys()]);
      heap.kernel("turn", precision, (code, x) => {
        code.transpose(Array.from({ length: n }, (_, i) => code.load(x, i * VECTOR)))
          .forEach((row, i) => code.store(x, i * VECTOR, row));
      })(x);
      const expected = Array.from({ length: n * n }, (_, i) => i % n * n + Math.floor(i / n));
      assert.deepStrictEqual([...heap.view(precision, x, n * n)], expected);
    }
  }
});

Deno.test("a heap reaches past 4 GiB, refuses what is past its limit, and gives zeros again", () => {
  for (const bytes of WIDTHS) {
    const heap = new Heap(bytes);
    const near = heap.numbers("double", Array(2 * heap.lanes("double")).fill(7));
    for (const isFar of [true, false]) {
      heap.scope(() => {
        // No page of this is touched.
        if (isFar) heap.allocate(5 * 2 ** 30 / heap.unit);
        const far = heap.allocate(BLOCK);
        assert.deepStrictEqual([...heap.view("double", far, 2)], [0, 0]);
        heap.copy(near, far, BLOCK);
        assert.deepStrictEqual([...heap.view("double", far, 2)], [7, 7]);
      });
    }
    assert.throws(() => heap.allocate(2 ** 34 / heap.unit), /limit of 16 GiB/);
  }
});

Deno.test("a helper plays the tapes that it is offered, with kernels that are new to it", async () => {
  for (const bytes of WIDTHS) {
    const memory = createMemory(true);
    const machine = machineFor(memory, bytes);
    const tape = new Float64Array(new SharedArrayBuffer(8 * CALL));
    const [helper, numbers] = [
      new Helper(machine, memory, tape),
      new Float32Array(memory.buffer, 0, 1),
    ];
    for (const value of [3, 4]) {
      tape[0] = machine.compile(`set ${value}`, () => {
        const code = new Assembler("single", bytes, 1);
        code.store(0, 0, code.constant(value));
        return code;
      });
      helper.start(CALL);
      // `finish` would play it here.
      while (numbers[0] !== value) await new Promise((resolve) => setTimeout(resolve, 1));
      helper.finish();
    }
    helper.dismiss();
    assert.strictEqual(numbers[0], 4);
  }
});

Deno.test("two kernels cannot share a name", () => {
  const heap = new Heap(16);
  heap.kernel("one", "single", (code, x) => code.store(x, 0, code.constant(1)));
  assert.throws(
    () => heap.kernel("one", "single", (code, x) => code.store(x, 0, code.constant(2))),
    /Two kernels are named "single one"/,
  );
});

function caseOf({ size, points, substrate, cutoff, layers = [], phi = 37 }) {
  const spectrum = { kind: "gaussian", rms: 0.025, correlation: [0.25, 0.3] };
  const problem = {
    ...{ wavelength: 1, size, cutoff, domain: "circle", transmission: false },
    media: { incident: 1, layers, substrate },
    incidence: { theta: 18, phi },
  };
  const surface = generateSurface({ spectrum, size, points, seed: 1, realization: 0 });
  const moments = computeMoments(surface, quadratureGrid(problem, points));
  return { problem, profile: profileOf(surface, moments), moments };
}

const CASES = {
  "silver, with a ring and a sketch": {
    size: [11, 9],
    points: [141, 115],
    substrate: [-7.5, 0.24],
    cutoff: 3.2,
  },
  "a narrow strip of glass": {
    size: [4.3, 0.9],
    points: [55, 11],
    substrate: [2.64, 0],
    cutoff: 3,
  },
  // Its crossed light is exactly zero, which has a sign.
  "a profile": { size: [6.1, 0], points: [79, 1], substrate: [-7.5, 0.24], cutoff: 3, phi: 0 },
};

/** A NaN in either precision. */
const POISON = 0x7fffa5a5;
const GUARD = 32 * BLOCK;

/** What it does not clear is NaN, and nothing may write to the guard after each allocation. */
class PoisonedHeap extends Heap {
  #guards = [];

  #words(pointer, size) {
    const { buffer, byteOffset, length } = this.view("single", pointer, size * this.unit / 4);
    return new Int32Array(buffer, byteOffset, length);
  }

  allocateUncleared(size) {
    const whole = roundUp(size, VECTOR);
    const pointer = super.allocateUncleared(whole + GUARD);
    this.#words(pointer, whole + GUARD).fill(POISON);
    this.#guards.push(pointer + whole);
    return pointer;
  }

  allocate(size) {
    const pointer = this.allocateUncleared(size);
    this.#words(pointer, roundUp(size, VECTOR)).fill(0);
    return pointer;
  }

  scope(work) {
    const older = this.#guards.length;
    const result = super.scope(work);
    for (const guard of this.#guards.splice(older)) {
      assert.ok(this.#words(guard, GUARD).every((word) => word === POISON), "a guard was written");
    }
    return result;
  }
}

Deno.test("a thin grid gets narrow vectors, on any number of threads", () => {
  const wide = widestVectorBytes();
  for (const [grid, bytes] of [[[9, 6048], 16], [[6048, 1], 16], [[6048, 9], wide]]) {
    const lent = () => withHeap((heap) => heap.vectorBytes, grid);
    assert.deepStrictEqual([lent(), onThreads(2, 2, lent, grid)], [bytes, bytes], `${grid}`);
  }
});

/** Bytes in a vector, and threads. */
const CREWS = [...WIDTHS.slice(1).map((bytes) => [bytes, 1]), [16, 3], [WIDTHS.at(-1), 2], [
  WIDTHS.at(-1),
  5,
]];

for (const [name, recipe] of Object.entries(CASES)) {
  Deno.test(`${name} has the same bits at every width, and on any number of threads`, () => {
    const solve = () => {
      const { problem, profile, moments } = caseOf(recipe);
      const { offset, steps } = anchor(problem);
      const system = { setup: problem, offset, side: "reflected", profile };
      const unknown = 2 * findMode(modesFor(system), steps);
      const results = [fast.configure({}).tolerance, 1e-7].map((tolerance, i) => {
        const operator = assembleFast(system, tolerance);
        return [operator, solveFast(system, operator, [unknown + i], tolerance)];
      });
      const solver = { ...rigorous.configure({}), raisesCutoff: false, levels: [3] };
      return [moments, results, rigorous.solve(problem, solver, profile, {}, { cores: 1 })];
    };
    const expected = onHeap(new Heap(16), solve);
    for (const [bytes, threads] of CREWS) {
      assert.deepStrictEqual(
        onHeap(new PoisonedHeap(bytes, threads), solve),
        expected,
        `${bytes} × ${threads}`,
      );
    }
  });
}
