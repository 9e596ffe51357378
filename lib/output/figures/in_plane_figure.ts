/** Scattering along the plane of incidence: the DRC by polarization, or the BRDF. */
import * as math from "../../numerics/math.ts";
import { toDegrees } from "../../numerics/angles.ts";
import { incidentVector, isConical } from "../../optics/geometry/lattice.ts";
import { CHANNELS, epsilonOn, type Side } from "../../optics/geometry/problem.ts";
import type { Average } from "../../statistics/ensemble.ts";
import type { Judged } from "../common/checks.ts";
import { fitRange, WIDE_DECADES } from "../draw/axes.ts";
import { conditions } from "./caption.ts";
import { drawCharts } from "../draw/layout.ts";
import { COLOURS, type Curve, curveExtent, type LineStyle, type Mark } from "../draw/line_chart.ts";
import { nthStyle, PATTERNS } from "./curve_styles.ts";
import { showNumber, showPercent } from "../common/numbers.ts";
import type { FigureRequest } from "../common/request.ts";
import { channelLabel, incidentNames } from "../common/side.ts";
import { densityUnit, SIDE_NAMES } from "../common/side.ts";
import type { Figure } from "../draw/figure.ts";
import { INK } from "../draw/svg.ts";
import {
  clearOfHorizon,
  darkChannels,
  darkNote,
  highest,
  markedPoints,
  planeLight,
  type Trace,
} from "./plane_light.ts";
import { drawnAngles } from "../../statistics/continuum/plane_angles.ts";
import { wrongNotice } from "./wrong_notice.ts";
import { forwardSign } from "../../statistics/profile_cells.ts";
import { isOneDimensional } from "../../surface/dimensions.ts";

/** In the order of `CHANNELS`: the two strong channels get the two strongest colours. */
const CHANNEL_STYLES: LineStyle[] = [
  nthStyle(0),
  { colour: COLOURS[2], dash: "solid", shape: "triangle" },
  { colour: COLOURS[3], ...PATTERNS[2], shape: "diamond" },
  nthStyle(1),
];

/** The thickness of a line through more speckled points than can be marked. */
const SPECKLED = 0.8;
/** The room above the highest value on a linear scale. */
const HEADROOM = 1.06;

export function inPlaneFigure(average: Judged, request: FigureRequest, width: number): Figure {
  const { side = "reflected", type } = request;
  const log = (request.scale ?? (type === "brdf" ? "log" : "linear")) === "log";
  const name = SIDE_NAMES[side][type === "brdf" ? "distribution" : "coefficient"].toUpperCase();
  const { problem } = average.ensemble;
  const isCone = isConical(problem);
  const light = planeLight(
    average,
    side,
    type === "brdf" ? "distribution" : "coefficient",
  );
  const { line, points, theory, notes } = light;
  const channels = type === "brdf"
    ? incidentNames(average).map((incident) => `${incident}_to_all`)
    : CHANNELS;
  const isSmooth = points !== undefined || average.ensemble.surface.endless;
  const range = isSmooth ? drawnAngles(problem, side) : [-90, 90] as const;

  const rowOf = (rows: Float64Array[], channel: string) => rows[average.channels.indexOf(channel)];
  const brightest = highest(channels.map((channel) => highest(rowOf(line.value, channel))));
  const dark = darkChannels(average, line, channels);
  const curvesOf = ({ theta, value, stderr }: Trace, marked: Partial<LineStyle>) =>
    channels.flatMap((channel, i): Curve[] =>
      dark.includes(channel) ? [] : [{
        ...type === "brdf" ? nthStyle(i) : CHANNEL_STYLES[i],
        ...marked,
        label: channelLabel(channel),
        x: theta,
        y: rowOf(value, channel),
        stderr: rowOf(stderr, channel),
      }]
    );
  const marked = markedPoints(average, light);
  const isMarked = marked !== undefined;
  const curves = curvesOf(line, isSmooth || isMarked ? {} : { thickness: SPECKLED });
  const dots = marked ? curvesOf(marked, { markers: "only", small: true }) : [];
  const overlay = request.overlay && average.realizations > 0;
  const overlays = (overlay ? channels : []).filter((one) => /^(.)_to_(\1|all)$/.test(one))
    .map((channel, i): Curve => ({
      label: `${channelLabel(channel)}, first order`,
      colour: INK,
      dash: i ? "dotted" : "solid",
      thickness: i ? 1.1 : 0.6,
      x: line.theta,
      y: rowOf(theory, channel),
    }));

  // Joined points have their errors as a band, and need no bars.
  const all = [
    ...curves,
    ...points ? dots : dots.map((one) => ({ ...one, stderr: [] })),
    ...overlays,
  ];
  const top = highest(curveExtent(all));
  const visible = all.flatMap(({ x, y }) =>
    Array.from(y).filter((_, i) => x[i] >= range[0] && clearOfHorizon(problem, side, x[i]))
  );
  const decades = isSmooth ? WIDE_DECADES : undefined;
  const styles = [
    ...curves.map((one) => ({ ...one, markers: isMarked, small: true })),
    ...overlays,
  ];
  const drawing = drawCharts(width, styles, [[{
    x: {
      label: isCone ? "Scattering angle in the x₁x₃ plane (deg)" : "Scattering angle θₛ (deg)",
      range,
      ticks: range[0] > -90
        ? undefined
        : [-90, -60, -30, 0, 30, 60, 90].map((at) => ({ at, label: showNumber(at) })),
    },
    y: {
      label: `Incoherent ${name} (${densityUnit(average)})`,
      range: log ? fitRange([...visible, top], log, decades) : [0, HEADROOM * top || 1],
      log,
    },
    curves: all,
    marks: marks(average, side, range[0]),
  }]]);
  const caption = [
    conditions(average),
    "Positive angles are forward.",
    ...notes,
    brightest === 0 ? "There is no incoherent light." : "",
    darkNote(dark),
    type === "in-plane" && side === "reflected" ? peakNote(average) : "",
  ];
  return {
    title: request.title ??
      `Incoherent ${name} ${isCone ? "along the cone of scattering" : "in the plane of incidence"}`,
    ...drawing,
    caption: [caption.filter(Boolean).join(" ")],
    notice: wrongNotice(average),
  };
}

