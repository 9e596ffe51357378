/** The figure that the report opens with, and how to read it. */
import { isGrating } from "../../surface/source.ts";
import type { Judged } from "../common/checks.ts";
import type { FigureRequest, ReportRequest } from "../common/request.ts";
import { figureSvg, standardFigures } from "../figures/figures.ts";
import { sweepFigures } from "../sweeps/sweep_figures.ts";
import { type Content, figure, fileLinks, type Html, tag } from "./html.ts";
import { diffusePower, hasLight, type StudyResult } from "./study_result.ts";

export type Declared = ReportRequest["figures"][number];

export interface MainFigure {
  html: Html;
  /** Which it is, so that it is not shown again: one of the pipeline's, or a study's own SVG. */
  declared?: Declared;
  own?: string;
}

const ALONG_THE_PLANE = "against its angle from the normal, in the plane of incidence. Positive " +
  "angles are forward, and negative ones back toward the source. The mirror-like beam is left out.";

const GUIDES: Record<FigureRequest["type"], string> = {
  geometry: "The incident and the scattered light, and the angles that describe them.",
  comparison: `Several results side by side: the diffuse light ${ALONG_THE_PLANE}`,
  backscattering: "How much brighter the diffuse light is straight back toward the source than " +
    "around there. Such a peak comes from light that is scattered more than once.",
  "rayleigh-error": "How far the reduced Rayleigh equation is from the rigorous solution, as the " +
    "surface gets steeper and higher.",
  "in-plane":
    `The diffuse light ${ALONG_THE_PLANE} “p → s” arrives p-polarized and leaves s-polarized.`,
  brdf: `How bright the diffuse light is, ${ALONG_THE_PLANE}`,
  "near-specular": "How the diffuse light falls off with its distance from the mirror-like beam.",
  maps: "The diffuse light in every direction, seen from above. A disc's centre is the normal, " +
    "and its rim the horizon.",
  mueller: "How scattering changes the light's polarization, in each direction.",
  energy: "The share of the light that is reflected, as the surface gets steeper.",
  orders: "The share of the incident light that goes into each diffracted beam, or order.",
};

/** By the names of `sweepFigures`. */
const SWEEP_GUIDES: Record<string, string | undefined> = {
  sigma0: "How much returns to the radar along the sweep. V and H are vertical and horizontal " +
    "polarization.",
  orders: "The share of the incident light in each diffracted beam, or order, along the sweep.",
  sweep: "The share of the incident light that leaves, along the sweep: all of it, and its " +
    "diffuse (incoherent) part.",
  absorptance: "The share of the incident light that is absorbed, along the sweep.",
};

export function isShownIn({ averages }: Declared, { study }: StudyResult): boolean {
  return study.points.some(({ average }) => averages.includes(average));
}

export function declaredFigure(one: Declared, averages: Judged[], lead: Content = []): Html {
  const { figure: { title, name }, folder } = one;
  const links = fileLinks([folder], ["csv", "svg", "png"].map((type) => `${name}.${type}`));
  const svg = figureSvg(one.figure, one.averages.map((i) => averages[i]));
  return figure(svg, title ?? name, links, [lead, GUIDES[one.figure.type]]);
}

/** A sweep's figures, each with its files. */
export function sweepDrawings({ study: { axes, points, folder }, averages }: StudyResult) {
  if (axes.length === 0) return [];
  return sweepFigures({ kind: "sweep", axes, points }, averages).map((one) => ({
    ...one,
    links: fileLinks([folder], [one.table, `${one.name}.svg`, `${one.name}.png`]),
  }));
}

/**
 * The pipeline's first figure of a result, or of the paper's silver if it has one. With no such
 * figure, that of the first study with diffuse light, and a solved one ahead of first-order theory.
 */
export function mainFigure(
  { figures, claims }: ReportRequest,
  results: StudyResult[],
  averages: Judged[],
): MainFigure | undefined {
  const ownersOf = (one: Declared) => results.filter((result) => isShownIn(one, result));
  const ofResults = figures.filter((one) => one.figure.type !== "geometry" && ownersOf(one).length);
  const declared =
    ofResults.find((one) => ownersOf(one).some(({ study }) => study.name === claims?.silver)) ??
      ofResults[0];
  const names = (owners: StudyResult[]): Content =>
    results.length > 1
      ? [tag("strong", {}, owners.map(({ study }) => study.name).join(", ")), ". "]
      : [];
  if (declared) {
    return { declared, html: declaredFigure(declared, averages, names(ownersOf(declared))) };
  }
  const lit = results.filter(({ averages }) => averages.some(hasLight));
  const result = lit.find(({ averages }) => averages[0].realizations > 0) ?? lit[0] ?? results[0];
  if (!result) return undefined;
  const { svg, description, links, guide } = ownFigure(result);
  return { own: svg, html: figure(svg, description, links, [names([result]), guide ?? ""]) };
}

function ownFigure(result: StudyResult) {
  const [average] = result.averages;
  const { problem: { media, transmission }, surface } = average.ensemble;
  if (result.averages.length > 1) {
    const drawings = sweepDrawings(result);
    // Layers that absorb, over a substrate that takes no light away, are built to absorb.
    const isAbsorber = !transmission && !isGrating(surface) &&
      media.layers.some(({ epsilon }) => epsilon[1] > 0);
    const chosen = drawings.find(({ name }) => isAbsorber && name === "absorptance") ?? drawings[0];
    return { ...chosen, guide: SWEEP_GUIDES[chosen.name] };
  }
  const side =
    transmission && diffusePower(average, "transmitted") > diffusePower(average, "reflected")
      ? "transmitted"
      : "reflected";
  const standard = standardFigures(average, result.study.overlay);
  const chosen = standard.find((one) => one.type === "brdf" && one.side === side) ?? standard[0];
  const guide = GUIDES[chosen.type];
  return { svg: figureSvg(chosen, [average]), description: guide, links: [], guide };
}
