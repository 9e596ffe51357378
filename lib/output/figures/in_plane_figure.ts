/** Scattering along the plane of incidence: the DRC by polarization, or the BRDF. */
import * as math from "../../numerics/math.ts";
import { toDegrees } from "../../numerics/angles.ts";
import { incidentVector, isConical } from "../../optics/geometry/lattice.ts";
import { CHANNELS, epsilonOn, type Side } from "../../optics/geometry/problem.ts";
import type { Average } from "../../statistics/ensemble.ts";
import type { Judged } from "../common/checks.ts";
import { fitRange, WIDE_DECADES } from "../draw/axes.ts";
import { conditions } from "./caption.ts";
import {
  COLOURS,
  type Curve,
  curveExtent,
  drawLegend,
  drawLineChart,
  type Mark,
} from "../draw/line_chart.ts";
import { showNumber, showPercent } from "../common/numbers.ts";
import type { FigureRequest } from "../common/request.ts";
import { channelLabel, incidentNames } from "../common/side.ts";
import { densityUnit, SIDE_NAMES } from "../common/side.ts";
import type { Figure } from "../draw/figure.ts";
import { WIDTH } from "../draw/svg.ts";
import { planeLight, type Trace } from "./plane_light.ts";
import { drawnAngles } from "../../statistics/continuum/plane_angles.ts";
import { wrongNotice } from "./wrong_notice.ts";
import { forwardSign } from "../../statistics/profile_cells.ts";
import { isOneDimensional } from "../../surface/dimensions.ts";

/** In the order of `CHANNELS`: the two strong channels get the two strongest colours. */
const CHANNEL_COLOURS = [COLOURS[0], COLOURS[2], COLOURS[3], COLOURS[1]];

export function inPlaneFigure(average: Judged, request: FigureRequest, _width: number): Figure {
  const { side = "reflected", type } = request;
  const log = (request.scale ?? (type === "brdf" ? "log" : "linear")) === "log";
  const name = SIDE_NAMES[side][type === "brdf" ? "distribution" : "coefficient"].toUpperCase();
  const { problem } = average.ensemble;
  const isCone = isConical(problem);
  const { line, points, theory, notes } = planeLight(
    average,
    side,
    type === "brdf" ? "distribution" : "coefficient",
  );
  const channels = type === "brdf"
    ? incidentNames(average).map((incident) => `${incident}_to_all`)
    : CHANNELS;
  const colour = (i: number) => type === "brdf" ? COLOURS[i % COLOURS.length] : CHANNEL_COLOURS[i];

  const curvesOf = ({ theta, value, stderr }: Trace) =>
    channels.map((channel, i): Curve => {
      const row = average.channels.indexOf(channel);
      return { colour: colour(i), x: theta, y: value[row], stderr: stderr[row] };
    });
  const curves = curvesOf(line).map((curve, i) => ({ ...curve, label: channelLabel(channels[i]) }));
  const dots = (points ? curvesOf(points) : []).map((curve): Curve => ({
    ...curve,
    markers: "only",
    small: true,
  }));
  const overlay = request.overlay && average.realizations > 0;
  const overlays = (overlay ? channels : []).flatMap((channel, i): Curve[] => {
    if (!/^(p_to_(p|all)|s_to_(s|all))$/.test(channel)) return [];
    const y = theory[average.channels.indexOf(channel)];
    const label = `${channelLabel(channel)}, first order`;
    return [{ label, colour: colour(i), dash: "dashed", x: line.theta, y }];
  });

  const all = [...curves, ...dots, ...overlays];
  const isSmooth = points !== undefined || average.ensemble.surface.endless;
  const range = isSmooth ? drawnAngles(problem, side) : [-90, 90] as const;
  const top = curveExtent(all).reduce((most, value) => value > most ? value : most, 0);
  // In the plane, first-order cross-polarization is zero, or rounding noise.
  const visible = all.flatMap(({ x, y }) =>
    Array.from(y).filter((value, i) => value > 1e-14 * top && x[i] >= range[0])
  );
  const legend = drawLegend({ x: 20, y: 32, width: WIDTH - 40 }, all);
  const box = { x: 76, y: 32 + legend.height, width: WIDTH - 100, height: 330 };
  const chart = drawLineChart(box, {
    x: {
      label: isCone
        ? "Scattering angle in the x₁x₃ plane (deg), positive forward"
        : "Scattering angle θₛ (deg), positive forward",
      range,
      ticks: range[0] > -90
        ? undefined
        : [-90, -60, -30, 0, 30, 60, 90].map((at) => ({ at, label: showNumber(at) })),
    },
    y: {
      label: `Incoherent ${name} (${densityUnit(average)})`,
      // The marks' labels need room above the curves.
      range: fitRange(
        log ? [...visible, 3 * top] : [0, 1.2 * top],
        log,
        isSmooth ? WIDE_DECADES : undefined,
      ),
      log,
    },
    curves: all,
    marks: marks(average, side, range[0]),
  });
  const caption = [
    conditions(average),
    ...notes,
    type === "in-plane" && side === "reflected" ? peakNote(average) : "",
  ];
  return {
    title: request.title ??
      `Incoherent ${name} ${isCone ? "along the cone of scattering" : "in the plane of incidence"}`,
    height: box.y + box.height + 44,
    content: [legend.svg, chart],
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
