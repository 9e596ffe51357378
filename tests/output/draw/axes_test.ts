import assert from "node:assert/strict";
import * as fc from "fast-check";
import { axisTicks, fitRange, minorTicks } from "../../../lib/output/draw/axes.ts";
import { contour } from "../../../lib/output/draw/contour.ts";
import { onOneScale } from "../../../lib/output/draw/layout.ts";
import { drawMarks } from "../../../lib/output/draw/marks.ts";

const decades = (low, high) => Math.log10(high / low);

Deno.test("a logarithmic range holds its values, has two numbers and no empty decade", () => {
  const powers = fc.array(fc.integer({ min: -2000, max: 2000 }), { minLength: 1 });
  fc.assert(
    fc.property(powers, (some) => {
      const values = some.map((power) => 10 ** (power / 100));
      const range = fitRange([0, NaN, -1, ...values], true, 10);
      const top = Math.max(...values);
      const held = values.filter((value) => value >= range[0]);
      assert.ok(top < range[1] && decades(top, range[1]) < 0.4);
      assert.ok(decades(range[0], Math.min(...held)) < 0.4);
      assert.ok(values.every((value) => held.includes(value) || decades(value, top) > 9.99));
      const labels = axisTicks({ range, log: true }, 3).ticks.map(({ label }) => label);
      assert.ok(new Set(labels).size >= 2);
    }),
    { seed: 1 },
  );
});

Deno.test("a logarithmic axis has as many minor ticks as it has room for", () => {
  const ticks = (length) =>
    minorTicks({ range: [0.8, 25], log: true }, length).map((at) => +at.toFixed(6));
  assert.deepEqual(ticks(300), [0.8, 0.9, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 20]);
  assert.deepEqual(ticks(20), [1, 2, 5, 10, 20]);
  assert.deepEqual(minorTicks({ range: [1, 100] }, 300), []);
});

Deno.test("panels share a scale, but for one too faint to read on it", () => {
  const shared = onOneScale([1, 0.4, 0.01].map((top) => ({ y: { range: [0, top] } })));
  assert.deepEqual(shared.panels.map(({ y }) => y.range[1]), [1, 1, 0.01]);
  assert.match(shared.note, /scales of their own/);
  assert.equal(onOneScale(shared.panels.slice(0, 2)).note, "");
});

Deno.test("a mark's name keeps clear of curves, and inside the chart", () => {
  const box = { x: 0, y: 0, width: 300, height: 200 };
  const place = (at, curves) =>
    drawMarks(box, [{ at, label: "specular", side: "left" }], curves)
      .match(/<text x="(.*?)" y="(.*?)"/).slice(1).map(Number);
  assert.ok(place(100, [])[0] < 100 && place(100, [])[1] < 10);
  assert.ok(place(100, [[[0, 30], [300, 30]]])[1] > 30);
  assert.ok(place(100, [[[92, 0], [93, 200]]])[0] > 100);
  assert.ok(place(4, [])[0] > 4);
});

Deno.test("the contour of a cone is a circle", () => {
  const values = Array.from(
    { length: 40 * 30 },
    (_, at) => Math.hypot(at % 40 + 0.5 - 15, Math.floor(at / 40) + 0.5 - 12) - 9,
  );
  const d = contour({ x: 0, y: 0, width: 40, height: 30 }, { columns: 40, rows: 30, values });
  const pieces = d.split("M").slice(1).map((piece) => piece.split(/[L ]/).map(Number));
  for (const [x, y] of pieces) assert.ok(Math.abs(Math.hypot(x - 15, y - 18) - 9) < 0.03);
  const length = pieces.reduce((sum, [a, b, c, e]) => sum + Math.hypot(c - a, e - b), 0);
  assert.ok(Math.abs(length / (18 * Math.PI) - 1) < 0.01);
});
