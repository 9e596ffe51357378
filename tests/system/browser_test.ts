import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { directions } from "../../lib/optics/geometry/directions.ts";
import { planeCut } from "../../lib/statistics/cut.ts";
import { planeLight } from "../../lib/output/figures/plane_light.ts";
import { plot } from "../output/files.ts";
import { canvasesFit, clipped, watchCanvasText } from "./page_checks.ts";
import { averages, NAMES, request, WARNING } from "../output/report/awkward_report.ts";

const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

function findChromium() {
  const folders = Deno.env.get("PATH")?.split(":") ?? [];
  return ["chromium", "chromium-browser", "google-chrome"]
    .flatMap((name) => folders.map((folder) => `${folder}/${name}`))
    .find((path) => {
      try {
        return Deno.statSync(path).isFile;
      } catch {
        return false;
      }
    });
}

const chromiumPath = findChromium();
if (!chromiumPath) console.warn("Skipping the report's browser test: no chromium on PATH.");

Deno.test("the report works in a browser, offline", { ignore: !chromiumPath }, async (test) => {
  const { chromium } = await import("playwright-core");
  const folder = await Deno.makeTempDir();
  const browser = await chromium.launch({ executablePath: chromiumPath, args: FLAGS });
  try {
    await Deno.writeTextFile(
      `${folder}/index.html`,
      (await plot(request(), averages))["index.html"],
    );
    const url = pathToFileURL(`${folder}/index.html`).href;
    const page = await browser.newPage({ offline: true, viewport: { width: 1100, height: 900 } });
    const [errors, fetched] = [[], []];
    page.on("pageerror", (error) => errors.push(error.message));
    page.on("console", (message) => errors.push(message.text()));
    page.on("request", (request) => fetched.push(request.url()));
    await page.addInitScript(watchCanvasText);
    await page.goto(url);
    const [first, sweep, single] = [1, 2, 3].map((n) => page.locator(`#study-${n}`));

    const hover = async (section, canvas, x, y) => {
      await section.locator("canvas").nth(canvas).hover({ position: { x, y } });
      return section.locator("output").textContent();
    };
    const assertReads = (text, field, channel, i, divisor = 1) => {
      const [, value, stderr] = text.match(/[CF] = (\S+) sr⁻¹ ± (\S+)/).map(Number);
      assert.ok(Math.abs(divisor * value / field.value[channel][i] - 1) < 0.006, text);
      assert.ok(Math.abs(divisor * stderr / field.stderr[channel][i] - 1) < 0.08, text);
    };
    const assertMap = async (section, result, side, name) => {
      const modes = directions(result.ensemble.problem, side);
      const i = modes.findIndex(({ order }) => order.join() === "-3,1");
      const { width } = await section.locator("canvas").first().boundingBox();
      const [left, size] = width < 420 ? [42, width - 108] : [52, width - 140];
      const unit = size / 2.08 / (side === "reflected" ? 1 : Math.sqrt(2.64));
      const [x, y] = [left + size / 2 + unit * modes[i].q[0], 14 + size / 2 - unit * modes[i].q[1]];
      const text = await hover(section, 0, x, y);
      assert.ok(
        text.includes(`θ = ${modes[i].theta.toFixed(1)}°, φ = ${modes[i].phi.toFixed(1)}°`),
        text,
      );
      const isBrdf = await section.getByLabel("Quantity").inputValue() === "brdf";
      assert.match(text, isBrdf ? /B[RT]DF =/ : /D[RT]C =/);
      const cosine = isBrdf ? Math.cos(modes[i].theta * Math.PI / 180) : 1;
      assertReads(text, result[side].diffuse, result.channels.indexOf(name), i, cosine);
    };
    const picture = (section) =>
      section.locator("canvas").first().evaluate((one) => one.toDataURL());

    await test.step("names and warnings stay text, and links stay in the folder", async () => {
      assert.deepEqual(await page.locator(".study h2").allTextContents(), NAMES);
      assert.equal(await page.evaluate("window.broken"), undefined);
      assert.equal(await page.locator("script").count(), 2);
      const link = await single.getByRole("link", { name: "drc.csv" }).evaluate((a) => a.href);
      assert.equal(decodeURIComponent(new URL(link).pathname), `${folder}/${NAMES[2]}/drc.csv`);
    });
    await test.step("the figures load, beside the claims and the error budget", async () => {
      const widths = await page.locator("img").evaluateAll((all) =>
        all.map((one) => one.naturalWidth)
      );
      assert.deepEqual(widths, Array(1 + 10 + 1 + 5).fill(720));
      assert.match(
        await page.locator("#claims").innerText(),
        /Glass reflects 0.0467[^]*?not resolved/,
      );
      assert.match(await first.innerText(), /Worst solver residual\s+6×10⁻⁶[^]*Cutoff\s+6.1%/);
      assert.match(await sweep.innerText(), /Sampling error[^]*were not measured/);
    });
    await test.step("the pointer reads the chosen polarization and side", async () => {
      await assertMap(first, averages[0], "reflected", "p_to_all");
      const before = await picture(first);
      await first.getByLabel("Incident").selectOption("s");
      await first.getByLabel("Scattered").selectOption("p");
      assert.notEqual(await picture(first), before);
      await assertMap(first, averages[0], "reflected", "s_to_p");
      await first.getByLabel("Side").selectOption("transmitted");
      await first.getByLabel("Incident").selectOption("left");
      await assertMap(first, averages[0], "transmitted", "left_to_p");
      const { line } = planeLight(averages[0], "transmitted", "distribution");
      const i = line.theta.findIndex((theta) => theta >= -60);
      const onCurve = () => hover(first, 1, 76 + 368 * (line.theta[i] + 90) / 180, 15);
      assertReads(await onCurve(), line, 9, i);
      await first.getByLabel("Quantity").selectOption("drc");
      await assertMap(first, averages[0], "transmitted", "left_to_p");
      assertReads(await onCurve(), line, 9, i, 1 / Math.cos(line.theta[i] * Math.PI / 180));
      const linear = await picture(first);
      await first.getByLabel("Scale").selectOption("log");
      assert.notEqual(await picture(first), linear);
    });
    await test.step("a sweep opens on light, and its menu switches plots, tables and warnings", async () => {
      assert.equal(await sweep.getByLabel("Point").inputValue(), "1");
      await assertMap(sweep, averages[1], "reflected", "p_to_all");
      assert.ok(!(await sweep.innerText()).includes(WARNING));
      await sweep.getByLabel("Point").selectOption({ label: "10 nm" });
      await assertMap(sweep, averages[2], "reflected", "p_to_all");
      const text = await sweep.innerText();
      assert.ok(
        text.includes(WARNING) && text.includes("δ = 0.02λ") && !text.includes("δ = 0.01λ"),
      );
    });
    await test.step("a flat point says that it is dark", async () => {
      await sweep.getByLabel("Point").selectOption({ label: "0 nm" });
      assert.match(await sweep.locator("output").innerText(), /no diffuse light/);
      assert.equal(await sweep.locator("canvas:visible").count(), 0);
      await sweep.getByLabel("Point").selectOption({ label: "10 nm" });
    });
    await test.step("one realization has its lattice's points, without an error", async () => {
      assert.match(await hover(single, 0, 150, 150), /no standard error/);
      const { theta } = planeCut(averages[3].ensemble.problem, "reflected")[1];
      const text = await hover(single, 1, 76 + 368 * (theta + 90) / 180, 100);
      const brdf = averages[3].reflected.cut.value[2][1] / Math.cos(theta * Math.PI / 180);
      assert.ok(Math.abs(text.match(/BRDF = (\S+)/)[1] / brdf - 1) < 0.006, text);
    });
    await test.step("the arrow keys walk over a map", async () => {
      const after = async (key) => {
        await single.locator("canvas").first().press(key);
        const text = await single.locator("output").innerText();
        return text.match(/q = \((\S+), (\S+)\)/).slice(1).map(Number);
      };
      const [q1, q2] = await after("ArrowRight");
      const [r1, r2] = await after("ArrowDown");
      assert.ok(r1 === q1 && Math.abs(q2 - r2 - 1 / 4) < 2e-3, `${[q1, q2, r1, r2]}`);
    });
    await test.step("a verdict links to its reason", async () => {
      await page.locator("#claims").getByRole("link", { name: "Why?" }).first().click();
      assert.match(await page.locator(":target").innerText(), /Why\. [^]*To settle it\. /);
    });
    for (const width of [1100, 720, 390, 320]) {
      await test.step(`at ${width} pixels nothing is clipped, and the controls work`, async () => {
        await page.setViewportSize({ width, height: 800 });
        await page.waitForFunction(canvasesFit);
        await page.locator("details").evaluateAll((all) => all.forEach((one) => one.open = true));
        assert.deepEqual(await page.evaluate(clipped), []);
        await sweep.getByLabel("Point").selectOption({ label: "5 nm" });
        await assertMap(sweep, averages[1], "reflected", "p_to_all");
        await sweep.getByLabel("Point").selectOption({ label: "10 nm" });
        await assertMap(sweep, averages[2], "reflected", "p_to_all");
      });
    }
    assert.deepEqual(errors, []);
    assert.deepEqual(fetched.filter((address) => !address.startsWith("data:")), [url]);
  } finally {
    await browser.close();
    await Deno.remove(folder, { recursive: true });
  }
});
