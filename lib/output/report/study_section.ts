/** A study in the report: its controls and plots, and each point's tables and files. */
import { sidesOf } from "../../optics/geometry/problem.ts";
import type { Average } from "../../statistics/ensemble.ts";
import { allWarnings, type Judged } from "../common/checks.ts";
import { exportFileNames } from "../exports/export_files.ts";
import { figureSvg, standardFigures } from "../figures/figures.ts";
import type { ReportStudy } from "../common/request.ts";
import { incidentNames } from "../common/side.ts";
import { pointLabel } from "../figures/sweep.ts";
import { dataFileNames } from "../tables/tables.ts";
import { type Content, fileLinks, type Html, svgImage, tag } from "./html.ts";
import { budgetTable, errorTable, parameterTable } from "./point_details.ts";
import { powerTable, warningList, wrongBox } from "./point_details.ts";
import { sweepFigures } from "../figures/sweep_figures.ts";
import { isGrating } from "../../surface/source.ts";
import { ordersSection, radarSection } from "./beam_tables.ts";

/** `averages` has one for each of the study's points. */
export function studySection(study: ReportStudy, id: string, averages: Judged[]): Html {
  const { axes, points, folder } = study;
  const mark = ({ wrong }: Judged) => wrong.length > 0 ? " (known to be wrong)" : "";
  const labels = points.map(({ values }, n) => pointLabel(axes, values) + mark(averages[n]));
  const warnings = averages.map((average, n) =>
    allWarnings(average, points[n].warnings).filter((warning) => !average.wrong.includes(warning))
  );
  const eachPoint = (content: (average: Judged, n: number) => Content) =>
    averages.map((average, n) =>
      tag("div", { "data-point": String(n), ...n > 0 && { hidden: "" } }, content(average, n))
    );
  const distinct = (read: (average: Average) => string[]) =>
    [...new Set(averages.flatMap(read))].map((name) => [name, name.replace("_", " ")]);
  const controls = [
    select("Point", "point", labels.map((label, n) => [String(n), label])),
    select("Side", "side", distinct(({ ensemble }) => sidesOf(ensemble.problem))),
    select("Incident", "incident", distinct(incidentNames)),
    select("Scattered", "scattered", [["all", "all"], ["p", "p"], ["s", "s"]]),
    select("Scale", "scale", [["linear", "linear"], ["log", "logarithmic"]]),
  ];
  // A grating has no plots to choose for, only its points.
  if (averages.every(({ ensemble }) => isGrating(ensemble.surface))) controls.length = 1;
  const warned = warnings.filter((list) => list.length > 0).length;
  return tag(
    "section",
    { class: "study", id },
    tag("h2", {}, study.name),
    axes.length === 0 ? [] : sweepFigures({ kind: "sweep", axes, points }, averages).map((
      { name, table, description, svg },
    ) =>
      tag(
        "figure",
        {},
        svgImage(svg, description),
        fileLinks([folder], [table, `${name}.svg`, `${name}.png`]),
      )
    ),
    points.length > 1 && warned > 0
      ? warningList([`Points with warnings: ${warned} of ${points.length}. They show when chosen.`])
      : [],
    tag("div", { class: "controls" }, controls),
    eachPoint(({ wrong }, n) => [wrongBox(wrong), warningList(warnings[n])]),
    tag("canvas", { role: "img", "aria-label": "Incoherent light in all directions" }),
    tag("canvas", { role: "img", "aria-label": "Incoherent light in the plane of incidence" }),
    tag("output", {}, "Point at a plot to read its values."),
    eachPoint((
      average,
    ) => [
      radarSection(average),
      ordersSection(average),
      tag("h3", {}, `Power${mark(average)}`),
      powerTable(average),
    ]),
    tag(
      "div",
      { class: "columns" },
      tag("div", {}, tag("h3", {}, "Parameters"), eachPoint(parameterTable)),
      tag(
        "div",
        {},
        tag("h3", {}, "Error budget"),
        eachPoint(errorTable),
        eachPoint((_, n) => budgetTable(points[n].budget)),
      ),
    ),
    tag("h3", {}, "Files"),
    eachPoint((average, n) =>
      fileLinks([folder, points[n].folder], [
        "summary.json",
        ...dataFileNames(average),
        ...standardFigures(average, study.overlay).map(({ name }) => `${name}.svg`),
      ])
    ),
    points.some(({ exports }) => exports)
      ? eachPoint((_, n) => exportLinks(study, averages, n))
      : [],
    points.some(({ fields }) => fields)
      ? eachPoint((_, n) =>
        (points[n].fields ?? []).map(({ folder: inner, files }) => [
          tag("h3", {}, inner ? `Near field of realization ${inner}` : "Hot spots"),
          fileLinks([folder, points[n].folder, "fields", inner], files),
        ])
      )
      : [],
    points.length > 1 ? [] : tag(
      "details",
      {},
      tag("summary", {}, "Standard figures"),
      standardFigures(averages[0], study.overlay)
        .map((figure) => tag("figure", {}, svgImage(figureSvg(figure, averages), figure.name))),
    ),
  );
}

/** The files for ray tracers that a point is part of. */
function exportLinks({ folder, points }: ReportStudy, averages: Judged[], n: number): Content {
  const { exports } = points[n];
  if (!exports) return [];
  const group = averages.filter((_, i) => points[i].exports?.folder === exports.folder);
  return fileLinks([folder, exports.folder], exportFileNames(exports.formats, group));
}

/** A choice between [value, text] pairs. With only one, the script takes the default. */
function select(label: string, name: string, options: string[][]): Content {
  if (options.length < 2) return [];
  const list = options.map(([value, text]) => tag("option", { value }, text));
  return tag("label", {}, `${label} `, tag("select", { name }, list));
}
