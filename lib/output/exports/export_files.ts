/** The files for ray tracers, from averages that differ only in their angle of incidence. */
import { formatLength } from "../../base/lengths.ts";
import type { Files } from "../../base/files.ts";
import { formatNumber, significant } from "../../base/rounding.ts";
import { formatFred } from "../../formats/bsdf/fred.ts";
import { formatZemax } from "../../formats/bsdf/zemax.ts";
import { type Cell, formatCsv } from "../../formats/csv.ts";
import { type Side, sidesOf } from "../../optics/geometry/problem.ts";
import { symmetryOf } from "../../statistics/detectors/symmetry.ts";
import type { PreparedScan } from "../../surface/source.ts";
import type { Judged } from "../common/checks.ts";
import type { ExportsRequest } from "../common/request.ts";
import { type ExportedLobe, exportedLobe, exportedSpecular } from "./exported_lobe.ts";
import { type ExportFormat, exportName, EXPORTS_RECORD } from "./export_names.ts";
import { flatRadius, folded, tabulateFred, tabulateZemax } from "./lobe_tables.ts";
import { type Balance, balance } from "./balance.ts";
import { bsdfError, bsdfWarnings } from "./bsdf_errors.ts";
import { fitScatterModels } from "./scatter_models.ts";

/** A model whose rms misfit in the logarithm is past this draws a warning. */
const POOR_FIT = 0.5;
/** An entry of Zemax's ABg catalogue holds this many angles of incidence. */
const MOST_ABG_ANGLES = 10;

/** What to say of each symmetry. "mirror" is symmetry about the plane of incidence alone. */
const ANISOTROPY = {
  isotropic: undefined,
  mirror: "the surface is not isotropic, so the exports hold only for this plane of incidence, " +
    "while a ray tracer will use them for all",
  none: "the surface is not isotropic, so the exports hold only for this plane of incidence, " +
    "while a ray tracer will use them for all; Zemax's table has both sides of that plane, in an " +
    "order that is not confirmed, and the others have their mean",
};

/** What the writers of the formats share. */
interface Job {
  /** By side, in order of incidence. A side with none is left out. */
  lobes: Map<Side, ExportedLobe[]>;
  mirrored: boolean;
  name(format: ExportFormat, side: Side): string;
  /** For formats that hold comments. */
  comments: string[];
  wrongAngles: number[];
  files: Files;
  tables: ({ file: string; theta0: number; specular: number } & Omit<Balance, "warning">)[];
  /** What each lobe was last multiplied by. */
  scales: Map<ExportedLobe, number>;
  /** One warning for each lobe, whichever formats miss its power. */
  unbalanced: Map<ExportedLobe, string>;
  warnings: Set<string>;
}

const angleOf = ({ ensemble }: Judged) => ensemble.problem.incidence.theta;

