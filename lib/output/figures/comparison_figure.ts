/** Several results along the plane of incidence, with a panel for each channel. */
import { significant } from "../../base/rounding.ts";
import { formatCsv } from "../../formats/csv.ts";
import { CHANNELS } from "../../optics/geometry/problem.ts";
import type { Judged } from "../common/checks.ts";
import { showEstimate, showNumber } from "../common/numbers.ts";
import { pairedChange } from "../common/paired_change.ts";
import type { FigureRequest } from "../common/request.ts";
import { channelLabel, densityUnit, SIDE_NAMES } from "../common/side.ts";
import { fitRange } from "../draw/axes.ts";
import type { Figure } from "../draw/figure.ts";
import { drawCharts, type Panel } from "../draw/layout.ts";
import { type Curve, curveExtent, type LineStyle } from "../draw/line_chart.ts";
import { WIDTH } from "../draw/svg.ts";
import { nthStyle } from "./curve_styles.ts";
import {
  clearOfHorizon,
  darkChannels,
  darkNote,
  highest,
  markedPoints,
  planeLight,
} from "./plane_light.ts";
import { seriesConditions, seriesNames } from "./series.ts";
import { seriesNotice } from "./wrong_notice.ts";

/** The two panels of a row share a scale. */
const ROWS = [["p_to_p", "s_to_s"], ["p_to_s", "s_to_p"]];
const ANGLES = [-90, -60, -30, 0, 30, 60, 90].map((at) => ({ at, label: showNumber(at) }));

export function comparisonFigure(averages: Judged[], request: FigureRequest): Figure {
  const { side = "reflected", title = "Results compared in the plane of incidence" } = request;
  const log = request.scale === "log";
  const names = seriesNames(averages, request.curves);
  const lights = averages.map((average) => planeLight(average, side, "coefficient"));
  const marked = lights.map((light, n) => markedPoints(averages[n], light));
  const styles = names.map((label, n): LineStyle => ({ ...nthStyle(n), label, small: true }));
  const curvesOf = (channel: string): Curve[] => {
    const rows = averages.map(({ channels }) => channels.indexOf(channel));
    const symbols = marked.flatMap((points, n): Curve[] =>
      points ? [{ ...styles[n], markers: "only", x: points.theta, y: points.value[rows[n]] }] : []
    );
    const lines = lights.map(({ line: { theta, value, stderr } }, n): Curve => (
      { ...styles[n], x: theta, y: value[rows[n]], stderr: stderr[rows[n]] }
    ));
    return [...symbols, ...lines];
  };
  const quantity = SIDE_NAMES[side].coefficient.toUpperCase();
  const lit = [...lights.keys()].filter((n) =>
    lights[n].line.value.some((row) => highest(row) > 0)
  );
  const isDark = (channel: string) =>
    lit.length > 0 &&
    lit.every((n) => darkChannels(averages[n], lights[n].line, CHANNELS).includes(channel));
  const dark = ROWS.filter((channels) => channels.every(isDark)).flat();
  const isClear = (theta: number) =>
    averages.every(({ ensemble }) => clearOfHorizon(ensemble.problem, side, theta));
  const rows = ROWS.filter(([channel]) => !dark.includes(channel)).map((channels) => {
    const curves = channels.flatMap(curvesOf);
    const extent = curveExtent(curves).filter((value) => value > 0);
    const visible = curves.flatMap(({ x, y }) => Array.from(y).filter((_, i) => isClear(x[i])));
    const range = fitRange(log ? [...visible, highest(extent)] : [0, ...extent], log);
    return channels.map((channel): Panel => ({
      name: channelLabel(channel),
      x: { label: "Scattering angle θₛ (deg), positive forward", range: [-90, 90], ticks: ANGLES },
      y: { label: `Incoherent ${quantity} (${densityUnit(averages[0])})`, range, log },
      curves: curvesOf(channel),
    }));
  });
  const isPooled = averages.some(({ realizations }, n) => realizations > 0 && lights[n].points);
  const caption = [
    seriesConditions(averages, names),
    ...marked.some(Boolean) ? ["Symbols are the lattice's points."] : [],
    ...isPooled
      ? [
        "Curves pool neighbouring directions, which may smooth a narrow peak, but follow a point that stands out.",
      ]
      : [],
    ...averages.some(({ realizations }) => realizations > 1)
      ? [`Bands are ± one standard error${isPooled ? ", with that of interpolation" : ""}.`]
      : [],
    lit.length > 0 ? darkNote(dark) : "There is no incoherent light.",
    ...averages.slice(1).flatMap((average, n) => {
      const change = pairedChange(average, averages[0], side);
      if (!change) return [];
      const percent = { value: 100 * change.value, stderr: change.stderr && 100 * change.stderr };
      return `${names[n + 1]}: the diffuse power differs from the first curve's by ` +
        `(${showEstimate(percent)})%, surface by surface.`;
    }),
  ];
  return {
    title,
    ...drawCharts(
      WIDTH,
      styles.map((style, n) => ({ ...style, markers: Boolean(marked[n]) })),
      rows,
    ),
    caption: [caption.filter(Boolean).join(" ")],
    notice: seriesNotice(averages, (n) => names[n] || "The result", ""),
  };
}

/** The curves that are drawn. */
export function comparisonTable(averages: Judged[], request: FigureRequest): string {
  const names = seriesNames(averages, request.curves);
  return formatCsv(
    [
      ...["curve", "label", "theta"],
      ...[...CHANNELS, ...CHANNELS.map((channel) => `${channel}_stderr`), "known_wrong"],
    ],
    averages.flatMap((average, n) => {
      const { line } = planeLight(average, request.side ?? "reflected", "coefficient");
      const rows = CHANNELS.map((channel) => average.channels.indexOf(channel));
      return line.theta.map((theta, i) => [
        n + 1,
        names[n],
        significant(theta, 9),
        ...rows.map((row) => significant(line.value[row][i], 8)),
        ...rows.map((row) => significant(line.stderr[row][i], 5)),
        average.wrong.length > 0 ? 1 : 0,
      ]);
    }),
  );
}
