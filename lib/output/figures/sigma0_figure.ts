/** σ⁰ along a sweep: against the angle of incidence, where that is swept. */
import { interpolateViridis } from "d3-scale-chromatic";
import type { Judged } from "../common/checks.ts";
import type { SweepRequest } from "../common/request.ts";
import { inDecibels, RADAR_CHANNELS, sigmaNought } from "../common/sigma0.ts";
import { fitRange } from "../draw/axes.ts";
import { COLOURS, type Curve, curveExtent, drawLegend, drawLineChart } from "../draw/line_chart.ts";
import type { Figure } from "../draw/figure.ts";
import { WIDTH } from "../draw/svg.ts";
import { MOST_NAMED, pointLabel, sweepCaption, sweepLayout } from "./sweep.ts";
import { seriesNotice } from "./wrong_notice.ts";

const DASHES = ["solid", "dashed", "dotted"] as const;
/** Longer curves have bands in place of markers and bars. */
const MOST_MARKERS = 60;

export function sigmaNoughtFigure(
  request: SweepRequest,
  averages: Judged[],
  _width: number,
): Figure {
  const { key, x, positions, families } = sweepLayout(request, averages, "incidence.theta");
  const sigmas = averages.map(sigmaNought);
  const channels = RADAR_CHANNELS.filter((name) => sigmas.some((one) => inDecibels(one?.[name])));
  const colours = families.map((_, f) =>
    families.length > COLOURS.length
      ? interpolateViridis(0.9 * f / (families.length - 1))
      : COLOURS[f]
  );
  const style = (i: number, colour: string) =>
    families.length > 1 ? { colour, dash: DASHES[i] } : { colour: COLOURS[i] };
  const curves = families.flatMap(([, members], f) =>
    channels.map((name, i): Curve => {
      const estimates = members.map((n) => inDecibels(sigmas[n]?.[name]));
      return {
        ...style(i, colours[f]),
        x: members.map((n) => positions[n]),
        y: estimates.map((estimate) => estimate?.value ?? NaN),
        stderr: estimates.map((estimate) => estimate?.stderr ?? NaN),
        markers: members.length <= MOST_MARKERS,
        crossed: members.map((n) => averages[n].wrong.length > 0),
      };
    })
  );
  const legend = drawLegend({ x: 20, y: 32, width: WIDTH - 40 }, [
    ...families.map(([label], f) => ({ label, colour: colours[f] }))
      .filter((_, f) => f % Math.ceil(families.length / MOST_NAMED) === 0),
    ...channels.map((name, i) => ({ label: name.toUpperCase(), ...style(i, "#555") })),
  ]);
  const box = { x: 76, y: 36 + legend.height, width: WIDTH - 100, height: 330 };
  const chart = drawLineChart(box, {
    x,
    y: { label: "σ⁰ (dB)", range: fitRange(curveExtent(curves)) },
    curves,
  });
  const notes = [
    sweepCaption(averages),
    sigmas.includes(null) ? "Points that do not sample backscatter are left out." : "",
    averages.some(({ realizations }) => realizations === 0) && !channels.includes("hv")
      ? "HV is zero in first order."
      : "",
  ];
  return {
    title: `Backscattering coefficient against ${key}`,
    height: box.y + box.height + 44,
    content: [legend.svg, chart],
    caption: [notes.filter(Boolean).join(" ")],
    notice: seriesNotice(averages, (n) => pointLabel(request.axes, request.points[n].values)),
  };
}
