import assert from "node:assert/strict";
import { Project, TINY } from "../project.ts";

/** The words of a first-order study's figures, with their captions' lines joined. */
async function wordsOf(changes, ...files) {
  const study = { ...TINY, method: "first-order", realizations: undefined, ...changes };
  using project = new Project(JSON.parse(JSON.stringify({ studies: { s: study } })));
  await project.ran();
  return files.map((file) =>
    Array.from(project.read(`out/s/${file}`).matchAll(/<text[^>]*>(.*?)</g), ([, one]) => one)
      .join(" ")
  );
}

Deno.test("swept values that agree to four digits make families of their own", async () => {
  const sweep = { wavelength: ["550 nm", "550.02 nm"], "incidence.theta": [10, 20, 30] };
  const [words] = await wordsOf({ sweep }, "sweep.svg");
  assert.deepEqual(words.match(/λ = [\d.]+ nm/g), ["λ = 550 nm", "λ = 550.02 nm"]);
});

Deno.test("every text value along an axis can be identified", async () => {
  const epsilon = [1, 2, 3, 4, 5].map((n) => `-${n + 4}+1i`);
  const [words] = await wordsOf({ sweep: { epsilon } }, "sweep.svg");
  assert.match(words, /1 2 3 4 5 Permittivity ε, numbered in the caption/);
  epsilon.forEach((value, i) => assert.ok(words.includes(`(${i + 1}) ${value}`), words));
});

Deno.test("a sweep's caption keeps what its surfaces share", async () => {
  const [byHeight] = await wordsOf({ sweep: { "surface.rms": ["0 nm", "5 nm"] } }, "sweep.svg");
  assert.match(byHeight, /Gaussian spectrum, a = 0.4λ;/);
  const [byColour] = await wordsOf({ sweep: { wavelength: ["500 nm", "600 nm"] } }, "sweep.svg");
  assert.match(byColour, /Gaussian spectrum, δ = 10 nm, a = 200 nm/);
});

Deno.test("a first-order grating's figures say that order 0 is left out", async () => {
  const grating = {
    surface: { grating: "sinusoid", period: "900 nm", depth: "2 nm" },
    incidence: { theta: 20 },
    draw: "svg",
  };
  const [one] = await wordsOf(grating, "orders.svg");
  const sweep = { "surface.depth": ["1 nm", "2 nm"] };
  const [swept] = await wordsOf({ ...grating, sweep }, "orders.svg");
  for (const words of [one, swept]) assert.match(words, /does not give order 0/);
  assert.equal(swept.match(/order 0/g).length, 1);
});
