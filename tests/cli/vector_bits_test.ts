import { deepStrictEqual, ok } from "node:assert";
import { join } from "../../lib/base/path.ts";
import { CHECKOUT, exists, Project, start } from "./project.ts";

Deno.test("a bad ROUGHLIGHT_VECTOR_BITS is refused once, before any work", async () => {
  await using project = new Project();
  const options = { cwd: project.folder, env: { ROUGHLIGHT_VECTOR_BITS: "avx" } };
  const { code, stdout, stderr } = await start([...CHECKOUT, "run"], options).done;
  deepStrictEqual(
    [code, stdout, stderr],
    [2, "", 'ROUGHLIGHT_VECTOR_BITS must be one of 128, 256, 512: got "avx"\n'],
  );
  ok(!exists(join(project.folder, ".roughlight")));
});
