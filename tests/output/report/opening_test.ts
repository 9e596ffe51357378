import assert from "node:assert/strict";
import { judge } from "../../../lib/output/common/checks.ts";
import { errorBudget } from "../../../lib/output/report/error_budget.ts";
import { studyData } from "../../../lib/output/report/explorer_data.ts";
import { render } from "../../../lib/output/report/html.ts";
import { mainFigure } from "../../../lib/output/report/main_figure.ts";
import { studyInWords } from "../../../lib/output/report/opening.ts";
import { openingPoint } from "../../../lib/output/report/study_result.ts";
import { average, ensemble, firstOrderAverage, speckle } from "../../statistics/ensembles.ts";
import { plot, reportStudy } from "../files.ts";

const text = (content) => render(content).replace(/<[^>]*>/g, " ").replace(/ +/g, " ");

function sampled(options = {}, count = 4, wrong = []) {
  const study = ensemble({ rms: 0.005, ...options });
  return judge(average(study, speckle(study, count)), wrong);
}

function result(averages, values = []) {
  return { study: reportStudy("s", 0, values), id: "study-1", averages };
}

function withProblem(one, changes) {
  const problem = { ...one.ensemble.problem, ...changes };
  return { ...one, ensemble: { ...one.ensemble, problem } };
}

Deno.test("a study is described by its light, medium, surface, method and main numbers", () => {
  const one = sampled();
  const words = text(studyInWords(result([one])));
  assert.match(words, /Visible light of wavelength 500 nm falls at 20° .* index 1.625\./);
  assert.match(words, /rms height of 2.5 nm and bumps about 125 nm wide/);
  assert.match(words, /Rayleigh equation.* 4 random surfaces of 2 µm × 2 µm/);
  const [, scatter, error] = words.match(/reflected light, \((\S+) ± (\S+)\)% is scattered/);
  const { value, stderr } = one.reflected.scatter[one.channels.indexOf("unpolarized_to_all")];
  assert.ok(Math.abs(scatter / value - 100) < 1 && Math.abs(error / stderr - 100) < 5, words);
});

Deno.test("first order gives the flat surface's reflectance as such", () => {
  const theory = judge(firstOrderAverage(ensemble({ rms: 1e-4, theta: 0, epsilon: [2.25, 0] })));
  const words = text(studyInWords(result([theory])));
  assert.match(words, /head-on.*First-order theory.*4% would be reflected if there were no rough/);
  assert.match(words, /\d ppm is scattered/);
});

Deno.test("stacks, radar and near fields are named", () => {
  const one = sampled();
  const layers = [{ bottom: 0 }, {}].map((more) => ({ epsilon: [4, 0], thickness: 1e-7, ...more }));
  const stack = withProblem(one, { media: { ...one.ensemble.problem.media, layers } });
  assert.match(text(studyInWords(result([stack]))), /stack of 2 layers.* below it, 1 is rough/);
  const radar = withProblem(one, { wavelength: 0.299792458, size: [1.2, 1.2] });
  assert.match(text(studyInWords(result([radar]))), /A radar wave of 1 GHz/);
  const near = result([one]);
  near.study.points[0].fields = [{ folder: "0", files: ["fields.npz", "interface0.svg"] }];
  assert.match(render(studyInWords(near)), /near field.*href="\.\/s\/fields\/0\/interface0.svg"/);
});

Deno.test("a sweep states only what its points share, and no number that is wrong", () => {
  const points = [sampled({ rms: 0 }), sampled(), sampled({ rms: 0.05 }, 4, ["too high"])];
  const words = text(studyInWords(result(points, [0, 2.5e-9, 25e-9])));
  assert.match(words, /3 points varies the rms height \(0 nm, 2.5 nm, 25 nm\)/);
  assert.doesNotMatch(words, /an rms height of/);
  assert.match(words, /light, 0% to 0\.\d+% is scattered.*leave out 1 point known to be wrong/);
  assert.doesNotMatch(text(studyInWords(result([points[2]]))), /%/);
  const [flat, sound, wrong] = points;
  assert.deepEqual(
    [[flat, wrong, sound], [flat, wrong], [flat]].map(openingPoint),
    [2, 1, 0],
  );
});

