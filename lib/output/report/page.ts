/** index.html: one page that holds its own figures, data and script, and fetches nothing. */
import type { Files } from "../../base/files.ts";
import { type SolvedTwice, solverBias } from "../../statistics/solver_bias.ts";
import type { Judged } from "../common/checks.ts";
import { palette } from "../draw/raster.ts";
import type { ReportRequest, ReportStudy } from "../common/request.ts";
import { biasWarnings } from "../tables/bias_summary.ts";
import { claimsCsv, testClaims } from "./claims.ts";
import { claimsSection } from "./claims_section.ts";
import { studyData } from "./explorer_data.ts";
import { glossary } from "./glossary.ts";
import { type Content, render, table, tag } from "./html.ts";
import { declaredFigure, mainFigure } from "./main_figure.ts";
import { describesEach, opening, wrongStudies } from "./opening.ts";
import { studySection } from "./study_section.ts";
import { STYLE } from "./style.ts";

/** Named in this way, its bytes enter the plot task's key. */
const EXPLORER = new URL("./explorer.js", import.meta.url);

const POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; " +
  "script-src 'unsafe-inline'";

export function reportFiles(
  request: ReportRequest,
  averages: Judged[],
  twice: SolvedTwice[] = [],
): Files {
  const { figures, provenance } = request;
  const studies = withBiasWarnings(request.studies, averages, twice);
  const byStudy = studies.map(({ points }) => points.map(({ average }) => averages[average]));
  const claims = testClaims(Object.fromEntries(
    Object.entries(request.claims ?? {})
      .map(([role, name]) => [role, byStudy[studies.findIndex((study) => study.name === name)]]),
  ));
  const section = (id: string, title: string, content: Content) => ({
    id,
    title,
    html: tag("section", { id }, tag("h2", {}, title), content),
  });
  const results = studies.map((study, i) => ({
    study,
    id: `study-${i + 1}`,
    averages: byStudy[i],
  }));
  const main = mainFigure(request, results, averages);
  const drawings = figures.map((one) =>
    one === main?.declared
      ? tag(
        "p",
        {},
        tag("a", { href: "#overview" }, one.figure.name),
        " is at the top of the page.",
      )
      : declaredFigure(one, averages)
  );
  const sections = [
    ...claims.length ? [section("claims", "The paper's claims", claimsSection(claims))] : [],
    ...figures.length ? [section("figures", "Figures", drawings)] : [],
    ...results.map((one) => ({
      id: one.id,
      title: one.study.name,
      html: studySection(one, { isDescribed: describesEach(results), shown: main?.own }),
    })),
    section("words", "Words and symbols", glossary()),
    section("provenance", "Provenance", table([], Object.entries(provenance))),
  ];
  const data = JSON.stringify({ palette: palette().toBase64(), studies: byStudy.map(studyData) });
  const head = [
    tag("meta", { charset: "utf-8" }),
    tag("meta", { name: "viewport", content: "width=device-width, initial-scale=1" }),
    tag("meta", { "http-equiv": "Content-Security-Policy", content: POLICY }),
    tag("title", {}, "roughlight report"),
    tag("style", {}, { markup: STYLE }),
  ];
  const body = [
    tag("h1", {}, "roughlight report"),
    wrongStudies(results, request.claims),
    section("overview", "What was computed", opening(results, claims, request, main?.html))
      .html,
    tag(
      "nav",
      { "aria-label": "Contents" },
      tag("strong", {}, "Contents"),
      sections.map(({ id, title }) => [" ", tag("a", { href: `#${id}` }, title)]),
    ),
    sections.map(({ html }) => [html, "\n"]),
  ];
  const scripts = [
    tag("script", { type: "application/json", id: "data" }, {
      markup: data.replaceAll("<", "\\u003c"),
    }),
    tag("script", {}, { markup: Deno.readTextFileSync(EXPLORER) }),
  ];
  const page = tag(
    "html",
    { lang: "en" },
    tag("head", {}, head),
    tag("body", {}, tag("main", {}, body), scripts),
  );
  return {
    "index.html": `<!doctype html>\n${render(page)}\n`,
    ...claims.length > 0 && { "claims.csv": claimsCsv(claims) },
  };
}

/** Each point also gets the warning of a loose tolerance that its summary.json has. */
function withBiasWarnings(
  studies: ReportStudy[],
  averages: Judged[],
  twice: SolvedTwice[],
): ReportStudy[] {
  const left = [...twice];
  return studies.map((study) => ({
    ...study,
    points: study.points.map((point) => {
      if (!point.solvedTwice) return point;
      const average = averages[point.average];
      const bias = solverBias(average.ensemble.problem, left.splice(0, point.solvedTwice));
      return { ...point, warnings: [...point.warnings, ...biasWarnings(average, bias)] };
    }),
  }));
}
