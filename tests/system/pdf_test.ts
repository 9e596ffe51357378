/** PDFs as Poppler reads them, and the keys that ask for them. */
import assert from "node:assert/strict";
import { decode } from "fast-png";
import { judge } from "../../lib/output/common/checks.ts";
import { renderPdf } from "../../lib/output/draw/pdf.ts";
import { renderPng } from "../../lib/output/draw/png.ts";
import { clipped, element, svgFigure } from "../../lib/output/draw/svg.ts";
import { figureSvg } from "../../lib/output/figures/figures.ts";
import { exists, output, Project, start } from "../cli/project.ts";
import { average, ensemble, speckle } from "../statistics/ensembles.ts";

const ignore = (await start(["sh", "-c", "command -v pdftoppm"]).done).code !== 0;
const study = ensemble({ epsilon: [-7.5, 0.24] });
const result = judge(average(study, speckle(study, 4, 1, () => 0.1)));
const TITLE = `Silver <b> & "gold", 007`;
const drawn = (type, wrong = []) =>
  figureSvg({ kind: "figure", name: "f", type, title: TITLE, overlay: true }, [{
    ...result,
    wrong,
  }]);

/** In pixels at 240 dots an inch: wider than the renderers' differences at an edge. */
const BLOCK = 20;

/** The largest difference between two images' mean colours over a block, as a share of white. */
function largestDifference(...files) {
  const images = files.map((bytes) => decode(bytes));
  const [columns, rows] = ["width", "height"].map((side) =>
    Math.floor(images[0][side] / BLOCK) - 1
  );
  const sums = new Float64Array(3 * columns * rows);
  images.forEach(({ data, width, channels }, n) => {
    for (let y = 0; y < rows * BLOCK; y++) {
      for (let x = 0; x < columns * BLOCK; x++) {
        const block = 3 * (Math.floor(y / BLOCK) * columns + Math.floor(x / BLOCK));
        for (let c = 0; c < 3; c++) {
          sums[block + c] += (n ? 1 : -1) * data[channels * (y * width + x) + c];
        }
      }
    }
  });
  return sums.reduce((most, sum) => Math.max(most, Math.abs(sum)), 0) / (255 * BLOCK * BLOCK);
}

Deno.test("a PDF looks like its PNG", { ignore }, async () => {
  await using project = new Project();
  const disc = element("circle", { cx: 200, cy: 100, r: 50 });
  const cut = svgFigure("", 200, [clipped(disc, element("rect", { width: 200, height: 200 }))]);
  for (const svg of [drawn("in-plane", ["it is"]), drawn("maps"), drawn("geometry"), cut]) {
    Deno.writeFileSync(project.path("f.pdf"), await renderPdf(svg));
    await output(["pdftoppm", "-r", "240", "-png", "-singlefile", "f.pdf", "f"], {
      cwd: project.folder,
    });
    const difference = largestDifference(
      await renderPng(svg),
      Deno.readFileSync(project.path("f.png")),
    );
    assert.ok(difference < 0.15, `${difference}`);
  }
});

Deno.test(
  "a PDF has text in a subset font, no image for curves, and no date",
  { ignore },
  async () => {
    await using project = new Project();
    const svg = drawn("in-plane");
    const pdf = await renderPdf(svg);
    Deno.writeFileSync(project.path("f.pdf"), pdf);
    const read = (program, ...rest) => output([program, project.path("f.pdf"), ...rest]);
    const words = await read("pdftotext", "-");
    for (const part of [TITLE, "θ₀ = 20°", "p → p, first order"]) {
      assert.ok(
        words.includes(part),
        part,
      );
    }
    const fonts = (await read("pdffonts")).trim().split("\n").slice(2);
    assert.equal(fonts.length, 1);
    assert.match(fonts[0], /^[A-Z]{6}\+DejaVuSans .* yes yes yes/);
    assert.doesNotMatch(new TextDecoder("latin1").decode(pdf), /\/Image\b|Date/);
    assert.ok(pdf.length < 60_000);
    assert.deepEqual(await renderPdf(svg), pdf);
  },
);

Deno.test("what a PDF cannot show is refused, and not left out", async () => {
  await assert.rejects(renderPdf(svgFigure("", 99, [element("ellipse", {})])), /<ellipse>/);
});

Deno.test("pdf and journal reach a study's figures, a sweep's and the declared ones", async () => {
  await using project = new Project();
  project.write(
    "pipeline.yaml",
    `studies:
  plain: { wavelength: 633 nm, epsilon: 2.25, method: first-order, draw: svg,
           surface: { spectrum: gaussian, rms: 2 nm, correlation: 300 nm } }
  one: { extends: plain, journal: true }
  swept: { extends: plain, draw: none, pdf: true, journal: wide, incidence: { theta: [0, 30] } }
figures:
  follows: { type: brdf, study: one }
  declines: { type: brdf, study: one, journal: false, pdf: true }
`,
  );
  await project.json("run", "--jobs=1");
  const made = (name) =>
    ["svg", "png", "pdf", "txt"].filter((type) => exists(project.path(`out/${name}.${type}`)))
      .join();
  const expected = {
    "plain/brdf": "svg",
    "plain/journal/brdf": "",
    "one/brdf": "svg",
    "one/journal/brdf": "svg,pdf,txt",
    "swept/sweep": "svg,png,pdf",
    "swept/journal/sweep": "svg,png,pdf,txt",
    "figures/journal/follows": "svg,png,pdf,txt",
    "figures/declines": "svg,png,pdf",
    "figures/journal/declines": "",
  };
  for (const [name, types] of Object.entries(expected)) assert.equal(made(name), types, name);
  const dots = (name) => decode(Deno.readFileSync(project.path(`out/${name}.png`)));
  for (const [name, mm] of [["figures/journal/follows", 86], ["swept/journal/sweep", 172]]) {
    const { width, resolution } = dots(name);
    assert.ok(
      Math.abs(width / resolution.x - mm / 1000) < 1e-4 &&
        Math.abs(resolution.x * 0.0254 - 600) < 1,
    );
  }

  const undrawn = (study) =>
    project.start("run", "--dry-run", `--only=${study}`, "--set=draw=none", "--set=journal=true")
      .done;
  assert.doesNotMatch((await undrawn("one")).stderr, /draw is none/);
  const warned = await undrawn("plain");
  assert.match(warned.stderr, /draw is none, so journal applies only to entries of "figures"/);
  const refused = await project.start("run", "--set=journal=narrow").done;
  assert.equal(refused.code, 2);
  assert.match(refused.stderr, /journal needs true, false or wide: got "narrow"/);
});
