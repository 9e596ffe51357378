import assert from "node:assert/strict";
import * as fc from "fast-check";
import { channelNames, depolarizationIndex } from "../../lib/statistics/polarization.ts";
import { intensities, MUELLER } from "../../lib/statistics/polarization.ts";

const number = fc.integer({ min: -1000, max: 1000 }).map((n) => n / 1000);
const numbers = (length) => fc.array(number, { minLength: length, maxLength: length });

function evaluate(quantities, jones) {
  const out = new Float64Array(quantities.count);
  quantities.write(Float64Array.from(jones), 0, 1, out, 0, 1);
  return [...out];
}

function stokes([pRe, pIm, sRe, sIm]) {
  const [p, s] = [pRe ** 2 + pIm ** 2, sRe ** 2 + sIm ** 2];
  return [p + s, p - s, 2 * (pRe * sRe + pIm * sIm), 2 * (pRe * sIm - pIm * sRe)];
}

const apply = (mueller, vector) =>
  [0, 1, 2, 3].map((row) => vector.reduce((sum, part, i) => sum + mueller[4 * row + i] * part, 0));

Deno.test("a Mueller matrix does to Stokes vectors what its Jones matrix does to fields", () => {
  fc.assert(
    fc.property(numbers(8), numbers(4), (j, e) => {
      const field = [0, 2].flatMap((to) => [
        j[to] * e[0] - j[to + 1] * e[1] + j[to + 4] * e[2] - j[to + 5] * e[3],
        j[to] * e[1] + j[to + 1] * e[0] + j[to + 4] * e[3] + j[to + 5] * e[2],
      ]);
      const found = apply(evaluate(MUELLER, j), stokes(e));
      stokes(field).forEach((part, i) => assert.ok(Math.abs(part - found[i]) < 1e-12));
    }),
    { seed: 1 },
  );
});

Deno.test("each incident polarization has the intensities that the Mueller matrix gives it", () => {
  const extra = ["left", "right", 30, 30];
  const incident = {
    p: [1, 1, 0, 0],
    s: [1, -1, 0, 0],
    unpolarized: [1, 0, 0, 0],
    left: [1, 0, 0, 1],
    right: [1, 0, 0, -1],
    linear_30: [1, 0.5, Math.sqrt(3) / 2, 0],
  };
  const names = channelNames(extra);
  assert.equal(names.length, 18);
  fc.assert(
    fc.property(numbers(8), (jones) => {
      evaluate(intensities(extra), jones).forEach((found, i) => {
        const [from, to] = names[i].split("_to_");
        const [s0, s1] = apply(evaluate(MUELLER, jones), incident[from]);
        assert.ok(Math.abs(found - { p: (s0 + s1) / 2, s: (s0 - s1) / 2, all: s0 }[to]) < 1e-12);
      });
    }),
    { seed: 2 },
  );
});

Deno.test("the depolarization index is 1 for one Jones matrix and 0 for an ideal depolarizer", () => {
  const pure = evaluate(MUELLER, [0.3, -0.1, 0.7, 0.2, -0.4, 0.5, 0.1, 0.9]);
  assert.ok(Math.abs(depolarizationIndex(pure) - 1) < 1e-12);
  assert.equal(depolarizationIndex([2, ...Array(15).fill(0)]), 0);
  assert.ok(Number.isNaN(depolarizationIndex(Array(16).fill(0))));
});