Deno.test("the main figure is the paper's silver, a declared one, or the study's own", async () => {
  const averages = [sampled(), sampled({ theta: 30 })];
  const results = ["a", "b"].map((name, i) => (
    { study: reportStudy(name, i), id: name, averages: [averages[i]] }
  ));
  const figures = [["sketch", "geometry", 0], ["of_a", "maps", 0], ["of_b", "in-plane", 1]]
    .map(([name, type, i]) => ({
      figure: { kind: "figure", name, type },
      folder: "",
      averages: [i],
    }));
  const main = (request) => mainFigure(request, results, averages);
  assert.match(main({ figures, claims: { silver: "b" } }).html.markup, /of_b\.csv/);
  assert.match(main({ figures }).html.markup, /of_a\.csv/);
  assert.match(main({ figures: [] }).own, /BRDF/);
  const request = { kind: "report", studies: [results[0].study], figures: [], provenance: {} };
  const page = (await plot(request, averages))["index.html"];
  assert.match(page, /<\/h1><section id="overview"><h2>What was computed.*?<img.*?<nav/);
});

Deno.test("the error budget has each method's own estimate", () => {
  const resolution = { error: 0.004, worst: 0.007, cutoff: 4, levels: [4], band: 3, count: 4 };
  assert.match(
    text(errorBudget({ ...sampled(), resolution })),
    /own estimate 0.4%; 0.7% on the worst/,
  );
  assert.doesNotMatch(text(errorBudget(sampled())), /own estimate/);
  assert.match(text(errorBudget(firstOrderAverage(ensemble()))), /error none Bound on the error/);
});

Deno.test("a long sweep has smooth curves for its first points, and the lattice for all", () => {
  const one = sampled();
  const sides = studyData([sampled({ rms: 0 }), ...Array(40).fill(one)])
    .map(({ sides }) => sides.reflected);
  assert.ok(sides[0].isDark && sides[1].curve && !sides[40].curve);
  assert.ok(sides.every(({ cut }) => cut.theta.length > 0));
});

Deno.test("the paper's run lists its own studies, and then the others by their figures", async () => {
  const studies = ["extra", "plain", "window"].map((name) =>
    reportStudy(name, name === "extra" ? 1 : 0)
  );
  const figure = { kind: "figure", name: "f", type: "maps", title: "A <b>test" };
  const figures = [{ figure, folder: "", averages: [1] }];
  const request = { kind: "report", studies, figures, claims: { glass: "window" }, provenance: {} };
  const page = (await plot(request, [sampled({}, 2), sampled({}, 2)]))["index.html"];
  const words = text({ markup: page.match(/<section id="overview">.*?<nav/)[0] });
  assert.match(words, /4 wavelengths wide.* held\..*studies window Glass, as rough/);
  assert.match(words, /Further studies extra For “A &[^b]+b&\S+test”\. plain Visible light/);
});

Deno.test("points past the slope limit on purpose get a note, and any other fault the red box", async () => {
  const top = async (rms, claims) => {
    const studies = [reportStudy("s", 0, [1e-9, 2e-9])];
    const request = { kind: "report", studies, figures: [], claims, provenance: {} };
    const averages = [sampled({}, 2), sampled({ rms }, 2)];
    const page =
      (await plot({ ...request, wrong: [[], ["it gains power"]] }, averages))["index.html"];
    return page.match(/<\/h1>.*?<nav/)[0];
  };
  const [box, purpose] = [/class="wrong".*it gains power/, /on purpose.*wrong at 1 point of 2/];
  const expected = await top(0.045, { roughness: "s" });
  assert.ok(purpose.test(text({ markup: expected })) && !box.test(expected));
  for (const page of [await top(0.01, { roughness: "s" }), await top(0.045)]) {
    assert.ok(box.test(page) && !/on purpose/.test(page));
  }
});

Deno.test("a point links to its standard figures only if it draws them", async () => {
  for (const draw of [undefined, "svg", "none"]) {
    const study = reportStudy("s", 0);
    study.points[0].draw = draw;
    const request = { kind: "report", studies: [study], figures: [], provenance: {} };
    const page = (await plot(request, [sampled({}, 2)]))["index.html"];
    assert.equal(page.includes('href="./s/in_plane.svg"'), draw !== "none");
    assert.ok(page.includes('href="./s/in_plane.csv"'));
  }
});
