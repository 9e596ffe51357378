/** The backscattering peak of one or more results, ring by ring. */
import { significant } from "../../base/rounding.ts";
import { formatCsv } from "../../formats/csv.ts";
import { modeSpacing } from "../../optics/geometry/lattice.ts";
import type { Average } from "../../statistics/ensemble.ts";
import { peakRings, type Ring } from "../../statistics/detectors/peak_rings.ts";
import type { Judged } from "../common/checks.ts";
import { showNumber } from "../common/numbers.ts";
import type { FigureRequest } from "../common/request.ts";
import { paddedRange } from "../draw/axes.ts";
import type { Figure } from "../draw/figure.ts";
import { drawCharts, type Panel } from "../draw/layout.ts";
import { type Curve, curveExtent } from "../draw/line_chart.ts";
import { WIDTH } from "../draw/svg.ts";
import { nthStyle } from "./curve_styles.ts";
import { seriesConditions, seriesNames } from "./series.ts";
import { seriesNotice } from "./wrong_notice.ts";
import { INCIDENT } from "../common/side.ts";

/** A ring belongs to the peak if it is this many standard errors above the surroundings. */
const SIGNIFICANT = 2;
/** Each further result is drawn this share of the axis to the right, so that its bars show. */
const SHIFT = 0.012;

export function backscatteringFigure(
  averages: Judged[],
  request: FigureRequest,
  width: number,
): Figure {
  const names = seriesNames(averages, request.curves);
  const profiles = averages.map(peakRings);
  const reach = Math.max(...profiles.flat().map(({ distance }) => distance));
  const curves = INCIDENT.map((_, i) =>
    profiles.map((rings, n): Curve => ({
      label: names[n],
      ...nthStyle(n),
      x: rings.map(({ distance }) => distance + n * SHIFT * reach),
      y: rings.map(({ excess }) => 100 * excess[i].value),
      stderr: rings.map(({ excess }) => 100 * (excess[i].stderr ?? NaN)),
      markers: true,
      crossed: rings.map(() => averages[n].wrong.length > 0),
    }))
  );
  const across = paddedRange(curves[0].flatMap(({ x }) => Array.from(x)));
  const panels = INCIDENT.map((incident, i): Panel => ({
    name: `${incident} light`,
    x: { label: "Distance from backscattering, |q + k| (ω/c)", range: across },
    y: {
      label: "DRC above its surroundings (%)",
      range: paddedRange([0, ...curveExtent(curves.flat())]),
    },
    curves: [{ colour: "#999", dash: "dotted", x: across, y: [0, 0] }, ...curves[i]],
  }));
  const findings = averages.map((average, n) => resolved(average, profiles[n]));
  const caption = [
    seriesConditions(averages, names),
    "Each point is the mean incoherent DRC of a ring of modes around −k, in both scattered " +
    "polarizations. The surroundings are a parabola through the outer rings. Bars are ± one standard error" +
    (averages.length > 1 ? ", and results are set slightly apart." : "."),
    ...new Set(findings).size === 1
      ? [`The ${findings[0]}`]
      : findings.map((finding, n) => `${names[n]}: the ${finding}`),
  ];
  return {
    title: request.title ?? "The backscattering peak",
    ...drawCharts(width, curves[0], width < WIDTH ? panels.map((one) => [one]) : [panels]),
    caption: [caption.join(" ")],
    notice: seriesNotice(averages, (n) => names[n] || "The result"),
  };
}

/** What a result shows of the peak in p light: a sentence, without its "the". */
function resolved({ ensemble }: Average, rings: Ring[]): string {
  const standing = rings.filter(({ isSurrounding, excess: [{ value, stderr }] }) =>
    !isSurrounding && stderr !== null && value > SIGNIFICANT * stderr
  );
  const step = showNumber(Math.max(...modeSpacing(ensemble.problem)), 2);
  const [count, verdict] = standing.length === 0
    ? ["no point is", ", so the peak is not resolved"]
    : standing.length === 1
    ? ["only one point is", ", so the peak's width is not resolved"]
    : [`${standing.length} points are`, ""];
  return `modes are ${step} ω/c apart, and in p light ${count} ${SIGNIFICANT} standard errors ` +
    `above the surroundings${verdict}.`;
}

export function backscatteringTable(averages: Judged[], request: FigureRequest): string {
  const names = seriesNames(averages, request.curves);
  const columns = ["drc_?", "drc_?_stderr", "excess_?", "excess_?_stderr"];
  return formatCsv(
    [
      ...["curve", "label", "distance", "modes", "surroundings"],
      ...INCIDENT.flatMap((incident) => columns.map((name) => name.replace("?", incident))),
      "known_wrong",
    ],
    averages.flatMap((average, n) =>
      peakRings(average).map(({ distance, modes, isSurrounding, drc, excess }) => [
        ...[n + 1, names[n], significant(distance, 6), modes, isSurrounding ? 1 : 0],
        ...INCIDENT.flatMap((_, i) => [drc[i], excess[i]])
          .flatMap(({ value, stderr }) => [significant(value, 8), significant(stderr ?? NaN, 5)]),
        average.wrong.length > 0 ? 1 : 0,
      ])
    ),
  );
}
