/** σ⁰ along a sweep: against the angle of incidence, where that is swept. */
import type { Judged } from "../common/checks.ts";
import type { SweepRequest } from "../common/request.ts";
import { inDecibels, RADAR_CHANNELS, sigmaNought } from "../common/sigma0.ts";
import { paddedRange } from "../draw/axes.ts";
import { drawCharts } from "../draw/layout.ts";
import { type Curve, curveExtent } from "../draw/line_chart.ts";
import { markersFor, NEUTRAL, nthStyle } from "../figures/curve_styles.ts";
import type { Figure } from "../draw/figure.ts";
import { familyCurve, familyStyles, pointLabel, sweepLayout } from "./sweep_layout.ts";
import { seriesNotice } from "../figures/wrong_notice.ts";

export function sigmaNoughtFigure(
  request: SweepRequest,
  averages: Judged[],
  width: number,
): Figure {
  const { key, x, positions, families, caption } = sweepLayout(
    request,
    averages,
    "incidence.theta",
  );
  const sigmas = averages.map(sigmaNought);
  const channels = RADAR_CHANNELS.filter((name) => sigmas.some((one) => inDecibels(one?.[name])));
  const styles = familyStyles(families);
  const style = (i: number, colour: string) => ({
    ...nthStyle(i),
    ...families.length > 1 && { colour },
    ...markersFor(Math.max(...families.map(([, members]) => members.length))),
  });
  const curves = families.flatMap(([, members], f) =>
    channels.map((name, i): Curve => ({
      ...style(i, styles[f].colour),
      ...familyCurve(averages, positions, members, (n) => inDecibels(sigmas[n]?.[name])),
    }))
  );
  const legend = [
    ...styles,
    ...channels.map((name, i) => ({ label: name.toUpperCase(), ...style(i, NEUTRAL) })),
  ];
  const y = { label: "σ⁰ (dB)", range: paddedRange(curveExtent(curves)) };
  const notes = [
    caption,
    sigmas.includes(null) ? "Points that do not sample backscatter are left out." : "",
    channels.some((name) => sigmas.some((one) => one && !inDecibels(one[name])))
      ? "Estimates that are not above zero have no value in dB, and are left out."
      : "",
    averages.some(({ realizations }) => realizations === 0) && !channels.includes("hv")
      ? "HV is zero in first order."
      : "",
  ];
  return {
    title: `Backscattering coefficient against ${key}`,
    ...drawCharts(width, legend, [[{ x, y, curves }]]),
    caption: [notes.filter(Boolean).join(" ")],
    notice: seriesNotice(averages, (n) => pointLabel(request.axes, request.points[n].values)),
  };
}
