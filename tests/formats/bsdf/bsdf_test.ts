import assert from "node:assert/strict";
import * as fc from "fast-check";
import { formatFred, parseFred } from "../../../lib/formats/bsdf/fred.ts";
import { isBsdfFile, readBsdf } from "../../../lib/formats/bsdf/read_bsdf.ts";
import { Rows } from "../../../lib/formats/bsdf/rows.ts";
import { formatZemax, parseZemax } from "../../../lib/formats/bsdf/zemax.ts";
import { assertClose, assertRefuses, damage, damages, readOrRefuse, SAVED } from "../checks.ts";
import { utf8 } from "../maps/writers.ts";

const ZEMAX = `# A made-up table
Source  Measured
Symmetry  PlaneSymmetrical
SpectralContent  Monochrome
ScatterType  BRDF
SampleRotation  1
0
AngleOfIncidence  2
0  60
ScatterAzimuth  3
0  90  180
ScatterRadial  3
0  22.5  90

Monochrome
DataBegin
TIS  0.25
1.0e+00  2.1e-01  0.0e+00
1.0e+00  2.2e-01  0.0e+00
1.0e+00  2.3e-01  0.0e+00
TIS  0.5
2.0e+00  3.1e-01  4.1e-02
2.0e+00  3.2e-01  0.0e+00
2.0e+00  3.3e-01  0.0e+00
DataEnd
`;

const FRED = `type bsdf_data
format angles=deg bsdf=value scale=1
10  0
0  0  1.5e-02
12.5  0  2.5e-02
12.5  90  3.5e-02
12.5  180  4.5e-02
60  0
-30  0  5.5e-02
45  270  6.5e-02
`;

const read = (text) => readBsdf(utf8(text), "f");
const plain = ({ blocks }) =>
  blocks.map(({ samples }) => samples.map(({ theta, phi, value }) => [theta, phi, value]));
const withoutLines = (value) =>
  JSON.parse(JSON.stringify(value, (key, one) => /^lines?$/.test(key) ? undefined : one));

Deno.test("Zemax's azimuth 0 points toward the normal, and its radial angle is a true one", () => {
  const table = read(ZEMAX);
  assert.deepEqual([table.format, table.side], ["zemax", "reflected"]);
  assert.deepEqual(table.blocks.map(({ specular, tis }) => [specular, tis]), [[0, 0.25], [
    60,
    0.5,
  ]]);
  const [normal, oblique] = plain(table);
  assert.deepEqual(normal, [[0, 0, 1], [22.5, 180, 0.21], [22.5, 90, 0.22], [22.5, 0, 0.23]]);
  // A right spherical triangle, with legs of 60° and 22.5°.
  const [t, r] = [Math.PI / 3, Math.PI / 8];
  const aside = [Math.acos(Math.cos(t) * Math.cos(r)), Math.atan(Math.tan(r) / Math.sin(t))];
  assertClose(oblique.flat(), [
    ...[60, 0, 2, 37.5, 0, 0.31],
    ...[...aside.map((angle) => angle * 180 / Math.PI), 0.32],
    ...[82.5, 0, 0.33, 30, 180, 0.041],
  ], 1e-10);
});

Deno.test("FRED's directions are taken from the specular side, with in-plane signs", () => {
  assert.deepEqual(plain(read(FRED))[1], [[30, 180, 0.055], [45, -90, 0.065]]);
  const turned = read(FRED.replace("60  0", "60  180"));
  assert.deepEqual(plain(turned)[1], [[30, 0, 0.055], [45, 90, 0.065]]);
  assert.deepEqual(plain(read(FRED.replace("60  0", "-60  0"))), plain(turned));
  assert.ok(isBsdfFile(utf8(FRED), "f") && isBsdfFile(utf8(ZEMAX), "f"));
  assert.ok(!isBsdfFile(utf8("theta,brdf\n10,0.1\n"), "f"));
});

Deno.test("tables read the same however they were saved", () => {
  const cells = (mark, point = ".") => (text) =>
    utf8(text.replaceAll(".", point).replaceAll("  ", mark));
  const ways = {
    ...SAVED,
    tabs: cells("\t"),
    commas: cells(","),
    "commas and spaces": cells(", "),
    "decimal commas": cells("\t", ","),
    semicolons: cells(";", ","),
    "padded cells": (text) => cells(",")(text.replaceAll("\n", ",,\n")),
    "a title and a footer": (text) => utf8(`Sample 7\n2024 03\n${text}End of data\n`),
    comments: (text) => utf8(text.replaceAll("\n", " # checked\n#1,5\n")),
  };
  for (const text of [ZEMAX, FRED]) {
    for (const [way, save] of Object.entries(ways)) {
      assert.deepEqual(plain(readBsdf(save(text), "f")), plain(read(text)), way);
    }
  }
});

