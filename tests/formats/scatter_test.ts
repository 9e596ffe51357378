import assert from "node:assert/strict";
import * as fc from "fast-check";
import { InputError } from "../../lib/base/input_error.ts";
import { formatFred } from "../../lib/formats/bsdf/fred.ts";
import { formatZemax } from "../../lib/formats/bsdf/zemax.ts";
import { readScatter } from "../../lib/formats/scatter/read_scatter.ts";

const read = (text) => readScatter(new TextEncoder().encode(text), "m.csv");
const brief = (text) =>
  read(text).readings.map(({ theta, channel, value, stderr }) => [theta, channel, value, stderr]);

Deno.test("headings are read as instruments and people write them", () => {
  const expected = [[-10, "s_to_all", 0.5, 0.01], [30.5, "s_to_all", 0.25, 0.02]];
  for (
    const text of [
      "theta,s_to_all,s_to_all_stderr\n-10,0.5,0.01\n30.5,0.25,0.02\n",
      "Scatter angle (deg);BRDF s_to_all [1/sr];Error\r\n-10;0,5;0,01\r\n30,5;0,25;0,02\r\n",
      "Sample 7\n\nθs (°)\tS_TO_ALL / sr^-1\tuncertainty (%)\n−10\t5E-1\t2\n30.5\t0.25\t8\n",
      "# theta_deg s_to_all sigma\n-10 0.5 0.01\n30.5 0.25 0.02\n",
      "theta,s_to_all,stderr\ndeg,1/sr,1/sr\n-10,0.5,0.01\n30.5,0.25,0.02\n",
    ]
  ) {
    assert.deepEqual(brief(text), expected, text);
    assert.deepEqual(read(text).warnings, [], text);
  }
});

Deno.test("units, sides and scatter per steradian are converted", () => {
  const { readings: [one], wavelengthUnit } = read(
    "AOI (rad),theta,Wavelength (nm),ARS ss,transmitted\n0.5,60,633,0.1,1\n",
  );
  assert.ok(Math.abs(one.theta0 - 28.6479) < 1e-4);
  assert.ok(Math.abs(one.value - 0.2) < 1e-12);
  assert.deepEqual([one.channel, one.side, one.wavelength], ["s_to_s", "transmitted", 633]);
  assert.equal(wavelengthUnit, 1e-9);
});

