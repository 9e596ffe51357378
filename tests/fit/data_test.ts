import assert from "node:assert/strict";
import { prepareData } from "../../lib/fit/data/prepare_data.ts";
import { formatFred } from "../../lib/formats/bsdf/fred.ts";
import { readScatter } from "../../lib/formats/scatter/read_scatter.ts";

const STUDY = {
  wavelength: 633e-9,
  theta: 20,
  phi: 45,
  index: (_, inAir) => inAir ? 1 : 1.5,
};
const prepare = (text, options) =>
  prepareData(readScatter(new TextEncoder().encode(text), "m.csv"), STUDY, options);
const said = ({ warnings }) => warnings.join("\n");

Deno.test("a signed angle lies in the study's plane of incidence", () => {
  const { beams: [{ detectors }], values } = prepare("theta,ss\n30,1\n-30,2\n");
  assert.deepEqual(detectors.map(({ theta, phi }) => [theta, phi]), [[30, 225], [30, 45]]);
  assert.deepEqual(values.map(({ distance }) => Math.round(distance)), [50, 10]);
});

Deno.test("the order of the rows does not matter", () => {
  const rows = ["10,30,1", "40,30,2", "10,-5,3", "40,0,4"];
  const [a, b] = [rows, rows.toReversed()].map((some) =>
    prepare(["theta0,theta,ss", ...some].join("\n"))
  );
  assert.deepEqual(a.beams, b.beams);
  assert.deepEqual(a.values.map(({ value }) => value), b.values.map(({ value }) => value));
});

Deno.test("values in the beam, at the horizon, or with no logarithm are left out, and told of", () => {
  const text = "theta,aperture,ss\n20,0,9\n21,2,9\n22.5,0,1\n90,0,1\n40,0,0\n50,0,-1\n60,0,1\n";
  const data = prepare(text);
  assert.deepEqual(data.values.map(({ line }) => line), [4, 8]);
  for (const words of [/beam \(2, from line 2/, /horizon \(line 5/, /negative.*\(2, from line 6/]) {
    assert.match(said(data), words);
  }
  assert.deepEqual(prepare(text, { beam: 3 }).values.map(({ line }) => line), [8]);
});

Deno.test("a negative value with an error is kept, and a missing error is the others' median", () => {
  const data = prepare("theta,ss,stderr\n30,-1,1\n40,1,0.1\n50,1,0.2\n60,2,\n");
  assert.deepEqual(
    data.values.map(({ error }) => error),
    [{ absolute: 1 }, { absolute: 0.1 }, { absolute: 0.2 }, { relative: 0.2 }],
  );
  assert.match(said(data), /median, 20%/);
  assert.match(said(prepare("theta,ss\n30,1\n")), /5% of each value is assumed/);
});

Deno.test("a column that is the mean of others is not counted again", () => {
  const channels = (last) =>
    prepare(`theta,p_to_all,s_to_all,unpolarized_to_all\n30,1,3,${last}\n`).values.length;
  assert.deepEqual([channels(2), channels(2.1)], [2, 3]);
});

Deno.test("a wavelength with no unit takes the one that puts it near the study's", () => {
  for (const typed of ["532", "0.532", "5.32e-7"]) {
    assert.equal(prepare(`theta,wavelength,ss\n30,${typed},1\n`).beams[0].wavelength, 532e-9);
  }
  assert.throws(() => prepare("theta,wavelength,ss\n30,10.6,1\n"), /need a unit/);
});

Deno.test("angles of the other sign are noticed", () => {
  assert.match(said(prepare("theta,ss\n-22,1\n22,0.01\n")), /brighter around backscattering/);
  assert.doesNotMatch(said(prepare("theta,ss\n22,1\n-22,0.01\n")), /backscattering/);
});

Deno.test("a ray tracer's transmitted beam is the refracted one", () => {
  const rows = [{ polar: 30, azimuth: 0, value: 9 }, { polar: 40, azimuth: 0, value: 1 }];
  const { beams: [beam], values } = prepare(formatFred([{ polar: 30, azimuth: 0, rows }]), {
    side: "transmitted",
  });
  assert.ok(Math.abs(beam.theta - 48.5904) < 1e-4);
  assert.deepEqual([beam.detectors.length, beam.detectors[0].phi, values[0].value], [1, 45, 1]);
});

Deno.test("a long table of a ray tracer is thinned evenly, and that is told", () => {
  const rows = Array.from({ length: 20_000 }, (_, i) => (
    { polar: 1 + Math.floor(i / 4) / 100, azimuth: 10 + 50 * (i % 4), value: 1 }
  ));
  const data = prepare(formatFred([{ polar: 10, azimuth: 0, rows }]));
  assert.match(said(data), /of its 20000 values are used/);
  const cuts = Map.groupBy(data.beams[0].detectors, ({ phi }) => phi);
  assert.equal(cuts.size, 4);
  for (const { length } of cuts.values()) assert.ok(Math.abs(length - 2500) < 25, `${length}`);
});

Deno.test("light that may have been transmitted is not taken as reflected in silence", () => {
  const of = (text, options) =>
    said(prepareData(
      readScatter(new TextEncoder().encode(text), "m.csv"),
      { ...STUDY, transmits: true },
      options,
    ));
  assert.match(of("theta,ss\n30,1\n"), /taken as reflected/);
  assert.doesNotMatch(of("theta,ss\n30,1\n", { side: "reflected" }), /taken as reflected/);
  assert.doesNotMatch(of("theta,BRDF ss\n30,1\n"), /taken as reflected/);
});
