import { formatNumber } from "../../base/rounding.ts";
import { readHeightMap } from "../../formats/maps/formats.ts";
import type { HeightMap, MapOptions } from "../../formats/maps/height_map.ts";
import { LIMITS } from "../../base/limits.ts";
import { isMaterial, type Material, readMaterial } from "../../formats/materials/material.ts";
import { readInputFile } from "../../formats/read_file.ts";
import { formatLength } from "../../base/lengths.ts";
import { InputError } from "../../base/input_error.ts";
import { basename } from "../../base/path.ts";
import { type Complex } from "../../numerics/complex.ts";
import { heightStatistics } from "../../surface/height_statistics.ts";
import { implausibilities } from "../../scan/plausibility.ts";
import { STEEPNESS_LIMIT } from "../../surface/spectrum_measures.ts";
import { isSpectrumTable, readSpectrumTable } from "../../formats/spectrum_table.ts";
import { tableSpectrum } from "../../scan/profile/table_spectrum.ts";
import { describeSpectrum } from "../terminal/describe_spectrum.ts";
import {
  asTile,
  bandRoughness,
  levelAndMeasure,
  profileSpectrum,
  radialSpectrum,
} from "../../scan/survey.ts";
import { columns } from "../options/arguments.ts";
import { defineCommand, JSON_OPTION, printJson, warn } from "../options/command.ts";
import { describesMap, MAP_OPTIONS, parseMapOptions } from "../options/map_options.ts";
import { parseEpsilonFlag, UNIT_OPTION } from "../options/material_options.ts";
import { neededMethod } from "../terminal/needed_method.ts";
import { FREQUENCY_OPTION, wavelengthFlag } from "../options/light_options.ts";
import { isRadar } from "../../base/frequencies.ts";

/** Periods under λ/6 are left out when a wavelength is given, as on the paper's grid. */
const PERIODS_PER_WAVELENGTH = 6;
/** The largest rms height, in wavelengths, that is called gentle. */
const HEIGHT_LIMIT = 0.1;

type Line = [label: string, text: string];

interface Findings {
  json: Record<string, unknown>;
  lines: Line[];
  warnings: string[];
}

export default defineCommand({
  operands: ["FILE"],
  description:
    "Prints what is read from a height map, a profile, a spectrum or a material. For heights it adds the slope, " +
    "the correlation length, and which method the surface needs.",
  options: {
    wavelength: { value: "LENGTH", help: "Where to evaluate a material, or to judge a map" },
    ...FREQUENCY_OPTION,
    epsilon: { value: "COMPLEX", help: "The ε, or pec, for which to name a map's method" },
    plot: { value: "FILE", help: "Draw the map and its spectrum, as .png, .svg or .pdf" },
    ...MAP_OPTIONS,
    ...UNIT_OPTION,
    ...JSON_OPTION,
  },
  examples: [
    "roughlight inspect scan.gwy --channel Height --wavelength 1550nm --plot scan.png",
    "roughlight inspect heights.csv --size 10um --height-unit nm --json",
    "roughlight inspect Ag.yml --wavelength 632.8nm",
  ],
  async run(flags, [path]) {
    const wavelength = wavelengthFlag(flags);
    if (flags.epsilon !== undefined && wavelength === undefined) {
      throw new InputError("--epsilon needs --wavelength");
    }
    const options = parseMapOptions(flags, wavelength);
    if (flags.plot !== undefined && !/\.(png|svg|pdf)$/i.test(flags.plot)) {
      throw new InputError(
        `--plot needs a name that ends in .png, .svg or .pdf: got "${flags.plot}"`,
      );
    }
    const bytes = readInputFile(path, LIMITS.mapBytes);
    const saidMap = describesMap(options);
    if (saidMap && flags.unit !== undefined) {
      throw new InputError("--unit describes a material; for a map, give --height-unit");
    }
    let findings: Findings;
    if (!saidMap && flags.unit === undefined && isSpectrumTable(bytes)) {
      if (flags.plot) throw new InputError(`--plot draws heights, and ${path} is a spectrum`);
      findings = inspectSpectrum(bytes, path, options, wavelength);
    } else if (
      flags.unit !== undefined || (!saidMap && isMaterial(bytes, wavelength !== undefined))
    ) {
      if (flags.plot) throw new InputError(`--plot draws height maps, and ${path} is a material`);
      const material = readMaterial(bytes, path, { unit: flags.unit, decimal: options.decimal });
      findings = inspectMaterial(material, wavelength);
    } else {
      findings = await inspectMap(
        await readHeightMap(bytes, path, options),
        path,
        wavelength,
        flags.plot,
        flags.epsilon === undefined ? undefined : parseEpsilonFlag("--epsilon", flags.epsilon),
      );
    }
    findings.warnings.forEach(warn);
    if (flags.json) printJson({ ...findings.json, warnings: findings.warnings });
    else console.log(`${path}\n${columns(findings.lines)}`);
    return 0;
  },
});

