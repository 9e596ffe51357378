/** The menus and canvases that explorer.js brings to life, for one study. */
import { sidesOf } from "../../optics/geometry/problem.ts";
import type { Average } from "../../statistics/ensemble.ts";
import { isGrating } from "../../surface/source.ts";
import { incidentNames } from "../common/side.ts";
import { standardFigures } from "../figures/figures.ts";
import { type Content, tag } from "./html.ts";
import { pointValues } from "./point_values.ts";
import { diffusePower, openingPoint, type StudyResult } from "./study_result.ts";

export function pointMenu({ study: { axes, points }, averages }: StudyResult): Content {
  const options = points.map(({ values }, n) => [
    String(n),
    pointValues(axes, values) + (averages[n].wrong.length > 0 ? " (wrong)" : ""),
  ]);
  const menu = select("Point", "point", options, String(openingPoint(averages)));
  return points.length > 1 ? tag("div", { class: "controls" }, menu) : [];
}

/** Nothing for a grating, whose light is all in its orders. */
export function explorerPanel({ averages }: StudyResult): Content {
  if (averages.every(({ ensemble }) => isGrating(ensemble.surface))) return [];
  const first = averages[openingPoint(averages)];
  const distinct = (read: (average: Average) => string[]) =>
    [...new Set(averages.flatMap(read))].map((name) => [name, name.replace("_", " ")]);
  const sides = distinct(({ ensemble }) => sidesOf(ensemble.problem));
  const side = sidesOf(first.ensemble.problem).find((one) => diffusePower(first, one) > 0);
  const scale = standardFigures(first, false).find((one) => one.scale)?.scale;
  const quantities = sides.length > 1
    ? [["brdf", "BRDF or BTDF"], ["drc", "DRC or DTC"]]
    : [["brdf", "BRDF"], ["drc", "DRC"]];
  const canvas = (label: string) =>
    tag(
      "div",
      {},
      tag("canvas", { role: "img", tabindex: "0", "aria-label": label }),
      tag("i", { hidden: "" }),
    );
  return [
    tag("h3", {}, "Diffuse light"),
    tag(
      "div",
      { class: "controls" },
      select("Quantity", "quantity", quantities),
      select("Side", "side", sides, side),
      select("Incident", "incident", distinct(incidentNames)),
      select("Scattered", "scattered", [["all", "all"], ["p", "p"], ["s", "s"]]),
      select("Scale", "scale", [["linear", "linear"], ["log", "logarithmic"]], scale),
    ),
    tag("noscript", {}, "These plots need JavaScript. The files below have the same numbers."),
    tag(
      "div",
      { class: "plots" },
      canvas("Diffuse light in all directions. The arrow keys read its values"),
      tag("output", {}, "Point at a plot, tap it or use the arrow keys to read its values."),
      canvas("Diffuse light in the plane of incidence. The arrow keys read its values"),
    ),
    tag("p", { class: "note legend" }),
  ];
}

/** A choice between [value, text] pairs. With only one, the script takes the default. */
function select(label: string, name: string, options: string[][], chosen?: string): Content {
  if (options.length < 2) return [];
  const list = options.map(([value, text]) =>
    tag("option", { value, ...value === chosen && { selected: "" } }, text)
  );
  return tag("label", {}, `${label} `, tag("select", { name }, list));
}