export function exportFiles(request: ExportsRequest, given: Judged[], scan?: PreparedScan): Files {
  // Two angles may have been snapped to one.
  const averages = [...new Map(given.map((one) => [angleOf(one), one])).values()]
    .sort((a, b) => angleOf(a) - angleOf(b));
  const wrong = averages.flatMap((one) => one.wrong.map((why) => `at ${angleOf(one)}°: ${why}`));
  const symmetry = leastSymmetry(averages, scan);
  const warnings = new Set<string>();
  if (wrong.length > 0) {
    warnings.add("the exports hold a result that is known to be wrong, and their names say so");
  }
  if (ANISOTROPY[symmetry]) warnings.add(ANISOTROPY[symmetry]);
  const job: Job = {
    lobes: lobesBySide(averages, scan, warnings),
    mirrored: symmetry !== "none",
    name: (format, side) => exportName(format, side, wrong.length > 0),
    comments: [
      `Computed by roughlight for unpolarized light of ` +
      `${
        formatLength(averages[0].ensemble.problem.wavelength, 8).replace("µ", "u")
      }. Diffuse light only.`,
      `See ${EXPORTS_RECORD} for its checks and warnings.`,
      ...wrong.map((reason) => `KNOWN TO BE WRONG ${reason.replaceAll("°", " deg")}`),
    ],
    wrongAngles: averages.filter((one) => one.wrong.length > 0).map(angleOf),
    files: {},
    tables: [],
    scales: new Map(),
    unbalanced: new Map(),
    warnings,
  };
  for (const format of request.formats) WRITERS[format](job);
  const errors = [...job.lobes.values()].flat()
    .flatMap((lobe) => bsdfError(lobe, job.scales.get(lobe) ?? 1) ?? []);
  for (const warning of [...job.unbalanced.values(), ...bsdfWarnings(errors)]) {
    warnings.add(warning);
  }
  const record = {
    known_wrong: wrong,
    files: Object.keys(job.files),
    wavelength: averages[0].ensemble.problem.wavelength,
    symmetry,
    tables: job.tables,
    bsdf_errors: errors,
    warnings: [...warnings],
  };
  return { ...job.files, [EXPORTS_RECORD]: JSON.stringify(record, null, 2) + "\n" };
}

/** The names that {@link exportFiles} gives. */
export function exportFileNames(formats: ExportFormat[], averages: Judged[]): string[] {
  const isWrong = averages.some(({ wrong }) => wrong.length > 0);
  const sides = sidesOf(averages[0].ensemble.problem)
    .filter((side) => averages.some((one) => exportedSpecular(one, side) !== undefined));
  const names = formats.flatMap((format) => sides.map((side) => exportName(format, side, isWrong)));
  return [...new Set(names), EXPORTS_RECORD];
}

function leastSymmetry(averages: Judged[], scan?: PreparedScan): keyof typeof ANISOTROPY {
  const all = averages.map(({ ensemble, ensemble: { problem } }) => {
    // Only at normal incidence does the light have all of the surface's symmetry.
    const incidence = { ...problem.incidence, theta: 0 };
    return symmetryOf({ ...ensemble, problem: { ...problem, incidence } }, scan);
  });
  return all.includes("none") ? "none" : all.includes("mirror") ? "mirror" : "isotropic";
}

function lobesBySide(
  averages: Judged[],
  scan: PreparedScan | undefined,
  warnings: Set<string>,
): Job["lobes"] {
  return new Map(
    sidesOf(averages[0].ensemble.problem).flatMap((side) => {
      const all = averages.map((average) => exportedLobe(average, side, scan));
      const lost = averages.filter((_, i) => !all[i]).map(angleOf);
      if (lost.length > 0) {
        warnings.add(
          `the exported BTDF leaves out the incidence ${angleList(lost)}: ` +
            "total reflection leaves no specular ray, about which a ray tracer would scatter",
        );
      }
      const lobes = all.filter((lobe) => lobe !== undefined);
      return lobes.length > 0 ? [[side, lobes] as const] : [];
    }),
  );
}

const angleList = (angles: number[]) =>
  angles.map((angle) => `${formatNumber(angle, 6)}°`).join(", ");

function balanced(job: Job, lobe: ExportedLobe, integral: number): Omit<Balance, "warning"> {
  const { warning, ...found } = balance(lobe, integral);
  if (warning && !job.unbalanced.has(lobe)) job.unbalanced.set(lobe, warning);
  job.scales.set(lobe, found.scale);
  return found;
}

/** Records how one lobe's table stands to its power. Returns its TIS, and its values to write. */
function settle(
  job: Job,
  file: string,
  lobe: ExportedLobe,
  { values, integral }: { values: number[][]; integral: number },
) {
  const found = balanced(job, lobe, integral);
  job.tables.push({ file, theta0: lobe.incidence, specular: lobe.specular, ...found });
  return { tis: found.tis, values: values.map((row) => row.map((value) => value * found.scale)) };
}

