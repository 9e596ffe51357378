/**
 * The manual's shell blocks, page by page, in bash. What is done with a block depends on the
 * comment above it:
 *
 * - `<!-- test: run -->`: it is run, without figures. A table under it that is headed "In `FILE`"
 *   is compared with that JSON file.
 * - None: `roughlight run` and `make` get `--dry-run`, and the commands that take no time are run.
 *   The others have their options, files and pipeline checked.
 * - `<!-- test: skip, as REASON -->`: nothing.
 */
import assert from "node:assert/strict";
import config from "../../../deno.json" with { type: "json" };
import { join, resolve } from "../../../lib/base/path.ts";
import { parseArguments } from "../../../lib/cli/options/arguments.ts";
import { prepareJob } from "../../../lib/study/run/execute.ts";
import { CHECKOUT, exists, ROOT } from "../../cli/project.ts";
import { PAGES, parsePage } from "./pages.ts";
import { readersProject } from "./reader.ts";

const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;
const isShell = ({ language, marker }) => language === "sh" && !/^skip/.test(marker);

/** The lines that stand for a block: a whole pipeline is saved, as the reader would save it. */
function linesOf(block) {
  const { place, marker, language, code } = block;
  if (language === "yaml" && /^version:/m.test(code)) return `echo ${quoted(code)} > pipeline.yaml`;
  if (!isShell(block)) return "";
  return [
    `PLACE=${place} MODE=${marker ?? "resolve"}`,
    // `init` is shown in an empty folder, and the profiles are the repository's.
    /^roughlight init/m.test(code) ? "rm -f pipeline.yaml" : "",
    /--profile (quick|paper|published|converged)/.test(code) ? 'cp "$ROOT/pipeline.yaml" .' : "",
    code.replace(/^(roughlight run.*) --dry-run\b/gm, "MODE=resolve $1"),
  ].join("\n");
}

async function checkNoted(folder, program, ...words) {
  if (program === "deno") {
    if (words[0] === "task") assert.ok(words[1] in config.tasks, `no task ${words[1]}`);
    for (const file of words.filter((word) => word.endsWith(".ts"))) {
      assert.ok(exists(join(ROOT, file)), `no file ${file}`);
    }
    return;
  }
  const [name, ...args] = words;
  const { default: command } = await import(`../../../lib/cli/commands/${name}.ts`);
  const { options, operands } = parseArguments(command, args);
  const operand = (role) => operands[command.operands.indexOf(role)];
  for (const file of ["MEASURED", "HEIGHTS"].flatMap((role) => operand(role) ?? [])) {
    assert.ok(exists(resolve(folder, file)), `no file ${file}`);
  }
  if ("profile" in options) {
    await prepareJob(resolve(folder, operand("[FILE]") ?? "pipeline.yaml"), options);
  }
}

/** Half of the last digit, and a margin for a value that lies where rounding turns. */
const ROUNDING = 0.6;

/** A figure stands for all that round to it, and for those within its stated error. */
function assertShown(actual, shown, place) {
  const [figure, error = 0] = String(shown).replace("−", "-").split(" ± ");
  const [digits, exponent = 0] = figure.split("e");
  const lastDigit = Number(`1e${exponent - (digits.split(".")[1] ?? "").length}`);
  const isNear = Math.abs(actual - figure) <= Math.max(ROUNDING * lastDigit, error);
  assert.ok(isNear, `${place} is ${actual}, and the manual has ${shown}`);
}

function checkTables(project, { after }) {
  for (const [, file, rows] of after.matchAll(/^\| In `(.*?)`.*\n.*\n((?:\|.*\n)+)/gm)) {
    const json = JSON.parse(project.read(file));
    for (const [, key, shown] of rows.matchAll(/^\| `(.*?)` *\| (.*?) *\|$/gm)) {
      assertShown(
        key.split(".").reduce((part, name) => part[name], json),
        shown,
        `${file}: ${key}`,
      );
    }
  }
}

async function followPage(page) {
  using project = readersProject(page);
  project.write(".notes", "");
  const script = [
    `ROOT=${quoted(ROOT)} NOTES=${quoted(project.path(".notes"))}`,
    `COMMAND=(${CHECKOUT.map(quoted).join(" ")})`,
    'source "$ROOT/tests/system/manual/shell.sh"',
    ...page.blocks.map(linesOf),
  ];
  const { code, stderr } = await project.spawn("bash", ["-c", script.join("\n")]);
  assert.equal(code, 0, stderr);
  for (const line of project.read(".notes").split("\n").filter(Boolean)) {
    const [place, ...noted] = line.split("\t");
    await checkNoted(...noted).catch(({ message }) => assert.fail(`${place}: ${message}`));
  }
  for (const block of page.blocks) if (block.marker === "run") checkTables(project, block);
}

// This is first, so that the dry runs after it find the tasks' code parsed.
Deno.test("the sample summary.json is that of `init` and `run`", async () => {
  const { blocks } = PAGES.find(({ name }) => name === "docs/outputs.md");
  using project = readersProject();
  await project.json("init", "--force");
  await project.json("run", "--set", "draw=none");
  const compare = (actual, shown, place) => {
    if (typeof shown === "number") return assertShown(actual, shown, place);
    if (typeof shown === "string" || shown.length === 0) return assert.deepEqual(actual, shown);
    for (const key of Object.keys(shown)) compare(actual[key], shown[key], `${place}.${key}`);
  };
  compare(
    JSON.parse(project.read("out/sample/summary.json")),
    JSON.parse(blocks.find(({ language }) => language === "json").code),
    "summary",
  );
});

Deno.test("each command stands in a block that is tested, or that says why it is not", () => {
  const COMMAND = /^ *(\$ )?(roughlight|make|deno|npm) [a-z]/m;
  for (const { name, prose, blocks } of PAGES) {
    assert.doesNotMatch(prose.match(/^ {4}.*$/gm)?.join("\n") ?? "", COMMAND, name);
    for (const { place, marker = "run", language, code } of blocks) {
      assert.match(marker, /^(run|skip, as .+)$/, place);
      if (language !== "sh") assert.doesNotMatch(code, COMMAND, place);
    }
  }
});

Deno.test("a wrong command or figure is found", async () => {
  const follow = (line) => followPage(parsePage("x.md", `\`\`\`sh\n${line}\n\`\`\`\n`));
  await assert.rejects(follow("roughlight run --set rsm=1nm"), /unknown key.*at x\.md:1/s);
  await assert.rejects(follow("roughlight converge --tolerence 1%"), /x\.md:1: unknown option/);
  await assert.rejects(follow("make nothing"), /at x\.md:1/);
  assertShown(3.537e-4, "3.54e-4");
  assert.throws(() => assertShown(3.547e-4, "3.54e-4"));
  assert.throws(() => assertShown(-16.3, "−16.0 ± 0.2"));
  assert.throws(() => assertShown(undefined, "1"));
});

for (const page of PAGES.filter(({ blocks }) => blocks.some(isShell))) {
  Deno.test(`the commands of ${page.name} work`, () => followPage(page));
}