Deno.test("a faulty table is refused with its line and the cause", () => {
  for (
    const [text, from, to, message] of [
      [ZEMAX, "2.2e-01  ", "", /^f:19: there are 2 values, for 3 ScatterRadial/],
      [ZEMAX, "2.2e-01", "#N/A", /^f:19: a BSDF must be a number: got "#N\/A"/],
      [ZEMAX, "2.2e-01", "2,200", /^f:19: a BSDF must be a number/],
      [ZEMAX, /1.0e.00 +2.2.*\n/, "", /^f:17: this block has 2 lines, for 3/],
      [ZEMAX, /TIS {2}0.5[^D]*/, "", /^f:21: there are 1 blocks, for 1 SampleRotation × 2/],
      [ZEMAX, "0  60", "0  30  60", /^f:8: AngleOfIncidence announces 2 angles, and 3 follow/],
      [ZEMAX, "0  60", "0  95", /^f:9: AngleOfIncidence must be from 0° to 90°/],
      [ZEMAX, "0  60", "60  60", /lists 60 twice/],
      [ZEMAX, "t  Monochrome", "t  XYZ", /only Monochrome/],
      [ZEMAX, "BRDF", "BSDF", /^f:5: ScatterType must be BRDF or BTDF/],
      [ZEMAX, "DataEnd\n", `DataEnd\n${ZEMAX}`, /^f:32: there are data after DataEnd/],
      [FRED, "=value", "=log", /^f:2: "bsdf=log" is not read/],
      [FRED, "scale=1", "scale=10", /^f:2: "scale=10" is not read/],
      [FRED, "  3.5e-02", "", /^f:6: this line continues the directions around it/],
      [FRED, "  4.5e-02", "", /^f:7: no data follow this specular direction/],
      [FRED, "10  0\n", "", /^f:3: a specular direction must come first/],
      [FRED, "45  270", "145  270", /^f:10: the polar angle must be from −90° to 90°/],
      [FRED, "type", "kind", /neither a Zemax BSDF/],
    ]
  ) assertRefuses(() => read(text.replace(from, to)), message);
});

const angles = (most) =>
  fc.uniqueArray(fc.nat(most * 1e5).map((n) => n / 1e5), { minLength: 1, maxLength: 4 });
const value = fc.tuple(fc.nat(9999999), fc.integer({ min: -30, max: 6 }))
  .map(([digits, power]) => Number(`${digits}e${power}`));
const several = (item, length) => fc.array(item, { minLength: length, maxLength: length });

const zemaxTables = fc.record({
  symmetry: fc.constantFrom("PlaneSymmetrical", "Asymmetrical"),
  scatterType: fc.constantFrom("BRDF", "BTDF"),
  rotations: angles(360),
  incidences: angles(90),
  azimuths: angles(360),
  radials: angles(180),
}).chain((head) => {
  const values = several(several(value, head.radials.length), head.azimuths.length);
  return several(fc.record({ tis: value, values }), head.rotations.length * head.incidences.length)
    .map((blocks) => withoutLines({ ...head, blocks }));
});

const fredTables = fc.tuple(angles(90), angles(90), angles(180)).chain(([speculars, ts, ps]) => {
  const places = [0, ...ts].flatMap((polar) => [0, ...ps].map((azimuth) => ({ polar, azimuth })));
  return several(several(value, places.length), speculars.length).map((values) =>
    speculars.map((polar, i) => (
      { polar, azimuth: 0, rows: places.map((place, j) => ({ ...place, value: values[i][j] })) }
    ))
  );
});

Deno.test("what is written reads back", async () => {
  const settings = { seed: 16, numRuns: 60 };
  const back = (parse, text) => withoutLines(parse(new Rows(utf8(text), "f")));
  await fc.assert(
    fc.property(zemaxTables, fc.string({ unit: "binary" }), (table, comment) => {
      assert.deepEqual(back(parseZemax, formatZemax(table, [`${comment}\nDataEnd`])), table);
    }),
    settings,
  );
  await fc.assert(
    fc.property(fredTables, (table) => assert.deepEqual(back(parseFred, formatFred(table)), table)),
    settings,
  );
});

Deno.test("a table that is cut short is refused, or gives only true values", () => {
  for (let length = 0; length < ZEMAX.trimEnd().length; length++) {
    assertRefuses(() => read(ZEMAX.slice(0, length)), /^f/);
  }
  // FRED's has no end mark. Its first value has no other to be compared with.
  const whole = plain(read(FRED)).flat();
  for (let length = FRED.indexOf("12.5"); length < FRED.length; length++) {
    const got = readOrRefuse(() => plain(read(FRED.slice(0, length))).flat());
    if (got) assert.deepEqual(got, whole.slice(0, got.length));
  }
});

Deno.test("a damaged table is refused, or gives finite values above the horizon", async () => {
  await fc.assert(
    fc.property(fc.constantFrom(ZEMAX, FRED), ...damages(fc), (text, edits, cut) => {
      const table = readOrRefuse(() => readBsdf(damage(utf8(text), edits, cut), "f"));
      for (const [theta, phi, value] of table ? plain(table).flat() : []) {
        assert.ok(theta >= 0 && theta <= 90 && Math.abs(phi) <= 180 && Number.isFinite(value));
      }
    }),
    { seed: 16, numRuns: 1500 },
  );
});
