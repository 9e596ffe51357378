/** These tests install into temporary folders, and the npm ones fetch from npm's registry. */
import { deepStrictEqual, doesNotMatch, match, ok, strictEqual } from "node:assert";
import { cpSync } from "node:fs";
import manifest from "../../package.json" with { type: "json" };
import { join, toFileUrl } from "../../lib/base/path.ts";
import { METHODS } from "../../lib/methods/choose_method.ts";
import { FakeSlurm } from "./slurm/fake_slurm.ts";
import {
  CHECKOUT,
  exists,
  localDrc,
  output,
  Project,
  ROOT,
  start,
  STUDY,
  until,
} from "../cli/project.ts";

const readJson = (...path) => JSON.parse(Deno.readTextFileSync(join(...path)));

/** A user's task that imports a library and one of roughlight's entry points, and reports rights. */
const OWN_TASK = `
  import { z } from "zod";
  import * as solver from "roughlight/solver";
  export default {
    run(_: unknown, { surface }: { surface: unknown[] }) {
      const state = (name: "net" | "run" | "env") => Deno.permissions.querySync({ name }).state;
      const granted = (["net", "run", "env"] as const).filter((name) => state(name) === "granted");
      const facts = [z.number().parse(surface.length), Object.keys(solver).length > 0, granted];
      return { "own.json": JSON.stringify(facts) };
    },
  };`;

/** A study that draws PNGs and PDFs, in a folder with another project's settings. */
function usersProject() {
  const project = new Project({
    // The dense method's key names the system's LAPACK, which takes a permission to find.
    study: { draw: "all", pdf: true, realizations: 2, method: "dense" },
    tasks: { own: { module: "own.ts", inputs: ["surface"] } },
  });
  project.write("own.ts", OWN_TASK);
  project.write("package.json", '{ "dependencies": { "not-installed": "1.0.0" } }');
  project.write("deno.json", '{ "imports": { "zod": "./missing.ts" } }');
  return project;
}

function filesUnder(folder, prefix = "") {
  return [...Deno.readDirSync(folder)].filter(({ name }) => !name.startsWith("."))
    .flatMap(({ name, isDirectory }) =>
      isDirectory ? filesUnder(join(folder, name), `${prefix}${name}/`) : prefix + name
    ).sort();
}

/** Runs a study afresh, and finds that the checkout has the same keys and makes the same files. */
async function checkStudy(project, command) {
  project.command = command;
  const fresh = await project.json("run", "--jobs=1", "--store=fresh", "--out=installed");
  strictEqual(fresh.tasks.solve.ran, 2);
  strictEqual(project.read("installed/s/own.json"), "[2,true,[]]");

  const env = project.env;
  [project.command, project.env] = [CHECKOUT, {}];
  await project.json("run", "--jobs=1");
  [project.command, project.env] = [command, env];
  const { tasks } = await project.json("run", "--out=cached");
  deepStrictEqual(Object.entries(tasks).filter(([, { ran }]) => ran > 0), []);

  const names = filesUnder(project.path("out"));
  for (const type of [".png", ".pdf"]) ok(names.some((name) => name.endsWith(type)));
  deepStrictEqual(filesUnder(project.path("installed")), names);
  for (const name of names) {
    const [a, b] = ["out", "installed"].map((top) => Deno.readFileSync(project.path(top, name)));
    strictEqual(a.toHex() === b.toHex(), true, name);
  }
}

/** Each method solves one gentle surface, with the checkout's bytes and the others' answer. */
async function checkMethods(command, env) {
  const methods = METHODS.map(({ name }) => name);
  const studies = Object.fromEntries(methods.map((method) => [method, {
    ...STUDY,
    surface: { ...STUDY.surface, rms: "2 nm", size: "2 um", points: 48 },
    method,
    // Without the control variate, a few surfaces stray by a tenth from first-order theory's mean.
    ...method !== "first-order" && { realizations: 3, estimator: "control-variate" },
  }]));
  await using project = new Project();
  project.write("pipeline.yaml", JSON.stringify({ version: 1, studies }));
  await project.json("run", "--jobs=1");
  [project.command, project.env] = [command, env];
  await project.json("run", "--jobs=2", "--store=fresh", "--out=installed");
  const scatter = methods.map((method) => {
    const summary = project.read(`installed/${method}/summary.json`);
    strictEqual(summary, project.read(`out/${method}/summary.json`));
    strictEqual(project.read(`installed/${method}/drc.csv`), project.read(`out/${method}/drc.csv`));
    return JSON.parse(summary).total_integrated_scatter.reflected.unpolarized;
  });
  for (const one of scatter) ok(Math.abs(one / scatter[0] - 1) < 0.02, `${methods}: ${scatter}`);
}

/** The source, as a fresh clone has it, in a folder with an awkward name. */
function sourceCopy() {
  const top = Deno.realPathSync(Deno.makeTempDirSync());
  const source = join(top, "source");
  for (const name of [...manifest.files, "package.json", "LICENSE"]) {
    cpSync(join(ROOT, name), join(source, name), { recursive: true });
  }
  return {
    top,
    source,
    prefix: join(top, "it's 100% mine"),
    async [Symbol.asyncDispose]() {
      await output(["chmod", "-R", "u+w", top]);
      Deno.removeSync(top, { recursive: true });
    },
  };
}

