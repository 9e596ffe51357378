/** The pipeline that `roughlight init` writes. */
import { formatYaml } from "../../formats/yaml.ts";

export interface StarterChoices {
  wavelength: string;
  /** As typed. It is written in place of the wavelength, and the size is then left out. */
  frequency?: string;
  /** A file, from the pipeline's folder. Default: the paper's silver, as ε. */
  material?: string;
  /** Of the first column of the material's table. */
  unit?: string;
  epsilon?: string;
  /** The keys that name a scan or a table, and say how to read it. Default: a Gaussian spectrum. */
  scan?: Record<string, unknown>;
  /** The scan's longer side, in wavelengths. */
  scanSide?: number;
  isProfile?: boolean;
}

const COMMENT_COLUMN = 34;
/** In wavelengths. A smaller scan keeps its own size, as it says nothing of longer periods. */
const SIZE = 10;

function line(indent: number, key: string, value: unknown, comment = ""): string {
  const typed = Array.isArray(value)
    ? `[${value.join(", ")}]`
    : /\n/.test(String(value))
    ? JSON.stringify(value)
    : formatYaml(value).trim();
  const setting = `${" ".repeat(indent)}${key}: ${typed}`;
  return comment ? `${setting.padEnd(COMMENT_COLUMN - 1)} # ${comment}` : setting;
}

export function starterPipeline(choices: StarterChoices): string {
  const { wavelength, material, unit, epsilon, scan, scanSide = Infinity } = choices;
  const medium = material === undefined
    ? line(4, "epsilon", epsilon ?? "-7.5+0.24i", "Im ε > 0 absorbs; or n and k, or material: FILE")
    : unit === undefined
    ? line(4, "material", material, "or epsilon, or n and k")
    : ["    material:", line(6, "file", material), line(6, "unit", unit)].join("\n");
  const drawn = choices.isProfile
    ? "draw isotropic surfaces whose lines are like the profile"
    : "draw surfaces like the scan; tiles solves the scan itself";
  const roughness = scan
    ? [
      ...Object.entries(scan).map(([key, value]) => line(6, key, value)),
      ..."file" in scan ? [line(6, "use", "spectrum", drawn)] : [],
    ]
    : [
      line(6, "spectrum", "gaussian", "or file: SCAN, for a measured surface"),
      line(6, "rms", "0.025 lambda", "any length: nm, um, lambda"),
      line(6, "correlation", "0.25 lambda", "or [a1, a2]"),
    ];
  return [
    `# "roughlight run" writes out/index.html, and this study's tables and figures in out/sample/.`,
    "version: 1",
    "studies:",
    "  sample:",
    choices.frequency
      ? line(4, "frequency", choices.frequency, "or wavelength")
      : line(4, "wavelength", wavelength, "in vacuum; or frequency"),
    medium,
    "    surface:",
    ...roughness,
    scanSide < SIZE
      ? line(6, "# size", `${SIZE} lambda`, "of each drawn surface; left out, the scan's")
      : choices.frequency && !(scan && "file" in scan)
      ? line(6, "# size", `${SIZE} lambda`, "left out, one that samples backscatter")
      : line(6, "size", `${SIZE} lambda`, "of each drawn surface; larger resolves finer angles"),
    "    incidence:",
    line(6, "theta", 20, "degrees; a list gives one result for each"),
    line(6, "phi", 0),
    line(4, "realizations", 32, "or precision: 5%"),
    line(4, "seed", 1),
    "    # sweep:",
    "    #   incidence.theta: { from: 0, to: 60, step: 20 }",
    "",
  ].join("\n");
}
