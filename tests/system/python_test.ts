/** Runs the lines of docs/python.md, as they stand there. */
import assert from "node:assert/strict";
import { join } from "../../lib/base/path.ts";
import { ROOT } from "../engine/project.ts";
import { assertClose } from "../formats/checks.ts";
import { commandLine, csvRows, Project } from "../study/project.ts";

function hasNumpy(python) {
  try {
    return new Deno.Command(python, { args: ["-c", "import numpy"] }).outputSync().success;
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return false;
    throw error;
  }
}

const python = ["python3", "/usr/bin/python3"].find(hasNumpy);

Deno.test(
  "the manual's Python runs a study and loads its arrays",
  { ignore: !python },
  async () => {
    const page = Deno.readTextFileSync(join(ROOT, "docs/python.md"));
    const blocks = Array.from(page.matchAll(/^```python\n(.*?)^```$/gms), ([, lines]) => lines);
    assert.equal(blocks.length, 2);
    const command = [Deno.execPath(), ...commandLine()].map((word) => `'${word}'`).join(" ");
    using project = new Project(undefined, {
      "script.py": blocks.join("\n"),
      // What the command prints is kept apart from what the script does.
      "bin/roughlight": `#!/bin/sh\nexec ${command} "$@" --jobs=1 >&2\n`,
    });
    Deno.chmodSync(project.path("bin/roughlight"), 0o755);
    const path = `PATH=${project.path("bin")}:${Deno.env.get("PATH")}`;
    const { code, stdout, stderr } = await project.spawn("env", [path, python, "script.py"]);
    assert.equal(code, 0, stderr);

    const [[summed, stated], [brightest], ...sweep] = stdout.trim().split("\n")
      .map((line) => line.split(" ").map(Number));
    assert.equal(
      stated,
      JSON.parse(project.read("out/silver/summary.json")).reflectance.incoherent.p,
    );
    assert.ok(stated > 0);
    assertClose(summed, stated, 1e-5);
    const rows = csvRows(project.read("out/silver/brdf.csv"));
    const [top] = rows.toSorted((a, b) => b.unpolarized_to_all - a.unpolarized_to_all);
    assert.equal(brightest, Number(top.theta));
    assert.deepEqual(sweep.map(([theta]) => theta), [20, 40]);
    assertClose(sweep[0].slice(1), [stated, rows.length], 1e-8);
  },
);
