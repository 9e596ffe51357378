/** The absorptance along a sweep, beside that of the flat stack. */
import { channelIndex } from "../../statistics/polarization.ts";
import { absorbersOf, ALL_MEDIA } from "../common/absorbers.ts";
import type { Judged } from "../common/checks.ts";
import type { SweepRequest } from "../common/request.ts";
import { paddedRange } from "../draw/axes.ts";
import { type Curve, curveExtent, drawLegend, drawLineChart } from "../draw/line_chart.ts";
import type { Figure } from "../draw/figure.ts";
import { WIDTH } from "../draw/svg.ts";
import { familyStyles, pointLabel, sweepCaption, sweepLayout } from "./sweep.ts";
import { seriesNotice } from "./wrong_notice.ts";

/** More media than this are left to sweep.csv. */
const MOST_PANELS = 6;
/** Among the incident polarizations, which have three channels each. */
const UNPOLARIZED = channelIndex("unpolarized", "p") / 3;

export const showsAbsorptance = (average: Judged): boolean =>
  absorbersOf([average]).length > 0 && Boolean(average.absorptance?.mean.total[UNPOLARIZED]);

export function absorptanceFigure(
  request: SweepRequest,
  averages: Judged[],
  _width: number,
): Figure {
  const media = absorbersOf(averages);
  const known = [ALL_MEDIA, ...media.length > 1 ? media : []]
    .filter(({ read }) =>
      averages.some(({ absorptance }) => absorptance && read(absorptance.mean)?.[UNPOLARIZED])
    );
  const shown = known.slice(0, MOST_PANELS);
  const { key, x, positions, families } = sweepLayout(request, averages);
  const styles = familyStyles(families);
  const legend = drawLegend({ x: 20, y: 32, width: WIDTH - 40 }, [
    ...styles,
    { label: "rough", colour: "#555" },
    { label: "flat", colour: "#555", dash: "dashed" },
  ]);
  const columns = Math.min(2, shown.length);
  const panels = shown.map(({ name, read }, i) => {
    const curves = families.flatMap(([, members], f): Curve[] => {
      const line = { colour: styles[f].colour, x: members.map((n) => positions[n]) };
      const each = members.map((n) => averages[n].absorptance);
      const estimates = each.map((one) => one && read(one.mean)?.[UNPOLARIZED]);
      return [{
        ...line,
        dash: "dashed",
        y: each.map((one) => (one && read(one.flat)?.[UNPOLARIZED]) ?? NaN),
      }, {
        ...line,
        y: estimates.map((one) => one?.value ?? NaN),
        stderr: estimates.map((one) => one?.stderr ?? NaN),
        markers: members.length <= 60,
        crossed: members.map((n) => averages[n].wrong.length > 0),
      }];
    });
    const span = WIDTH / columns;
    const box = {
      x: 76 + span * (i % columns),
      y: 36 + legend.height + 300 * Math.floor(i / columns),
      width: span - 98,
      height: 250,
    };
    return drawLineChart(box, {
      x,
      y: { label: `Absorptance in ${name}`, range: paddedRange(curveExtent(curves)) },
      curves,
    });
  });
  const more = known.length > shown.length ? " The other media are in sweep.csv." : "";
  return {
    title: `Absorptance of unpolarized light against ${key}`,
    height: 32 + legend.height + 300 * Math.ceil(shown.length / columns),
    content: [legend.svg, ...panels],
    caption: [sweepCaption(averages) + more],
    notice: seriesNotice(averages, (n) => pointLabel(request.axes, request.points[n].values)),
  };
}
