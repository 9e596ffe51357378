import { writeFiles } from "../../engine/mod.ts";
import { readMaterial } from "../../formats/materials/material.ts";
import { readInputFile } from "../../formats/read_file.ts";
import { isSpectrumTable } from "../../formats/spectrum_table.ts";
import { LIMITS } from "../../base/limits.ts";
import { formatLength } from "../../base/lengths.ts";
import { InputError } from "../../base/input_error.ts";
import { basename, dirname, isAbsolute, relative } from "../../base/path.ts";
import { InputFiles } from "../../study/load/input_files.ts";
import { DEFAULT_PIPELINE, parsePipeline } from "../../study/load/load.ts";
import { resolvePipeline } from "../../study/resolve/resolve.ts";
import { starterPipeline } from "../../study/schema/starter.ts";
import { defineCommand, JSON_OPTION, printJson, type Values } from "../options/command.ts";
import {
  describesMap,
  loadMap,
  MAP_OPTIONS,
  parseLengthFlag,
  parseMapOptions,
} from "../options/map_options.ts";
import { UNIT_OPTION } from "../options/material_options.ts";
import { exists, printWarnings } from "../options/pipeline_options.ts";
import { FREQUENCY_OPTION, wavelengthFlag } from "../options/light_options.ts";

/** The wavelength at which the default ε is silver's. */
const DEFAULT_WAVELENGTH = "457.9 nm";

export default defineCommand({
  operands: ["[FILE]"],
  description:
    "Writes a short, commented pipeline to FILE (default: pipeline.yaml): rough silver, " +
    "or your\nown scan and material. It checks them first.",
  options: {
    wavelength: { value: "LENGTH", help: `In vacuum (default: ${DEFAULT_WAVELENGTH})` },
    ...FREQUENCY_OPTION,
    material: { value: "FILE", help: "A refractiveindex.info YAML file, or a table of n and k" },
    ...UNIT_OPTION,
    epsilon: { value: "COMPLEX", help: "The substrate's permittivity, in place of --material" },
    surface: {
      value: "FILE",
      help: "A measured height map or profile, or a table of its spectrum",
    },
    ...MAP_OPTIONS,
    force: { help: "Replace FILE if it exists" },
    ...JSON_OPTION,
  },
  examples: [
    "roughlight init",
    "roughlight init --surface scan.gwy --material Ag.yml --wavelength 1.5um",
  ],
  async run(options, [file = DEFAULT_PIPELINE]) {
    const { material, unit, epsilon, surface } = options;
    if (exists(file)?.isDirectory) {
      throw new InputError(`${file} is a folder: name a file, such as ${file}/${DEFAULT_PIPELINE}`);
    }
    if (exists(file) && !options.force) {
      throw new InputError(`${file} exists: name another file, or give --force to replace it`);
    }
    if (material && epsilon) throw new InputError("give --material or --epsilon, not both");
    const stray = Object.keys(MAP_OPTIONS).find((flag) => options[flag as "size"] !== undefined);
    if (stray && !surface) throw new InputError(`--${stray} describes the file of --surface`);
    if (unit && !material) throw new InputError("--unit describes the file of --material");
    const wavelength = wavelengthFlag(options) ??
      parseLengthFlag("--wavelength", DEFAULT_WAVELENGTH);
    // Read here first, so that messages name the flags rather than a file that is not written.
    if (material) readMaterial(readInputFile(material), material, { unit }).epsilonAt(wavelength);
    const isTable = surface !== undefined && !describesMap(parseMapOptions(options, wavelength)) &&
      isSpectrumTable(readInputFile(surface, LIMITS.mapBytes));
    const map = surface && !isTable ? await loadMap(surface, options, wavelength) : undefined;

    const fromFile = (path: string) => isAbsolute(path) ? path : relative(dirname(file), path);
    const text = starterPipeline({
      wavelength: exactLength(wavelength),
      frequency: options.frequency,
      material: material && fromFile(material),
      unit,
      epsilon,
      scanSide: map && Math.max(...map.size) / wavelength,
      isProfile: map?.points[1] === 1,
      scan: surface
        ? {
          ...isTable
            ? { spectrum: "table", table: fromFile(surface) }
            : { file: fromFile(surface) },
          ...scanKeys(options, wavelength),
        }
        : undefined,
    });
    const pipeline = parsePipeline(new TextEncoder().encode(text), file);
    printWarnings(await resolvePipeline(pipeline, new InputFiles(pipeline.folder)));
    writeFiles(dirname(file), { [basename(file)]: text });
    if (options.json) printJson({ file });
    else {console.log(
        `Wrote ${file}. Next: roughlight run${file === DEFAULT_PIPELINE ? "" : ` ${file}`}`,
      );}
    return 0;
  },
});

function exactLength(metres: number): string {
  return formatLength(metres, 12).replace("µ", "u");
}

/** The flags that say how to read the scan, as keys of `surface:`. */
function scanKeys(flags: Values<typeof MAP_OPTIONS>, wavelength: number): Record<string, unknown> {
  const { size, heightUnit, lateralUnit, ...words } = parseMapOptions(flags, wavelength);
  const unit = (metres?: number) => metres && exactLength(metres).replace(/^1 /, "");
  const keys = {
    scan_size: size && (size[0] === size[1] ? exactLength(size[0]) : size.map(exactLength)),
    height_unit: unit(heightUnit),
    lateral_unit: unit(lateralUnit),
    ...words,
  };
  return Object.fromEntries(Object.entries(keys).filter(([, value]) => value !== undefined));
}