async function npmInstall({ top, prefix }, what) {
  const flags = ["--global", "--prefix", prefix, "--ignore-scripts", "--prefer-offline"];
  await output(["npm", "install", ...flags, "--no-audit", "--no-fund", what], { cwd: top });
  await output(["chmod", "-R", "a-w", prefix]);
  return join(prefix, "bin/roughlight");
}

/** A command prefix for a network namespace with no interface, where one may be made. */
async function withoutNetwork() {
  const unshare = ["unshare", "--net", "--map-root-user"];
  const { code } = await start(["sh", "-c", `${unshare.join(" ")} true`]).done;
  return code === 0 ? unshare : [];
}

Deno.test("npm installs a packed tarball", async (test) => {
  await using copy = sourceCopy();
  const tarball = await output(["npm", "pack", "--silent"], { cwd: copy.source });
  const command = await npmInstall(copy, join(copy.source, tarball.trim()));
  const cache = join(copy.top, "deno cache");
  const installed = filesUnder(copy.prefix);

  await test.step("its first run needs no network, and has the checkout's keys", async () => {
    await using project = usersProject();
    project.env.DENO_DIR = cache;
    await checkStudy(project, [...await withoutNetwork(), command]);
    ok(!exists(join(cache, "npm")) || filesUnder(join(cache, "npm")).length === 0);
    deepStrictEqual(filesUnder(copy.prefix), installed);
  });

  await test.step("it solves by each method", async () => {
    await checkMethods([...await withoutNetwork(), command], { DENO_DIR: cache });
  });

  await test.step("exit statuses and signals pass through the launcher", async () => {
    await using project = new Project({ gated: true, study: { realizations: 1 } });
    [project.command, project.env.DENO_DIR] = [[command], cache];
    const bad = await project.start("run", "missing.yaml").done;
    strictEqual(bad.code, 2);
    doesNotMatch(bad.stderr, /\n\s+at /);
    for (
      const [sent, code, signal] of [["SIGINT", 130], ["SIGTERM", 143], ["SIGHUP", 129, "SIGHUP"]]
    ) {
      const running = project.start("run", "--jobs=1");
      await project.held(running);
      running.child.kill(sent);
      const ended = await running.done;
      deepStrictEqual([ended.code, ended.signal], [code, signal ?? null]);
      Deno.removeSync(project.path("held"));
    }

    project.command = ["sh", "-c", 'exec nohup "$0" "$@" > log 2>&1', command];
    const running = project.start("run", "--jobs=1");
    await project.held(running);
    running.child.kill("SIGHUP");
    Deno.removeSync(project.path("held"));
    await until(() => exists(project.path("held")) || running.hasEnded, "the run to go on");
    project.release();
    strictEqual((await running.done).code, 0);
  });

  await test.step("its Slurm jobs find the libraries too", async () => {
    await using project = new Project({ slurm: {}, perJob: 6 });
    await using slurm = new FakeSlurm(project);
    [project.command, project.env.DENO_DIR] = [[command], cache];
    slurm.onJob = (job) =>
      slurm.run(
        job,
        (script) => `export DENO_DIR='${cache}'\n${script.replace("'run'", "run --cached-only")}`,
      );
    await project.json("run", "--executor=slurm");
    strictEqual(project.read("out/s/drc.csv"), await localDrc());
  });
});

Deno.test("npm installs from a git URL", async () => {
  await using copy = sourceCopy();
  const git = (...args) => output(["git", "-C", copy.source, ...args]);
  await git("init", "--quiet");
  await git("add", ".");
  await git("-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "-m", "All");
  const command = await npmInstall(copy, `git+${toFileUrl(copy.source)}`);
  Deno.removeSync(copy.source, { recursive: true });
  await using project = usersProject();
  project.env.DENO_DIR = join(copy.top, "deno cache");
  await checkStudy(project, [...await withoutNetwork(), command]);
  await checkMethods(project.command, project.env);
});

Deno.test("deno installs a clone, with its locked libraries", async () => {
  await using copy = sourceCopy();
  const said = await output([Deno.execPath(), "task", "install", copy.prefix], {
    cwd: copy.source,
  });
  match(said, /^Installed .*roughlight/m);
  await using project = usersProject();
  await checkStudy(project, [...await withoutNetwork(), join(copy.prefix, "bin/roughlight")]);
  const shim = Deno.readTextFileSync(join(copy.prefix, "bin/roughlight"));
  for (const flag of CHECKOUT.filter((word) => /^--(v8|allow|ignore)/.test(word))) {
    ok(shim.includes(flag), flag);
  }
  const lock = readJson(copy.prefix, "bin/.roughlight/deno.lock");
  deepStrictEqual(lock.npm, readJson(ROOT, "deno.lock").npm);
});
