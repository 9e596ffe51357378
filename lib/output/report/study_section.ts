/** A study in the report: its controls and plots, and each point's tables and files. */
import { allWarnings, type Judged } from "../common/checks.ts";
import { exportFileNames } from "../exports/export_files.ts";
import { figureSvg, standardFigures } from "../figures/figures.ts";
import type { ReportStudy } from "../common/request.ts";
import { pointLabel } from "../sweeps/sweep_layout.ts";
import { dataFileNames } from "../tables/tables.ts";
import { directionsSection, ordersSection, radarSection } from "./beam_tables.ts";
import { errorBudget } from "./error_budget.ts";
import { explorerPanel, pointMenu } from "./explorer_panel.ts";
import { type Content, figure, fileLinks, type Html, tag } from "./html.ts";
import { sweepDrawings } from "./main_figure.ts";
import { studyInWords } from "./opening.ts";
import { parameterTable, powerTable, warningList, wrongBox } from "./point_details.ts";
import { openingPoint, type StudyResult } from "./study_result.ts";

/** What the report's opening has already given: the study's description, and a drawing's SVG. */
interface Above {
  isDescribed: boolean;
  shown?: string;
}

export function studySection(result: StudyResult, { isDescribed, shown }: Above): Html {
  const { study, study: { axes, points, folder }, id, averages } = result;
  const mark = ({ wrong }: Judged) => wrong.length > 0 ? " (known to be wrong)" : "";
  const warnings = averages.map((average, n) =>
    allWarnings(average, points[n].warnings).filter((warning) => !average.wrong.includes(warning))
  );
  const first = openingPoint(averages);
  const eachPoint = (content: (average: Judged, n: number) => Content) =>
    averages.map((average, n) =>
      tag("div", { "data-point": String(n), ...n !== first && { hidden: "" } }, content(average, n))
    );
  const warned = warnings.filter((list) => list.length > 0).length;
  const differ = new Set(warnings.map((list) => list.join("\n"))).size > 1;
  return tag(
    "section",
    { class: "study", id },
    tag("h2", {}, study.name),
    isDescribed ? [] : studyInWords(result),
    sweepDrawings(result).filter(({ svg }) => svg !== shown)
      .map(({ svg, description, links }) => figure(svg, description, links)),
    differ
      ? warningList([`Points with warnings: ${warned} of ${points.length}. They show when chosen.`])
      : [],
    pointMenu(result),
    eachPoint((average, n) => [
      axes.length > 0
        ? tag("p", { class: "point" }, pointLabel(axes, points[n].values) + mark(average))
        : [],
      wrongBox(average.wrong),
      warningList(warnings[n]),
    ]),
    explorerPanel(result),
    eachPoint((average) => [
      directionsSection(average),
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
        eachPoint((average, n) => errorBudget(average, points[n].budget)),
      ),
    ),
    tag("h3", {}, "Files"),
    eachPoint((average, n) =>
      fileLinks([folder, points[n].folder], [
        "summary.json",
        ...dataFileNames(average),
        ...points[n].draw === "none"
          ? []
          : standardFigures(average, study.overlay).map(({ name }) => `${name}.svg`),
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
        .map((one) => figure(figureSvg(one, averages), one.name, [])),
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