function inspectMaterial(material: Material, wavelength?: number): Findings {
  const { format, range } = material;
  const lines: Line[] = [
    ["format", format],
    ["range", range.map((end) => formatLength(end, 6)).join(" to ")],
  ];
  if (wavelength === undefined) {
    lines.push(["n, k, ε", "give --wavelength"]);
    return { json: { n: null, k: null, epsilon: null, format, range }, lines, warnings: [] };
  }
  const [n, k] = material.indexAt(wavelength);
  const epsilon = material.epsilonAt(wavelength);
  lines.push(
    ["wavelength", formatLength(wavelength, 6)],
    ["n", formatNumber(n, 7)],
    ["k", formatNumber(k, 7)],
    ["ε", `${formatNumber(epsilon[0], 7)}+${formatNumber(epsilon[1], 7)}i`],
  );
  const json = { n, k, epsilon, wavelength, format, range };
  return { json, lines, warnings: material.warningsAt(wavelength) };
}

function inspectSpectrum(
  bytes: Uint8Array,
  path: string,
  { decimal }: MapOptions,
  wavelength?: number,
): Findings {
  const found = tableSpectrum(readSpectrumTable(bytes, path, { decimal }), path);
  const { json, lines, warnings } = describeSpectrum(found, wavelength);
  const format = `table of a ${found.estimate ? "profile" : "surface"}'s spectrum`;
  return {
    json: { format, rms: json.rms, spectrum: json },
    lines: [["format", format], ...lines],
    warnings: warnings.map((text) => `${path}: ${text}`),
  };
}

