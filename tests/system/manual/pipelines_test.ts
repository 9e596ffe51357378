/** Each YAML block of the manual, and each example, is resolved as `run --dry-run` resolves it. */
import assert from "node:assert/strict";
import { join } from "../../../lib/base/path.ts";
import { parseYaml } from "../../../lib/formats/yaml.ts";
import { prepareJob } from "../../../lib/study/run/execute.ts";
import { pipelineSchema } from "../../../lib/study/schema/pipeline_schema.ts";
import { filesUnder, ROOT } from "../../engine/project.ts";
import { PAGES, parsePage } from "./pages.ts";
import { readersProject } from "./reader.ts";

/** What a fragment leaves unsaid. */
const BASE = {
  wavelength: "633 nm",
  epsilon: 2.25,
  surface: { spectrum: "gaussian", rms: "2 nm", correlation: "300 nm" },
};

/** What a study needs before a fragment that has this text makes sense. */
const PREMISES = {
  "side: transmitted": { transmission: true },
  "film.thickness": { film: { n: 1.4, thickness: "100 nm" } },
};

/** A block is a whole pipeline, some of its top-level keys, or some of a study's keys. */
function pipelineOf(text, place) {
  const { value } = parseYaml(text, place);
  const premises = Object.keys(PREMISES).filter((words) => text.includes(words));
  const base = Object.assign({}, BASE, ...premises.map((words) => PREMISES[words]));
  const isTopLevel = Object.keys(value).every((key) => key in pipelineSchema.shape);
  if (!isTopLevel) return { version: 1, studies: { base, shown: { extends: "base", ...value } } };
  if (!value.studies) return { version: 1, studies: { silver: base }, ...value };
  const studies = Object.entries(value.studies)
    .map(([name, study]) => [name, value.version ? study : { extends: "base", ...study }]);
  return { version: 1, ...value, studies: { base, ...Object.fromEntries(studies) } };
}

const yamlBlocks = ({ blocks }) =>
  blocks.filter(({ language, marker }) => /^ya?ml$/.test(language) && !/^skip/.test(marker));

async function resolveBlocks(page) {
  using project = readersProject(page);
  project.write("out/fit/spectrum.csv", project.read("psd.csv"));
  for (const { code, place } of yamlBlocks(page)) {
    // A line of dashes divides alternatives.
    for (const text of code.split(/^---\n/m)) {
      const pipeline = pipelineOf(text, place);
      project.write("pipeline.yaml", pipeline);
      for (const profile of [undefined, ...Object.keys(pipeline.profiles ?? {})]) {
        await project.job({ profile }).catch(({ message }) => assert.fail(`${place}: ${message}`));
      }
    }
  }
}

Deno.test("a block with a misspelt key is found", async () => {
  const page = parsePage("x.md", "Text\n\n```yaml\nseed: 2\n---\nsurface: { rsm: 1 nm }\n```\n");
  await assert.rejects(resolveBlocks(page), /x\.md:3: .*unknown key "surface\.rsm"/);
});

for (const page of PAGES.filter((page) => yamlBlocks(page).length > 0)) {
  Deno.test(`the pipelines of ${page.name} resolve`, () => resolveBlocks(page));
}

Deno.test("each example resolves, and none is known to be wrong", async () => {
  const names = filesUnder(join(ROOT, "examples"), "examples/").filter((name) =>
    /yaml$/.test(name)
  );
  assert.ok(names.length > 0);
  for (const name of names) {
    const { studies } = await prepareJob(join(ROOT, name));
    const warnings = studies.flatMap(({ points }) => points.flatMap((point) => point.warnings));
    assert.deepEqual(warnings.filter(({ wrong }) => wrong), [], name);
  }
});