function writeZemax(job: Job): void {
  for (const [side, lobes] of job.lobes) {
    const file = job.name("zemax", side);
    const { axes: [radials, azimuths], sheets } = tabulateZemax(lobes, job.mirrored);
    const blocks = lobes.map((lobe, i) => {
      const { tis, values } = settle(job, file, lobe, sheets[i]);
      return { tis, values: azimuths.map((_, j) => values.map((row) => row[j])) };
    });
    const medium = lobes[0].inAir ? "in air, past the back face" : "inside the substrate";
    job.files[file] = formatZemax({
      symmetry: job.mirrored ? "PlaneSymmetrical" : "Asymmetrical",
      scatterType: side === "reflected" ? "BRDF" : "BTDF",
      rotations: [0],
      incidences: lobes.map(({ specular }) => specular),
      azimuths,
      radials,
      blocks,
    }, [...job.comments, ...side === "transmitted" ? [`Angles are those ${medium}.`] : []]);
  }
}

function writeFred(job: Job): void {
  for (const [side, lobes] of job.lobes) {
    const file = job.name("fred", side);
    job.files[file] = formatFred(lobes.map((lobe) => {
      const { axes: [polars, azimuths], sheets: [sheet] } = tabulateFred(lobe, job.mirrored);
      const { values } = settle(job, file, lobe, sheet);
      const rows = polars.flatMap((polar, i) =>
        // The normal is one direction.
        (polar === 0 ? [0] : azimuths).map((azimuth, j) => ({
          polar,
          azimuth,
          value: values[i][j],
        }))
      );
      return { polar: lobe.specular, azimuth: 0, rows };
    }));
  }
}

function writeAbg(job: Job): void {
  const rows = [...job.lobes].flatMap(([side, lobes]) => {
    const poor: number[] = [];
    const rows = lobes.map((lobe): Cell[] => {
      const bsdf = job.mirrored ? lobe.bsdf : folded(lobe);
      // The lattice's sum may be far from the curve that is fitted, so a model has a table's power.
      const power = lobe.isSampled
        ? balanced(job, lobe, tabulateZemax([lobe], job.mirrored).sheets[0].integral).tis
        : lobe.power.value;
      const fit = fitScatterModels({ specular: lobe.specular, bsdf, power }, flatRadius(lobe));
      const { abg, harveyShack: hs, range = [] } = fit ?? {};
      // A ring too thin to be fitted leaves its cells empty.
      const misfit = Math.max(abg?.misfit ?? Infinity, hs?.misfit ?? Infinity);
      if (power > 0 && misfit > POOR_FIT) poor.push(lobe.incidence);
      const numbers = [
        ...[abg?.A, abg?.B, abg?.g, abg?.misfit, hs?.b0, hs?.L, hs?.S, hs?.misfit],
        ...[power, range[0], range[1]],
      ].map((value) => significant(value ?? NaN, 6));
      const isWrong = job.wrongAngles.includes(lobe.incidence);
      return [side, lobe.incidence, lobe.specular, ...numbers, Number(isWrong)];
    });
    if (poor.length > 0) {
      job.warnings.add(
        `ABg or Harvey–Shack fits the ${side} light poorly at ${angleList(poor)}, with a misfit ` +
          `above ${POOR_FIT}: use a table`,
      );
    }
    if (lobes.length > MOST_ABG_ANGLES) {
      job.warnings.add(
        `an ABg entry of Zemax holds ${MOST_ABG_ANGLES} angles of incidence: choose among the rows`,
      );
    }
    return rows;
  });
  job.files[job.name("abg", "reflected")] = formatCsv([
    ...["side", "theta0", "specular", "A", "B", "g", "abg_misfit"],
    ...["b0", "L", "S", "harvey_shack_misfit", "tis", "x_min", "x_max", "known_wrong"],
  ], rows);
}

const WRITERS = { zemax: writeZemax, fred: writeFred, abg: writeAbg };
