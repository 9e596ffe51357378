import { parseNumber } from "../../base/numbers.ts";
import { parseAngle } from "../../base/ratios.ts";
import { quote } from "../../base/text.ts";
import { InputError } from "../../base/input_error.ts";
import { METHOD_NAMES } from "../../methods/choose_method.ts";
import { BACKENDS } from "../../methods/gpu_backend.ts";
import type { Complex } from "../../numerics/complex.ts";
import type { Finding } from "../../methods/common/method.ts";
import {
  ProblemError,
  type SolveOptions,
  type SolveResult,
  solveSurface,
} from "../../methods/solve_surface.ts";
import { defineCommand, JSON_OPTION, printJson, type Values, warn } from "../options/command.ts";
import { MAP_OPTIONS, parseChoice, parseLengthFlag } from "../options/map_options.ts";
import { materialAt, parseEpsilonFlag, UNIT_OPTION } from "../options/material_options.ts";
import { STRICT_OPTION, strictStatus } from "../terminal/known_wrong.ts";
import { slowNotes } from "../terminal/slow_notes.ts";
import { FREQUENCY_OPTION, wavelengthFlag } from "../options/light_options.ts";
import { formatLength } from "../../base/lengths.ts";
import { basename } from "../../base/path.ts";
import { formatNumber } from "../../base/rounding.ts";
import { writeFiles } from "../../engine/store/write_files.ts";
import type { NearField } from "../../methods/fields/near_field.ts";
import { FIELD_OPTIONS, parseFieldOptions } from "../options/field_options.ts";
import { bottomOf, loadSurfaces } from "../options/surface_options.ts";
import { describeSolve, type WrittenField } from "../terminal/describe_solve.ts";

const OPTIONS = {
  wavelength: { value: "LENGTH", help: "In vacuum: 500nm" },
  ...FREQUENCY_OPTION,
  epsilon: {
    value: "COMPLEX",
    help: "The substrate's ε, with Im ε ≥ 0: --epsilon=-7.5+0.24i, or pec",
  },
  material: { value: "FILE", help: "The substrate's optical constants, in place of --epsilon" },
  ...UNIT_OPTION,
  theta: { value: "DEG", help: "The polar angle of incidence (default: 0)" },
  phi: { value: "DEG", help: "The azimuth of incidence, from the direction of a row (default: 0)" },
  ...MAP_OPTIONS,
  transmission: { help: "Solve for the transmitted light too" },
  "incident-epsilon": { value: "NUMBER", help: "ε of the medium of incidence (default: 1)" },
  "film-epsilon": { value: "COMPLEX", help: "ε of a film under the surface" },
  "film-thickness": { value: "LENGTH", help: "The film's mean thickness" },
  "film-bottom": {
    value: "FILE",
    help: "The film's lower interface: a map like HEIGHTS, same, or flat (default)",
  },
  method: { value: "NAME", help: "auto (default), rigorous, fast, dense or first-order" },
  tolerance: {
    value: "NUMBER",
    help: "On the diffuse field's relative residual (default: 1e-5, or rigorous 1e-4)",
  },
  cutoff: {
    value: "NUMBER",
    help:
      "The largest |q|, in ω/c (default: chosen, or for fast and dense half of what the map resolves)",
  },
  levels: {
    value: "N,…",
    help: "The rigorous method's Gauss points, in all media or in each (default: chosen)",
  },
  domain: { value: "SHAPE", help: "Of the modes: circle (default) or square" },
  precision: { value: "NAME", help: "Of the dense LU: double (default) or single" },
  backend: {
    value: "NAME",
    help: "cpu (default) or gpu. For the dense LU also lapack or portable",
  },
  ...FIELD_OPTIONS,
  ...STRICT_OPTION,
  ...JSON_OPTION,
} as const;

type Flags = Values<typeof OPTIONS>;

const FLAG_TO_CHANGE: Record<Finding["key"], string> = {
  epsilon: "--epsilon",
  incident: "--incident-epsilon",
  film: "--film-epsilon",
  theta: "--theta",
  cutoff: "--cutoff",
  points: "--size",
  height: "--height-unit",
  transmission: "--transmission",
  method: "--method",
  levels: "--levels",
};

function numberFlag(
  flags: Flags,
  name: "theta" | "phi" | "tolerance" | "cutoff" | "incident-epsilon",
) {
  const text = flags[name];
  if (text === undefined) return undefined;
  const value = name === "theta" || name === "phi" ? parseAngle(text) : parseNumber(text);
  if (value !== undefined) return value;
  throw new InputError(`--${name} needs a real number: got ${quote(text)}`);
}

function levelsFlag(text: string | undefined): number[] | undefined {
  const levels = text?.replace(/^\[(.*)\]$/, "$1").split(",").map(parseNumber);
  if (!levels?.includes(undefined)) return levels as number[] | undefined;
  throw new InputError(`--levels needs a number, or a list such as 6,9: got ${quote(text!)}`);
}

