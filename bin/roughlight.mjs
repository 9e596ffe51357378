#!/usr/bin/env node
/** The `roughlight` command of an npm install: runs lib/cli/main.ts on the Deno that came with it. */
import { spawn, spawnSync } from "node:child_process";
import { existsSync, readFileSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { constants } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { fileURLToPath, pathToFileURL } from "node:url";

const ROOT = new URL("../", import.meta.url);
const IS_WINDOWS = process.platform === "win32";

const readJson = (name) => JSON.parse(readFileSync(new URL(name, ROOT), "utf8"));
const config = readJson("deno.json");

function fail(message) {
  console.error(`roughlight: ${message}`);
  process.exit(1);
}

/** The folder of a package, as seen from a file. */
function findPackage(name, from) {
  return createRequire(from).resolve.paths(name).map((folder) => join(folder, name))
    .find((folder) => existsSync(join(folder, "package.json")));
}

/** Taken from its platform's package, since npm may not have run the script that copies it. */
function findDeno() {
  const name = `@deno/${process.platform}-${process.arch}` +
    (process.platform === "linux" ? "-glibc" : "");
  const wrapper = findPackage("deno", import.meta.url);
  const folder = wrapper && findPackage(name, join(realpathSync(wrapper), "package.json"));
  if (!folder) fail(`${name} is missing: install roughlight again with --include=optional`);
  return join(folder, IS_WINDOWS ? "deno.exe" : "deno");
}

/** The file that one of a package's `imports` leads to, by the conditions that Node meets. */
function targetOf(entry) {
  if (typeof entry === "string" || !entry) return entry;
  const met = Object.keys(entry).find((condition) => /^(node|import|default)$/.test(condition));
  return targetOf(entry[met]);
}

/**
 * Points each library's name at the files that npm installed. Left to itself Deno would download
 * them again, or, if told to use node_modules, refuse to run TypeScript that lies in there.
 */
function importMap() {
  const [imports, scopes] = [{}, {}];
  for (const [name, target] of Object.entries(config.imports)) {
    if (target.startsWith("./")) imports[name] = new URL(target, ROOT).href;
  }
  for (const [name, version] of Object.entries(readJson("package.json").dependencies)) {
    const folder = findPackage(name, import.meta.url);
    const manifest = folder && readJson(pathToFileURL(join(folder, "package.json")));
    // Cache keys name these versions, so no other may stand in.
    if (manifest?.version !== version) {
      fail(`${name} ${version} is missing: install roughlight again`);
    }
    const top = imports[`${name}/`] = `${pathToFileURL(realpathSync(folder))}/`;
    // A package's names for its own files, such as "#zlib".
    for (const [own, entry] of Object.entries(manifest.imports ?? {})) {
      const target = targetOf(entry);
      if (target?.startsWith("./")) (scopes[top] ??= {})[own] = new URL(target, top).href;
    }
    try {
      imports[name] = import.meta.resolve(name);
    } catch {
      // A package of data files has no main module.
    }
  }
  return `data:application/json,${
    JSON.stringify({ imports, scopes }).replace(/[%#?]/g, encodeURIComponent)
  }`;
}

if (!import.meta.resolve) fail(`Node 20.6 or later is needed: this is ${process.version}`);

const program = findDeno();

/** Deno refuses to start with a flag that its V8 lacks. The pinned one has them, and is not asked. */
function takes(flag) {
  const { version } = readJson(pathToFileURL(join(program, "../package.json")));
  return version === readJson("package.json").optionalDependencies.deno ||
    spawnSync(program, ["eval", "--no-config", flag, "0"]).status === 0;
}

// The permissions and V8 flags of the checkout's command.
const ownFlags = config.tasks.roughlight.replaceAll("'", "").split(" ")
  .filter((word) => word.startsWith("--"))
  .filter((flag) => !flag.startsWith("--v8-flags") || takes(flag));
const moduleFlags = [
  "--no-config",
  "--no-lock",
  "--node-modules-dir=none",
  "--unstable-detect-cjs",
  `--import-map=${importMap()}`,
];
const args = [
  "run",
  ...ownFlags,
  ...moduleFlags,
  fileURLToPath(new URL("lib/cli/main.ts", ROOT)),
  ...process.argv.slice(2),
];
const child = spawn(program, args, {
  stdio: "inherit",
  env: {
    ...process.env,
    DENO_NO_PACKAGE_JSON: "1",
    DENO_NO_UPDATE_CHECK: "1",
    // Slurm jobs start Deno themselves.
    ROUGHLIGHT_MODULE_FLAGS: JSON.stringify(moduleFlags),
  },
});

// On Windows the console tells the child of Ctrl-C, and to pass a signal on would kill it outright.
if (IS_WINDOWS) process.on("SIGINT", () => {});
else {
  for (const signal of ["SIGHUP", "SIGINT", "SIGQUIT", "SIGTERM"]) {
    process.on(signal, () => child.kill(signal));
  }
}
child.on("error", (error) => fail(`cannot start ${program}: ${error.message}`));
child.on("exit", (status, signal) => {
  if (!signal) process.exit(status);
  process.removeAllListeners(signal);
  process.exitCode = 128 + constants.signals[signal];
  process.kill(process.pid, signal);
});
