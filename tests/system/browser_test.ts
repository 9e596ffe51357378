import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { directions } from "../../lib/optics/geometry/directions.ts";
import { planeCut } from "../../lib/statistics/cut.ts";
import { plot } from "../output/files.ts";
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
    await page.goto(url);
    const [first, sweep, single] = [1, 2, 3].map((n) => page.locator(`#study-${n}`));

    const hover = async (section, canvas, x, y) => {
      await section.locator("canvas").nth(canvas).hover({ position: { x, y } });
      return section.locator("output").textContent();
    };
    const assertReads = (text, field, channel, i) => {
      const [, value, stderr] = text.match(/D[RT]C = (\S+) sr⁻¹ ± (\S+)/).map(Number);
      assert.ok(Math.abs(value / field.value[channel][i] - 1) < 0.006, text);
      assert.ok(Math.abs(stderr / field.stderr[channel][i] - 1) < 0.08, text);
    };
    const assertMap = async (section, result, side, name) => {
      const modes = directions(result.ensemble.problem, side);
      const i = modes.findIndex(({ order }) => order.join() === "-3,1");
      const unit = 320 / 2.08 / (side === "reflected" ? 1 : Math.sqrt(2.64));
      const text = await hover(section, 0, 212 + unit * modes[i].q[0], 174 - unit * modes[i].q[1]);
      assert.ok(
        text.includes(`θ = ${modes[i].theta.toFixed(1)}°, φ = ${modes[i].phi.toFixed(1)}°`),
        text,
      );
      assertReads(text, result[side].diffuse, result.channels.indexOf(name), i);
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
      const { theta } = planeCut(averages[0].ensemble.problem, "transmitted")[4];
      const text = await hover(first, 1, 76 + 368 * (theta + 90) / 180, 100);
      assertReads(text, averages[0].transmitted.cut, 9, 4);
      const linear = await picture(first);
      await first.getByLabel("Scale").selectOption("log");
      assert.notEqual(await picture(first), linear);
    });
    await test.step("a sweep's point switches the plots, tables and warnings", async () => {
      await assertMap(sweep, averages[1], "reflected", "p_to_all");
      assert.ok(!(await sweep.innerText()).includes(WARNING));
      await sweep.getByLabel("Point").selectOption({ label: "surface.rms = 10 nm" });
      await assertMap(sweep, averages[2], "reflected", "p_to_all");
      const text = await sweep.innerText();
      assert.ok(
        text.includes(WARNING) && text.includes("δ = 0.02λ") && !text.includes("δ = 0.01λ"),
      );
    });
    await test.step("one realization is shown without an error", async () => {
      assert.match(await hover(single, 0, 150, 150), /no standard error/);
    });
    assert.deepEqual(errors, []);
    assert.deepEqual(fetched.filter((address) => !address.startsWith("data:")), [url]);
  } finally {
    await browser.close();
    await Deno.remove(folder, { recursive: true });
  }
});