function peakNote({ reflected, channels }: Average): string {
  const peak = reflected.backscattering?.[channels.indexOf("p_to_p")];
  if (!peak?.height.stderr || peak.surroundings.value <= 0) return "";
  const { height: { value, stderr }, surroundings } = peak;
  return `At backscattering, p → p is ${showPercent(Math.abs(value) / surroundings.value)} ` +
    `${value < 0 ? "below" : "above"} its surroundings: ` +
    `${Math.abs(value / stderr).toFixed(1)} standard errors.`;
}

function marks(average: Average, side: Side, from: number): Mark[] {
  const { problem, surface } = average.ensemble;
  const [k1, k2] = incidentVector(problem);
  // A profile keeps k₂, which leaves less of each medium's ε for the x₁x₃ plane.
  const [k, kept] = isOneDimensional(problem.size)
    ? [forwardSign(problem) * k1, k2 * k2]
    : [math.hypot(k1, k2), 0];
  const index = Math.sqrt(epsilonOn(problem.media, side) - kept);
  const found: [q: number, label: string][] = [[k, "specular"]];
  if (side === "reflected" && k > 0 && !isConical(problem)) found.push([-k, "backscattering"]);
  const beyond = (side === "reflected" ? problem.media.substrate[0] : problem.media.incident) -
    kept;
  if (beyond > 0) {
    found.push([-Math.sqrt(beyond), "critical angle"], [Math.sqrt(beyond), "critical angle"]);
  }
  if (surface.kind === "spectrum" && surface.spectrum.kind === "cylindrical") {
    const edge = surface.spectrum.band[0] * problem.wavelength / (2 * Math.PI);
    if (edge > 0) found.push([k - edge, "window edge"], [k + edge, "window edge"]);
  }
  const angles = found.filter(([q]) => Math.abs(q) < index).sort(([a], [b]) => a - b)
    .map(([q, label]) => ({ at: toDegrees(math.asin(q / index)), label })).filter(({ at }) =>
      at > from
    );
  // Each label goes on the side that has more room.
  return angles.map((mark, i) => {
    const [before, after] = [angles[i - 1]?.at ?? from, angles[i + 1]?.at ?? 90];
    return { ...mark, side: mark.at - before > after - mark.at ? "left" : "right" };
  });
}
