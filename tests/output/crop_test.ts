import assert from "node:assert/strict";
import * as fc from "fast-check";
import { cropLine, cropPolygon, cropToDisc, isInside } from "../../lib/output/draw/crop.ts";

const BOX = { x: 0, y: 0, width: 10, height: 10 };
const rounded = (points) => points.map((point) => point.map((one) => Math.round(one) + 0));
const area = (corners) =>
  corners.reduce((sum, [x, y], i) => sum + corners.at(i - 1)[0] * y - x * corners.at(i - 1)[1], 0);

Deno.test("a line that leaves the box and returns is cut at its edges", () => {
  assert.deepEqual(
    cropLine(BOX, [[1, 8], [3, 12], [5, 8], [15, 8], [15, 2], [-5, 2]]).map(rounded),
    [[[1, 8], [2, 10]], [[4, 10], [5, 8], [10, 8]], [[10, 2], [0, 2]]],
  );
  assert.deepEqual(cropLine(BOX, [[-5, 4], [4, -5]]), []);
  assert.deepEqual(cropLine(BOX, [[0, 10], [10, 10]]), [[[0, 10], [10, 10]]]);
});

Deno.test("a polygon's parts in the boxes of a tiling add up to it", () => {
  const place = fc.integer({ min: -10, max: 20 });
  fc.assert(
    fc.property(fc.array(fc.tuple(place, place), { minLength: 3 }), (corners) => {
      let sum = 0;
      for (const box of [-10, 0, 10].flatMap((x) => [-10, 0, 10].map((y) => ({ ...BOX, x, y })))) {
        const part = cropPolygon(box, corners);
        assert.ok(rounded(part).every((point) => isInside(box, point)));
        sum += area(part);
      }
      assert.ok(Math.abs(sum - area(corners)) < 1e-2);
    }),
    { seed: 1 },
  );
});

Deno.test("an image's corners are painted over only within its own panel", () => {
  const disc = { cx: 5, cy: 5, r: 5 };
  assert.match(cropToDisc("<image/>", BOX, disc, BOX), /^<image\/><path .*evenodd/);
  assert.match(cropToDisc("<image/>", { ...BOX, width: 30 }, disc, BOX), /^<clipPath/);
});
