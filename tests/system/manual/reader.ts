/** The folder of someone who reads the manual: the examples, and stand-ins for their own files. */
import { join } from "../../../lib/base/path.ts";
import { gsf, gwy, gwyddionText, matrix } from "../../formats/maps/writers.ts";
import { pieceOf } from "../../scan/scans.ts";
import { Project, ROOT, TINY } from "../../study/project.ts";
import { lendSyntax } from "../../syntax_cache.ts";

const scan = pieceOf({ kind: "gaussian", rms: 5e-9, correlation: [3e-7, 3e-7] }, [32, 32]);
const inNanometres = { ...scan, heights: scan.heights.map((height) => height * 1e9) };

const METAL = `DATA:
  - type: tabulated nk
    data: |
      0.3 0.1 1.5
      2.0 0.2 14
`;
const SPECTRUM = "f (1/um), PSD (nm^2 um^2)\n0.1, 12\n1, 0.1\n5, 0.0002\n";

const STAND_INS = {
  "pipeline.yaml": { version: 1, studies: { silver: TINY } },
  "scan.gwy": gwy(scan),
  "map.gsf": gsf(scan),
  "matrix-3.txt": gwyddionText(scan),
  "heights.txt": matrix(inNanometres),
  "blaze.txt": Array.from({ length: 32 }, (_, i) => i).join(" "),
  "line.csv": Deno.readFileSync(join(ROOT, "examples/stylus/line.csv")),
  "psd.csv": SPECTRUM,
  "Ag.yml": METAL,
  "Ag_Johnson.yml": METAL,
};

/** With a page, it also has each module that the page shows under a first line `// NAME.ts`. */
export function readersProject(page?) {
  const project = new Project(undefined, STAND_INS);
  project.copy("examples", "examples");
  for (const { code } of page?.blocks ?? []) {
    const [, name] = code.match(/^\/\/ (\w+\.ts)\n/) ?? [];
    if (name) project.write(name, code);
  }
  lendSyntax(project.path(".roughlight"));
  return project;
}