async function inspectMap(
  map: HeightMap,
  path: string,
  wavelength?: number,
  plot?: string,
  epsilon?: Complex,
): Promise<Findings> {
  const { points, size, missing, format, channel, channels } = map;
  const doubts = implausibilities(map, wavelength !== undefined && isRadar(wavelength));
  const warnings = [...map.warnings, ...doubts].map((text) => `${path}: ${text}`);
  const { rms, mean, min, max } = heightStatistics(map.heights);
  const { slope, correlation, rms: levelled } = levelAndMeasure(map);

  const isProfile = points[1] === 1;
  const line = isProfile ? profileSpectrum(map) : undefined;
  const isotropic = line && size && map.inMetres ? describeSpectrum(line, wavelength) : undefined;
  warnings.push(...isotropic?.warnings.map((text) => `${path}: ${text}`) ?? []);

  const shortest = wavelength && wavelength / PERIODS_PER_WAVELENGTH;
  const band = shortest && slope !== null && (line || !isProfile)
    ? { shortest, ...bandRoughness(map, shortest, line?.spectrum) }
    : null;
  const { gentle, verdict } = judge(band?.slope ?? slope, band ? band.rms / wavelength! : null);
  const method = band && neededMethod(line?.spectrum ?? asTile(map), wavelength!, epsilon);

  const height = (z: number) => map.inMetres ? formatLength(z) : formatNumber(z);
  const lengths = (pair: readonly (number | null)[]) =>
    pair.slice(0, isProfile ? 1 : 2).map((side) => side === null ? "not found" : formatLength(side))
      .join(" × ");
  const best = `less the best ${isProfile ? "line" : "plane"}`;
  const sizeFlag = map.hasCoordinates ? "--lateral-unit or --size" : "--size";
  const rows: [string, string | false | undefined | null][] = [
    ["format", format],
    ["channel", channel && JSON.stringify(channel)],
    ["channels", channels?.join(", ")],
    ["points", `${points.join(" × ")}, ${missing} missing`],
    ["size", size ? lengths(size) : `not in the file: give ${sizeFlag}`],
    ["spacing", size && lengths(size.map((side, axis) => side / points[axis]))],
    ["height unit", !map.inMetres && "not in the file: give --height-unit"],
    ["heights", `${height(min)} to ${height(max)}, mean ${height(mean)}`],
    ["rms", `${height(rms)} as read, ${height(levelled)} ${best}`],
    ["correlation", size && lengths(correlation)],
    ...isotropic?.lines ?? [],
    ["rms slope", slope !== null && formatNumber(slope, 3)],
    [
      "in band",
      band &&
      `rms ${height(band.rms)}, slope ${formatNumber(band.slope, 3)}, in periods over ${
        lengths([shortest!])
      }`,
    ],
    ["gentle", verdict],
    ["method", method ? method.text : slope !== null && "give --wavelength"],
  ];
  if (plot) {
    const { scanFigure } = await import("../../output/figures/scan_figure.ts");
    const caption = `${points.join(" × ")} points ${best}: rms ${height(levelled)}. ` +
      `The spectrum is the two-dimensional power spectral density, ` +
      (isProfile ? "if the surface is isotropic." : "averaged over direction.");
    if (isProfile && !line) {
      throw new InputError(`${path}: the profile is too short or flat to plot`);
    }
    const spectrum = radialSpectrum(map, line?.spectrum);
    await writeFigure(plot, scanFigure(basename(path), map, spectrum, [caption], wavelength));
    rows.push(["plot", plot]);
  }
  return {
    json: {
      points,
      size: size && isProfile ? [size[0], null] : size ?? [null, null],
      rms,
      missing,
      mean,
      min,
      max,
      height_unit: map.inMetres ? "m" : null,
      format,
      channel: channel ?? null,
      levelled_rms: levelled,
      slope,
      correlation,
      band,
      gentle,
      method: method ? epsilon ? method.byMaterial.given : method.byMaterial : null,
      ...isotropic && { spectrum: isotropic.json },
    },
    lines: rows.filter((row): row is Line => Boolean(row[1])),
    warnings,
  };
}

/** `height` is the rms in wavelengths. */
function judge(slope: number | null, height: number | null) {
  if (slope === null) {
    return { gentle: null, verdict: "cannot tell without a size and a height unit" };
  }
  const steep = slope / 2 > STEEPNESS_LIMIT;
  const high = height !== null && height > HEIGHT_LIMIT;
  const facts = `as steep as a Gaussian surface with δ/a = ${formatNumber(slope / 2, 2)} (limit ` +
    `${STEEPNESS_LIMIT})${
      height === null ? "" : `, rms ${formatNumber(height, 2)} λ (limit ${HEIGHT_LIMIT})`
    }`;
  const advice = height === null
    ? "; give --wavelength to judge only the periods that matter there"
    : steep || high
    ? "; the rigorous method has no such limit"
    : "";
  return { gentle: !steep && !high, verdict: `${steep || high ? "no" : "yes"}: ${facts}${advice}` };
}

async function writeFigure(path: string, svg: string): Promise<void> {
  const bytes = /\.png$/i.test(path)
    ? await (await import("../../output/draw/png.ts")).renderPng(svg)
    : /\.pdf$/i.test(path)
    ? await (await import("../../output/draw/pdf.ts")).renderPdf(svg)
    : new TextEncoder().encode(svg);
  try {
    await Deno.writeFile(path, bytes);
  } catch (error) {
    throw new InputError(`${path}: cannot write the plot: ${(error as Error).message}`);
  }
}
