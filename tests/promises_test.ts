/**
 * The two promises: what was written against a release keeps working, and what was stored with it
 * opens whole. A later release may add to anything here, and take nothing away.
 */
import assert from "node:assert/strict";
import { unzipSync } from "fflate";
import { join, toFileUrl } from "../lib/base/path.ts";
import { jsonSchema } from "../lib/study/schema/json_schema.ts";
import { commandWords, outputFacts, schemaKeys } from "./release_facts.ts";
import { Project, ROOT } from "./study/project.ts";

const RELEASE = "tests/fixtures/release_0.1";
const facts = JSON.parse(Deno.readTextFileSync(join(ROOT, RELEASE, "facts.json")));
const CONFIG = ["--config", join(ROOT, "deno.json")];

/** The release's default method, which gives its numbers to rounding. */
const OLD_METHOD = ["fast", "scan"].flatMap((name) => ["--set", `studies.${name}.method=fast`]);

/** How a solve gets to its answer, and the words of advice, are free to change. */
const FREE = ["iterations", "residual", "warnings"];

/** Every field of `old` is in `now`, with the same value to rounding. */
function assertKeeps(now, old, where, floor = 1e-20) {
  if (typeof old === "number") {
    // A table's standard errors have five digits.
    const within = (/\.csv\./.test(where) ? 2e-4 : 1e-6) * Math.abs(old) + floor;
    return assert.ok(
      typeof now === "number" && Math.abs(now - old) <= within,
      `${where}: ${now}, not ${old}`,
    );
  }
  if (typeof old !== "object" || old === null) return assert.equal(now, old, where);
  assert.ok(typeof now === "object" && now !== null, `${where} is gone`);
  if (Array.isArray(old)) assert.equal(now.length, old.length, where);
  const sizes = Array.isArray(old) ? old.filter(Number.isFinite).map(Math.abs) : [];
  for (const [key, value] of Object.entries(old)) {
    if (FREE.includes(key)) assert.equal(typeof now[key], typeof value, `${where}.${key}`);
    else {assertKeeps(
        now[key],
        value,
        `${where}.${key}`,
        Math.max(1e-20, 1e-11 * Math.max(...sizes)),
      );}
  }
}

/**
 * The release summed first-order powers on a lattice of 1.6λ, which was a few percent off. These are
 * Rayleigh and Rice's closed forms, integrated in NumPy: in all, and beyond 2.5° of the beam.
 */
function correctPowers({ reflectance, total_integrated_scatter: scatter, haze }) {
  const withMean = (p, s) => ({ p, s, unpolarized: (p + s) / 2 });
  const [all, wide] = [withMean(0.0022806677, 0.0025742181), withMean(0.0022731016, 0.0025638644)];
  for (const name of Object.keys(all)) {
    reflectance.incoherent[name] = all[name];
    scatter.reflected[name] = all[name] / reflectance.flat[name];
    haze.reflected[name] = wide[name] / reflectance.flat[name];
  }
}

function usersProject() {
  const project = new Project();
  project.copy(`${RELEASE}/project`, ".");
  return project;
}

async function succeed(project, program, args) {
  const { code, stdout, stderr } = await project.spawn(program, args);
  assert.equal(code, 0, stderr);
  return stdout;
}

Deno.test("every command, flag and pipeline key of the release is still there", async () => {
  const lost = (old, now) => old.filter((word) => !now.includes(word));
  for (const [name, words] of Object.entries(facts.commands)) {
    const { default: command } = await import(`../lib/cli/commands/${name}.ts`);
    assert.deepEqual(lost(words, commandWords(command)), [], name);
  }
  assert.deepEqual(lost(facts.keys, schemaKeys(jsonSchema())), []);
});

