/** What the manual points to exists, and so does what points to the manual. */
import assert from "node:assert/strict";
import { dirname, join, relative } from "../../../lib/base/path.ts";
import { exists } from "../../cli/project.ts";
import { filesUnder, ROOT } from "../../engine/project.ts";
import { PAGES, parsePage, slug } from "./pages.ts";

const isInRepository = (path) => exists(join(ROOT, path));

/** Where a page's links lead within the repository, as paths from its top, with any anchor. */
function targetsOf({ name, links }) {
  return links.filter((link) => !/^https?:/.test(link)).map((link) => {
    const [path, anchor] = decodeURIComponent(link).split("#");
    return { path: path ? relative(ROOT, join(ROOT, dirname(name), path)) : name, anchor };
  });
}

function isFound({ path, anchor }) {
  if (!anchor) return isInRepository(path);
  return PAGES.some(({ name, anchors }) => name === path && anchors.includes(anchor));
}

const describe = (from) => ({ path, anchor }) => `${from}: ${path}${anchor ? `#${anchor}` : ""}`;

Deno.test("a dead link or anchor is found", () => {
  const page = parsePage("docs/x.md", "[a](../README.md#limits) [b](../README.md#no) [c](no.md)");
  assert.deepEqual(targetsOf(page).map(isFound), [true, false, false]);
  assert.equal(slug("The error's `estimate`, in dB"), "the-errors-estimate-in-db");
});

Deno.test("each link leads to a file, and to a heading in it", () => {
  const dead = PAGES.flatMap((page) =>
    targetsOf(page).filter((target) => !isFound(target)).map(describe(page.name))
  );
  assert.deepEqual(dead, []);
});

Deno.test("the README links to each page, and the recipes to each example", () => {
  const [readme, recipes] = ["README.md", "docs/recipes.md"]
    .map((name) => PAGES.find((page) => page.name === name));
  const listed = [readme.name, ...targetsOf(readme).map(({ path }) => path)];
  assert.deepEqual(PAGES.map(({ name }) => name).filter((name) => !listed.includes(name)), []);
  const text = [recipes.prose, ...recipes.blocks.map(({ code }) => code)].join("\n");
  const examples = Array.from(Deno.readDirSync(join(ROOT, "examples")), ({ name }) => name);
  assert.deepEqual(examples.filter((name) => !text.includes(`examples/${name}`)), []);
});

Deno.test("the source files that the manual names exist", () => {
  const PATH = /(?<=[` ])(?:lib|tasks|bin|bench|tests|examples)\/[\w./]*(?=[` ])/g;
  const missing = PAGES.flatMap(({ name, prose }) =>
    (prose.match(PATH) ?? []).filter((path) => !/NAME/.test(path) && !isInRepository(path))
      .map((path) => `${name}: ${path}`)
  );
  assert.deepEqual(missing, []);
});

Deno.test("the pages that comments and messages cite exist", () => {
  const files = ["lib", "tasks", "bin", "bench", "examples", "tests"]
    .flatMap((folder) => filesUnder(join(ROOT, folder), `${folder}/`))
    .filter((name) => !/^tests\/(fixtures|system\/manual)\//.test(name))
    .concat("pipeline.yaml", "pipeline.schema.json", "Makefile");
  const cited = files.flatMap((file) =>
    Array.from(
      Deno.readTextFileSync(join(ROOT, file)).matchAll(/\b(docs\/\w+\.md)(?:#([\w-]+))?/g),
      ([, path, anchor]) => ({ file, path, anchor }),
    )
  );
  assert.ok(cited.length > 0);
  assert.deepEqual(cited.filter((one) => !isFound(one)).map((one) => describe(one.file)(one)), []);
});