Deno.test("all that is not used is named", () => {
  const { readings, warnings } = read(
    "# Wavelength: 532 nm\ntheta,theta00,BRDF\n10,5,0.5\n\n20,5,\n30,5,0.2\n",
  );
  assert.deepEqual(readings.map(({ line }) => line), [3, 6]);
  for (
    const words of [/names no polarization/, /"theta00" \(did you mean/, /1, from line 5/, /532 nm/]
  ) assert.match(warnings.join("\n"), words);
});

Deno.test("of in_plane.csv only the BRDF is taken", () => {
  assert.deepEqual(
    brief("q,theta,p_to_p,p_to_p_stderr,brdf_p_to_all,brdf_p_to_all_stderr\n0.5,30,1,0.1,2,0.2\n"),
    [[30, "p_to_all", 2, 0.2]],
  );
});

Deno.test("what could be misread is refused", () => {
  for (
    const [text, words] of [
      ["10,0.5\n20,0.4\n", /no headings/],
      ["angle from specular,brdf\n10,0.5\n", /no column is headed "theta"/],
      ["theta,signal\n10,0.5\n", /no column is headed "brdf"/],
      ["theta,BRDF (dB)\n10,-30\n", /in 1\/sr/],
      ["theta (grad),brdf\n10,1\n", /unknown unit/],
      ["theta,angle,brdf\n10,10,1\n", /hold the same/],
      ["theta,pp,ss,error\n10,1,1,0.1\n", /whose errors/],
      ["theta,brdf,stderr\n10,1,-0.1\n", /m.csv:2: an error cannot be negative/],
      ["theta,brdf\n10,1\n,2\n", /m.csv:3: theta is missing/],
      ["q1,q2,theta,phi,p_to_p,p_to_s,s_to_p,s_to_s,p_to_p_stderr,x\n0,0,0,0,1,1,1,1,1,1\n", /DRC/],
    ]
  ) {
    assert.throws(
      () => read(text),
      (error) => error instanceof InputError && words.test(error.message),
      text,
    );
  }
});

Deno.test("a FRED table gives its angles of incidence", () => {
  const rows = [{ polar: -30, azimuth: 0, value: 0.25 }, { polar: 40, azimuth: 0, value: 0.5 }];
  const { readings, isForRayTracer } = read(formatFred([{ polar: 10, azimuth: 0, rows }]));
  assert.ok(isForRayTracer);
  assert.deepEqual(
    readings.map(({ theta0, theta, phi, value }) => [theta0, theta, phi, value]),
    [[10, 30, 180, 0.25], [10, 40, 0, 0.5]],
  );
});

Deno.test("any order of columns, delimiter and line end gives the same values", () => {
  const row = fc.record({
    theta: fc.integer({ min: -899, max: 899 }).map((n) => n / 10),
    p_to_all: fc.integer({ min: -999, max: 999 }).map((n) => n / 1e7),
    p_to_all_stderr: fc.integer({ min: 1, max: 999 }).map((n) => n / 1e8),
  });
  const order = fc.shuffledSubarray(["theta", "p_to_all", "p_to_all_stderr"], { minLength: 3 });
  const marks = [fc.constantFrom(",", ";", "\t", " "), fc.constantFrom("\n", "\r\n", "\n\n")];
  fc.assert(
    fc.property(fc.array(row, { minLength: 1 }), order, ...marks, (rows, keys, gap, end) => {
      const text = [keys, ...rows.map((one) => keys.map((key) => one[key]))]
        .map((cells) => cells.join(gap) + end).join("");
      assert.deepEqual(
        brief(text),
        rows.map((one) => [one.theta, "p_to_all", one.p_to_all, one.p_to_all_stderr]),
      );
    }),
    { seed: 1, numRuns: 100 },
  );
});

Deno.test("a percent sign counts wherever it stands in a heading", () => {
  for (
    const heading of ["% error", "error%", "%err", "Error %", "+/- (%)", "Std dev (%)", "SD %"]
  ) {
    assert.deepEqual(
      brief(`theta,ss,${heading}\n10,0.5,2\n`),
      [[10, "s_to_s", 0.5, 0.01]],
      heading,
    );
  }
  for (
    const headings of ["theta,BRDF%", "theta,% BRDF", "-theta,brdf", "|θ|,brdf", "theta,√BRDF"]
  ) {
    assert.throws(() => read(`${headings}\n10,0.5\n`), InputError, headings);
  }
});

Deno.test("a title that gives a unit or an origin is quoted", () => {
  for (const title of ["Values in ppm/sr", "Angles are from specular", "Normalized to the peak"]) {
    assert.ok(read(`${title}\ntheta,ss\n10,3\n`).warnings.join().includes(title), title);
  }
});

Deno.test("a Zemax table whose values are only relative is told from one in 1/sr", () => {
  const radials = Array.from({ length: 25 }, (_, i) => 5 * i);
  const azimuths = radials.slice(0, 19).map((angle) => 2 * angle);
  const lambertian = (value) =>
    formatZemax({
      ...{ symmetry: "PlaneSymmetrical", scatterType: "BRDF", rotations: [0], incidences: [30] },
      azimuths,
      radials,
      blocks: [{ tis: 0.1, values: azimuths.map(() => radials.map(() => value)) }],
    });
  assert.doesNotMatch(read(lambertian(0.1 / Math.PI)).warnings.join(), /TIS/);
  assert.match(read(lambertian(1)).warnings.join(), /integrate to 3\.1.*TIS line says 0\.1/);
});

Deno.test("a ray tracer's table may be larger than other tables", () => {
  const rows = [{ polar: 5, azimuth: 0, value: 1 }];
  const text = formatFred([{ polar: 10, azimuth: 0, rows }]) + `# ${"x".repeat(17 << 20)}\n`;
  assert.equal(read(text).readings.length, 1);
});