Deno.test("a pipeline that declares the built-in tasks and one of its own gives the release's files", async () => {
  using project = usersProject();
  const { tasks, files: _, ...printed } = facts.run;
  const result = await project.json("run", "--jobs", "1", ...OLD_METHOD);
  assertKeeps(result, printed, "run");
  for (const name of Object.keys(tasks)) assert.ok(result.tasks[name]?.ran > 0, name);
  assertKeeps(result.tasks, { solve: tasks.solve, own: tasks.own }, "tasks");

  const files = outputFacts(project.path("out"));
  // New columns may follow the old ones, which keep their places.
  for (const [name, { columns, row }] of Object.entries(facts.files)) {
    if (!columns || !files[name]) continue;
    files[name].columns = files[name].columns.split(",", row.length).join();
    files[name].row.length = row.length;
  }
  const expected = structuredClone(facts.files);
  correctPowers(expected["theory/summary.json"]);
  assertKeeps(files, expected, "out");
  assert.deepEqual(await project.ran(...OLD_METHOD), {});

  // As it was written, it takes `auto`, and gives the same files within the old method's error.
  await project.json("run", "--jobs", "1");
  const now = outputFacts(project.path("out"));
  assert.deepEqual(Object.keys(now), Object.keys(files));
  for (const study of ["fast", "scan"]) {
    const [a, b] = [now, facts.files].map((all) => all[`${study}/summary.json`].reflectance.p);
    assert.ok(Math.abs(a / b - 1) < 0.01, `${study}: ${a}, not ${b}`);
  }
});

Deno.test("solve and inspect print what the release did", async () => {
  using project = usersProject();
  for (const [line, old] of Object.entries(facts.printed)) {
    const method = line.startsWith("solve") ? ["--method", "fast"] : [];
    assertKeeps(await project.json(...line.split(" "), ...method), old, line);
  }
});

Deno.test("a program that uses every export passes the type check, and prints the same", async () => {
  using project = usersProject();
  await succeed(project, Deno.execPath(), ["check", ...CONFIG, "program.ts", "own.ts"]);
  const printed = await succeed(project, Deno.execPath(), ["run", "-A", ...CONFIG, "program.ts"]);
  assertKeeps(JSON.parse(printed), facts.program, "program");
});

Deno.test("the release's store and archive open whole, and a new run goes on beside the old", async () => {
  using project = usersProject();
  const archive = join(ROOT, RELEASE, "archive.zip");
  await succeed(project, "tar", ["-xzf", join(ROOT, RELEASE, "store.tar.gz")]);
  await project.json("restore", archive, "--store", "restored");
  const results = Object.entries(unzipSync(Deno.readFileSync(archive)))
    .filter(([name]) => name.startsWith("results/"));
  assert.equal(results.length, 14);

  const assertWhole = async (store, out) => {
    const { damage, incomplete } = await project.json("verify", "--store", store);
    assert.deepEqual([damage, incomplete], [[], []]);
    await project.json("export", "--store", store, "--run", "pipeline+fast", "--out", out);
    for (const [name, bytes] of results) {
      const path = project.path(name.replace("results", out));
      assert.equal(Deno.readFileSync(path).toHex(), bytes.toHex(), path);
    }
  };
  await assertWhole("restored", "from_archive");
  const { recomputed } = await project.json("verify", "--recompute", "2", "--recorded-code");
  assert.deepEqual(recomputed.map(({ result }) => result), ["same", "same"]);

  await project.json("explain", "--only", "fast");
  await project.json("run", "--only", "fast", "--name", "later", "--jobs", "1");
  await project.json("gc");
  await assertWhole(".roughlight", "from_store");
});

Deno.test("the built-in tasks work through a link, and from a user's own module", async () => {
  const wrapping = (task) =>
    `import task from ${JSON.stringify(toFileUrl(join(ROOT, `tasks/${task}.ts`)))};
     export default { run: (...all) => task.run(...all) };`;
  using project = usersProject();
  Deno.symlinkSync(ROOT, project.path("linked"));
  for (const task of ["scan", "average"]) project.write(`my_${task}.ts`, wrapping(task));
  const surface = { file: "scan.txt", scan_size: "0.8 um", height_unit: "nm", use: "spectrum" };
  const s = { wavelength: "500 nm", epsilon: 2.64, surface, method: "first-order", draw: "none" };
  const tables = new Set();
  for (const prefix of ["roughlight/tasks/", "linked/tasks/", "my_"]) {
    const tasks = {
      scan: { module: `${prefix}scan.ts` },
      average: { module: `${prefix}average.ts` },
    };
    project.write("pipeline.yaml", { tasks, studies: { s } });
    const ran = await project.ran();
    if (prefix === "linked/tasks/") assert.deepEqual(ran, {});
    tables.add(project.read("out/s/drc.csv"));
  }
  assert.equal(tables.size, 1);
});
