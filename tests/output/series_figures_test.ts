import assert from "node:assert/strict";
import { judge } from "../../lib/output/common/checks.ts";
import { pairedChange } from "../../lib/output/common/paired_change.ts";
import { drawFigure, figureCsv } from "../../lib/output/figures/figures.ts";
import { average, ensemble, firstOrderAverage, speckle, steps } from "../statistics/ensembles.ts";
import { parseCsv } from "./files.ts";
import { planeCut } from "../../lib/statistics/cut.ts";

function draw(request, averages) {
  const whole = { kind: "figure", name: "f", ...request };
  const { content, caption, notice } = drawFigure(whole, averages, 720);
  assert.doesNotMatch(content.join().replace(/base64,[^"]*/g, ""), /NaN|Infinity|undefined/);
  return {
    notice,
    svg: content.join(),
    caption: caption.join(" "),
    rows: parseCsv(figureCsv(whole, averages)),
  };
}

const study = ensemble({ ...steps(1, 1, 8), correlation: [0.05, 0.05] });
const solutions = speckle(study, 32);
const plain = judge(average(study, solutions));

Deno.test("a comparison has each result's curve, and their change surface by surface", () => {
  const brighter = judge(average(
    study,
    solutions.map((one) => ({
      ...one,
      reflected: { ...one.reflected, amplitudes: one.reflected.amplitudes.map((a) => 1.1 * a) },
    })),
  ));
  const request = { type: "comparison", curves: ["old", "new"], note: "Mine." };
  const { caption, rows } = draw(request, [plain, brighter]);
  assert.match(
    caption,
    /new: the diffuse power differs from the first curve's by \(21[. ].* Mine\.$/,
  );
  const [before, after] = ["old", "new"].map((name) =>
    rows.find(({ label, theta }) => label === name && theta > 50).s_to_s
  );
  assert.ok(Math.abs(after / before - 1.21) < 0.01);
  assert.equal(pairedChange({ ...brighter, seed: 2 }, plain, "reflected"), null);
});

Deno.test("a comparison marks the lattice's points in each panel", () => {
  const { svg, caption } = draw({ type: "comparison" }, [plain]);
  assert.equal(svg.match(/h0\.01/g).length, 4 * planeCut(study.problem, "reflected").length);
  assert.match(caption, /Symbols are the lattice's points/);
});

Deno.test("a comparison has no panels for channels that are dark in every result", () => {
  const theory = judge(firstOrderAverage(study));
  const alone = draw({ type: "comparison", scale: "log" }, [theory]);
  assert.doesNotMatch(alone.svg, /p → s/);
  assert.match(alone.caption, /No light goes p → s or s → p/);
  assert.match(draw({ type: "comparison" }, [theory, plain]).svg, /p → s/);
  const { surface } = study;
  const spectrum = { ...surface.spectrum, rms: 0 };
  const flat = judge(firstOrderAverage({ ...study, surface: { ...surface, spectrum } }));
  assert.doesNotMatch(draw({ type: "comparison" }, [flat, theory]).svg, /p → s/);
  assert.match(draw({ type: "comparison" }, [flat]).caption, /There is no incoherent light/);
});

Deno.test("an energy figure counts and names only the results that it draws", () => {
  const theory = judge(firstOrderAverage(study));
  const { svg, caption } = draw({ type: "energy", curves: ["theory", "solved"] }, [theory, plain]);
  assert.match(caption, /Each point: 32 realizations.*points are left out/);
  assert.deepEqual(svg.match(/theory|solved/g), ["solved"]);
  assert.match(draw({ type: "energy" }, [theory]).caption, /points are left out/);
});

Deno.test("a peak's caption says how many points show it", () => {
  const captionOf = (reach) => {
    const extra = ([m1, m2]) => Math.hypot(m1 + 2, m2 + 2) < reach ? 3 : 0;
    return draw({ type: "backscattering" }, [judge(average(study, speckle(study, 32, 1, extra)))])
      .caption;
  };
  assert.match(captionOf(0), /no point is .* so the peak is not resolved/);
  assert.match(captionOf(0.5), /0.13 ω\/c apart.*only one point.*width is not resolved/);
  assert.match(captionOf(1.5), /2 points are 2 standard errors above the surroundings\./);
});

Deno.test("a map gives an error only where every surface converged, and bounds the warnings", () => {
  const trial = (verdict, error, energyDefect) => ({
    verdict,
    closest: { cutoff: 3, error, powerError: error / 2, energyDefect },
    highest: { cutoff: 5, error },
    referenceError: 5e-4,
  });
  const cells = [
    [trial("converged", 0.001, 1e-5), trial("converged", 0.003, 1e-5)],
    [trial("converged", 0.002, 1e-3), trial("diverges", 0.1, 0.009)],
    [trial("unsettled", 0.5, Infinity)],
    [trial("converged", 0.001, 1e-5), { verdict: "unsolved", referenceError: 5e-4 }],
  ];
  const { svg, caption, rows } = draw(
    {
      type: "rayleigh-error",
      places: cells.map((_, n) => ({ slope: (n + 1) / 10, height: 0.05 })),
    },
    cells.map((trials) => ({ ...plain, trials })),
  );
  const column = (name) => rows.map((row) => row[name]);
  assert.deepEqual(column("verdict"), ["converged", "diverges", "unsettled", "unsolved"]);
  assert.deepEqual(column("error"), [0.002, null, null, null]);
  assert.deepEqual(column("least_error"), [0.002, 0.051, 0.5, null]);
  assert.deepEqual(column("energy_warns"), [0, 1, 1, null]);
  assert.match(caption, /at most 0.05%/);
  // The key's sample, and one edge: between the first two cells.
  const lines = [...svg.matchAll(/d="([^"]*)" fill="none" stroke="#e8112d"/g)];
  assert.deepEqual(lines.map(([, d]) => d.split("M").length - 1), [1, 1]);
});

Deno.test("reflectance above 1 is shaded as unphysical, and only then", () => {
  const mirror = (rms) => {
    const one = ensemble({ size: [2, 2], epsilon: [-7.5, 0], rms });
    return judge(average(one, speckle(one, 2)));
  };
  // First-order speckle adds its light to the flat surface's beam.
  const gaining = mirror(0.03);
  const { svg, caption, notice } = draw({ type: "energy" }, [mirror(0), gaining]);
  assert.match(svg, /unphysical.*known to be wrong/);
  assert.match(caption, /KNOWN TO BE WRONG: 1 of 2 points/);
  assert.deepEqual(notice, []);
  // Any other reason needs the red band.
  const worse = { ...gaining, wrong: ["it is too small", ...gaining.wrong] };
  assert.match(draw({ type: "energy" }, [worse]).notice[1], /too small/);
  assert.doesNotMatch(draw({ type: "energy" }, [mirror(0), plain]).svg, /unphysical/);
});
