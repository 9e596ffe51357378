import assert from "node:assert/strict";
import seedrandom from "seedrandom";
import { between, integrate } from "../../lib/numerics/quadrature.ts";

const goal = (count, tolerance, most = 200) => ({
  count,
  allowed: (values, out) => out.set(values.map((value) => tolerance * Math.abs(value))),
  mayHalve: (halvings) => halvings < most,
});

Deno.test("one panel is exact up to degree 22, and sees no error up to degree 13", () => {
  const powers = (x) => Float64Array.from({ length: 23 }, (_, n) => x ** n);
  const { value, error } = integrate(powers, [{ at: 0 }, { at: 1 }], goal(23, 0, 0));
  value.forEach((one, n) => assert.ok(Math.abs(one * (n + 1) - 1) < 1e-14, `degree ${n}`));
  assert.ok(error.slice(0, 14).every((one) => one < 1e-15) && error[20] > 1e-7);
});

Deno.test("a root at a break needs no halving", () => {
  const ends = [{ at: 1, root: true }, { at: 5 }];
  const { value } = integrate((x) => Float64Array.of(1 / Math.sqrt(x - 1)), ends, goal(1, 0, 0));
  assert.ok(Math.abs(value[0] - 4) < 1e-10);
});

Deno.test("random peaks are integrated within the stated error, however faint one is", () => {
  const random = seedrandom("peaks");
  for (let trial = 0; trial < 50; trial++) {
    const peaks = [1, 1e-20].map((height) => ({
      height,
      at: random(),
      width: 10 ** (-5 * random()),
    }));
    const { value, error } = integrate(
      (x) =>
        Float64Array.from(
          peaks,
          ({ height, at, width }) => height * width / (width ** 2 + (x - at) ** 2),
        ),
      [{ at: 0 }, { at: 1 }],
      goal(2, 1e-6),
    );
    peaks.forEach(({ height, at, width }, i) => {
      const exact = height * (Math.atan((1 - at) / width) + Math.atan(at / width));
      assert.ok(
        error[i] <= 1e-6 * value[i] && Math.abs(value[i] - exact) <= error[i] + 1e-11 * exact,
      );
    });
  }
});

Deno.test("breaks are sorted, kept within the ends and merged", () => {
  const breaks = [{ at: 3 }, { at: 0.5 }, { at: 0.2 }, { at: 0.5, root: true }, { at: NaN }];
  assert.deepEqual(between({ at: 0 }, { at: 1 }, breaks), [{ at: 0 }, { at: 0.2 }, {
    at: 0.5,
    root: true,
  }, { at: 1 }]);
});
