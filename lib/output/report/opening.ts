/** The top of the report: what is known to be wrong, what was computed, and what came of it. */
import { allWarnings } from "../common/checks.ts";
import { showNumber } from "../common/numbers.ts";
import { isWrongOnPurpose, ON_PURPOSE } from "../common/on_purpose.ts";
import { CLAIM_ROLES, type ClaimStudies, type ReportRequest } from "../common/request.ts";
import { steepness } from "../common/steepness.ts";
import type { Claim } from "./claims.ts";
import { claimLink } from "./claims_section.ts";
import { type Content, counted, fileLinks, note, tag } from "./html.ts";
import { type Declared, isShownIn } from "./main_figure.ts";
import { plainResults } from "./plain_results.ts";
import { plainMethod, plainSetup } from "./plain_setup.ts";
import { wrongBox } from "./point_details.ts";
import { PAPER_SIDE, smallerSide } from "./reasons.ts";
import type { StudyResult } from "./study_result.ts";

/** With more studies than this, the opening only lists them, and their sections say the rest. */
const MOST_DESCRIBED = 2;

const ROLE_WORDS: Record<keyof ClaimStudies, string> = {
  silver: "The paper's main case: silver.",
  glass: "Glass, as rough as that silver.",
  anisotropic: "Silver whose bumps are drawn out one way.",
  cylindrical: "Silver with ripples in one band of periods, which brings out multiple scattering.",
  lossless: "Silver that absorbs nothing, so that all light must be reflected: a check.",
  roughness: "Ever rougher silver, to find where the method fails.",
  square:
    "The main case again, with the solver's waves chosen in a square and not a circle: a check.",
};

export const describesEach = (results: StudyResult[]): boolean => results.length <= MOST_DESCRIBED;

const studyLink = ({ id, study }: StudyResult): Content => tag("a", { href: `#${id}` }, study.name);

const wrongOf = ({ averages }: StudyResult) => averages.filter(({ wrong }) => wrong.length > 0);

const failsOnPurpose = (result: StudyResult, roles?: ClaimStudies): boolean =>
  isWrongOnPurpose(result.study.name, wrongOf(result).map(steepness), roles);

export function wrongStudies(results: StudyResult[], roles?: ClaimStudies): Content {
  return wrongBox(results.flatMap((result) => {
    const [{ length }, wrong] = [result.averages, wrongOf(result)];
    if (wrong.length === 0 || failsOnPurpose(result, roles)) return [];
    const which = length > 1 ? `: ${wrong.length} of its ${length} points` : "";
    const why = `${wrong.length > 1 ? ", as in the first" : ""}: ${wrong[0].wrong[0]}`;
    return [[studyLink(result), which, why]];
  }));
}

/** What stands for the red box, where being wrong is the finding. */
function onPurposeNote(results: StudyResult[], roles: ClaimStudies): Content {
  return results.filter((one) => failsOnPurpose(one, roles)).map((one) =>
    note(
      "The study ",
      studyLink(one),
      ` ${ON_PURPOSE}. So it is known to be wrong at ${counted(wrongOf(one).length, "point")} of ` +
        `${one.averages.length}, which are marked wherever they are shown.`,
    )
  );
}

export function opening(
  results: StudyResult[],
  claims: Claim[],
  { claims: roles = {}, figures }: ReportRequest,
  mainFigure: Content = [],
): Content {
  const paper = [
    claims.length > 0 ? paperSummary(results, claims, roles) : [],
    onPurposeNote(results, roles),
  ];
  if (describesEach(results)) {
    const heading = (one: StudyResult) => results.length > 1 ? tag("h3", {}, studyLink(one)) : [];
    return [
      paper,
      results.map((one) => [heading(one), studyInWords(one), warningsNote(one)]),
      mainFigure,
    ];
  }
  const list = (title: string, some: StudyResult[], words: (one: StudyResult) => string) =>
    some.length === 0 ? [] : [
      tag("h3", {}, title),
      tag("dl", {}, some.map((one) => [tag("dt", {}, studyLink(one)), tag("dd", {}, words(one))])),
    ];
  if (claims.length === 0) {
    const intro = `This run has ${results.length} studies of how rough surfaces scatter light.`;
    return [tag("p", {}, intro), paper, mainFigure, list("The studies", results, plainSetup)];
  }
  const papers = CLAIM_ROLES.flatMap((role) =>
    results.filter(({ study }) => study.name === roles[role])
  );
  const others = results.filter((one) => !papers.includes(one));
  return [
    paper,
    mainFigure,
    list("The paper's studies", [...new Set(papers)], (one) => roleWords(one, roles)),
    list("Further studies", others, (one) => purpose(one, figures) || plainSetup(one)),
  ];
}