function substrate(flags: Flags, wavelength: number): { epsilon: Complex; warnings: string[] } {
  const { epsilon, material, unit } = flags;
  if ((epsilon === undefined) === (material === undefined)) {
    throw new InputError("the substrate needs either --epsilon or --material");
  }
  if (material !== undefined) return materialAt(material, flags, wavelength);
  if (unit !== undefined) throw new InputError("--unit describes the file of --material");
  return { epsilon: parseEpsilonFlag("--epsilon", epsilon!), warnings: [] };
}

/** `warnings` are the material's. */
function parseOptions(flags: Flags): SolveOptions & { warnings: string[] } {
  const wavelength = wavelengthFlag(flags);
  if (wavelength === undefined) {
    throw new InputError("--wavelength is needed, such as 500nm, or else --frequency");
  }
  const { "film-epsilon": film, "film-thickness": thickness } = flags;
  if ((film === undefined) !== (thickness === undefined)) {
    throw new InputError("a film needs both --film-epsilon and --film-thickness");
  }
  if (film === undefined && flags["film-bottom"] !== undefined) {
    throw new InputError("--film-bottom needs a film: give --film-epsilon and --film-thickness");
  }
  return {
    wavelength,
    ...substrate(flags, wavelength),
    incidentEpsilon: numberFlag(flags, "incident-epsilon"),
    layers: film === undefined ? [] : [{
      epsilon: parseEpsilonFlag("--film-epsilon", film),
      thickness: parseLengthFlag("--film-thickness", thickness!, wavelength),
      bottom: bottomOf(flags["film-bottom"]).surface,
    }],
    theta: numberFlag(flags, "theta"),
    phi: numberFlag(flags, "phi"),
    cutoff: numberFlag(flags, "cutoff"),
    levels: levelsFlag(flags.levels),
    domain: parseChoice("--domain", flags.domain, ["circle", "square"]),
    transmission: flags.transmission,
    method: parseChoice("--method", flags.method, METHOD_NAMES),
    tolerance: numberFlag(flags, "tolerance"),
    precision: parseChoice("--precision", flags.precision, ["single", "double"]),
    backend: parseChoice("--backend", flags.backend, BACKENDS),
    fields: parseFieldOptions(flags, wavelength),
    cores: navigator.hardwareConcurrency,
    progress: slowNotes(),
  };
}

async function writeField(
  folder: string,
  field: NearField,
  path: string,
  { wavelength, theta = 0, phi = 0 }: SolveOptions,
): Promise<WrittenField> {
  const { fieldFiles } = await import("../../output/fields/field_files.ts");
  const caption = `${basename(path)}, λ = ${formatLength(wavelength)}, θ₀ = ${
    formatNumber(theta)
  }°, φ₀ = ${formatNumber(phi)}°.`;
  const files = await fieldFiles(field, { caption, draw: "all" });
  writeFiles(folder, files);
  return { folder, files: Object.keys(files), resolution: field.resolution };
}

export default defineCommand({
  operands: ["HEIGHTS"],
  description:
    "Solves one height map, taken exactly as one period, at the exact angle. One row is a profile, which varies along x₁ only. A scan is " +
    "not periodic: give it to a study as `surface: { file: … }`, which levels it and treats its edges.",
  options: OPTIONS,
  examples: [
    "roughlight solve heights.txt --size 2.5um --height-unit nm --wavelength 500nm --epsilon=-7.5+0.24i --theta 20",
    "roughlight solve grating.gsf --wavelength 633nm --epsilon 2.25 --transmission --json",
  ],
  async run(flags, [path]) {
    const { warnings, ...options } = parseOptions(flags);
    warnings.forEach(warn);
    const map = await loadSurfaces(path, flags, options.wavelength);
    let result: SolveResult;
    try {
      result = await solveSurface(map, options);
    } catch (error) {
      if (error instanceof ProblemError) {
        const lines = error.findings.map(({ key, message }) =>
          `${path}: ${
            key === "epsilon" && flags.material ? "--material" : FLAG_TO_CHANGE[key]
          }: ${message}`
        );
        throw new InputError(lines.join("\n"));
      }
      if (error instanceof InputError) throw new InputError(`${path}: ${error.message}`);
      console.error(`error: ${path}: ${(error as Error).message}`);
      return 1;
    }
    for (const warning of result.warnings) warn(`${path}: ${warning}`);
    const { fields: field, ...rest } = result;
    const fields = field && await writeField(flags.fields!, field, path, options);
    if (flags.json) printJson({ ...rest, fields, warnings: [...result.warnings, ...warnings] });
    else console.log(describeSolve(result, fields));
    const isWrong = result.known_wrong.length > 0;
    return strictStatus(flags.strict, isWrong ? "the result is known to be wrong" : undefined);
  },
});
