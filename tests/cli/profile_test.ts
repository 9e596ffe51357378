import assert from "node:assert/strict";
import { assertClose } from "../formats/checks.ts";
import { stylus } from "../formats/maps/writers.ts";
import { lineAcross } from "../scan/scans.ts";
import { Project } from "../study/project.ts";
import { GAUSSIAN, rms, TABLE } from "./gaussian_profile.ts";

Deno.test("inspect and init take a profile and its spectrum", async () => {
  using project = new Project(undefined, {
    "line.csv": stylus(lineAcross(GAUSSIAN, 0)),
    "psd.csv": TABLE,
  });
  const line = await project.json("inspect", "line.csv", "--wavelength=633nm");
  assert.deepEqual([line.points, line.size, line.gentle], [[2000, 1], [2e-4, null], true]);
  const { heights } = lineAcross(GAUSSIAN, 0);
  const along = Math.hypot(...heights.slice(1).map((z, i) => z - heights[i])) / Math.sqrt(1999) /
    1e-7;
  assertClose(line.slope, Math.SQRT2 * along, 1e-3);
  assertClose(line.band.slope, line.slope, 0.1);
  assert.ok(line.spectrum.usable_band[0] < 5e5 && line.spectrum.isotropy_assumed);
  assertClose((await project.json("inspect", "psd.csv")).rms, rms, 0.005);
  for (const [file, key] of [["line.csv", /use: spectrum/], ["psd.csv", /table: psd.csv/]]) {
    const { code, stderr } = await project.command("init", "--surface", file, "--force");
    assert.equal(code, 0, stderr);
    assert.match(stderr, /assumed isotropic/);
    assert.match(project.read("pipeline.yaml"), key);
  }
});

Deno.test("a flag for heights settles that a file is a map, whatever its headings", async () => {
  using project = new Project(undefined, { f: "wavelength,n,k\n1,5,2\n4,3,9\n2,8,6\n" });
  assert.deepEqual((await project.json("inspect", "f", "--height-unit=nm")).points, [3, 3]);
});