/** The titles of the figures that it is in, which are the pipeline's own words for it. */
function purpose(result: StudyResult, figures: Declared[]): string {
  const titles = new Set(
    figures.filter((one) => isShownIn(one, result)).flatMap(({ figure }) => figure.title ?? []),
  );
  return titles.size > 0 ? `For ${Array.from(titles, (title) => `“${title}”`).join(" and ")}.` : "";
}

function warningsNote({ id, study, averages }: StudyResult): Content {
  if (averages.every((one, n) => allWarnings(one, study.points[n].warnings).length === 0)) {
    return [];
  }
  return note(
    "Read ",
    tag("a", { href: `#${id}` }, "the study's warnings"),
    " with these numbers.",
  );
}

function roleWords({ study }: StudyResult, roles: ClaimStudies): string {
  return CLAIM_ROLES.filter((role) => roles[role] === study.name)
    .map((role) => ROLE_WORDS[role]).join(" ");
}

export function studyInWords(result: StudyResult): Content {
  const results = plainResults(result);
  return [
    tag("p", {}, `${plainSetup(result)} ${plainMethod(result)}`),
    tag("ul", { class: "results" }, results.map((one) => tag("li", {}, one))),
    results.some((one) => one.includes("±"))
      ? note("± is the standard error of sampling alone. The study's error budget has the rest.")
      : [],
    nearFields(result),
  ];
}

/** The report is not given the fields themselves, so it links to their figures. */
function nearFields({ study: { folder, points } }: StudyResult): Content {
  const point = points.find(({ fields }) => fields);
  if (!point) return [];
  const links = point.fields!.filter((one, i) => i === 0 || one.folder === "").map((one) => {
    const drawn = one.files.filter((name) => name.endsWith(".svg"));
    return fileLinks(
      [folder, point.folder, "fields", one.folder],
      drawn.length ? drawn : one.files,
    );
  });
  const words = "The near field, which is the light's electric and magnetic field at the surface " +
    "and close to it, was computed too. It shows where the light is concentrated, " +
    `in files of its own${points.length > 1 ? ", here those of the first point" : ""}:`;
  return [tag("p", {}, words), links];
}

function paperSummary(results: StudyResult[], claims: Claim[], roles: ClaimStudies): Content {
  const sides = results.filter(({ study }) => Object.values(roles).includes(study.name))
    .flatMap(({ averages }) => smallerSide(averages[0]) ?? []);
  const withVerdict = (verdict: Claim["verdict"]) =>
    claims.filter((one) => one.verdict === verdict);
  const others = (["failed", "not resolved"] as const).flatMap((verdict) => {
    const group = withVerdict(verdict);
    if (group.length === 0) return [];
    const words = verdict === "failed" ? "failed here" : "could not be resolved by this run";
    return [
      tag(
        "li",
        {},
        `${group.length} ${words}: `,
        group.map((one, i) => [i ? "; " : "", claimLink(one)]),
        ".",
      ),
    ];
  });
  return [
    tag(
      "p",
      {},
      "A rough surface reflects a mirror-like beam, and scatters some light in all other " +
        "directions. This run repeats the calculations of that light by Nordam, Letnes and " +
        "Simonsen (arXiv:1204.4984), for silver and glass, and tests ",
      tag("a", { href: "#claims" }, `${counted(claims.length, "claim")} of their paper`),
      ".",
      sides.length === 0 ? [] : ` Its surfaces are ${showNumber(Math.min(...sides))} wavelengths ` +
        `wide where the paper's are ${PAPER_SIDE}, which is quicker, and can change a verdict.`,
    ),
    tag("ul", { class: "results" }, tag("li", {}, `${withVerdict("held").length} held.`), others),
  ];
}
