/** The absorptance along a sweep, beside that of the flat stack. */
import { channelIndex } from "../../statistics/polarization.ts";
import { absorbersOf, ALL_MEDIA } from "../common/absorbers.ts";
import type { Judged } from "../common/checks.ts";
import type { SweepRequest } from "../common/request.ts";
import { paddedRange } from "../draw/axes.ts";
import { drawCharts, onOneScale, type Panel } from "../draw/layout.ts";
import { type Curve, curveExtent } from "../draw/line_chart.ts";
import { markersFor, NEUTRAL } from "../figures/curve_styles.ts";
import type { Figure } from "../draw/figure.ts";
import { familyCurve, familyStyles, pointLabel, sweepLayout } from "./sweep_layout.ts";
import { seriesNotice } from "../figures/wrong_notice.ts";

/** More media than this are left to sweep.csv. */
const MOST_PANELS = 6;
/** Among the incident polarizations, which have three channels each. */
const UNPOLARIZED = channelIndex("unpolarized", "p") / 3;

export const showsAbsorptance = (average: Judged): boolean =>
  absorbersOf([average]).length > 0 && Boolean(average.absorptance?.mean.total[UNPOLARIZED]);

export function absorptanceFigure(
  request: SweepRequest,
  averages: Judged[],
  width: number,
): Figure {
  const media = absorbersOf(averages);
  const known = [ALL_MEDIA, ...media.length > 1 ? media : []]
    .filter(({ read }) =>
      averages.some(({ absorptance }) => absorptance && read(absorptance.mean)?.[UNPOLARIZED])
    );
  const shown = known.slice(0, MOST_PANELS);
  const { key, x, positions, families, caption } = sweepLayout(request, averages);
  const styles = familyStyles(families);
  const marked = markersFor(Math.max(...families.map(([, members]) => members.length)));
  const flat = (colour: string) =>
    ({ colour: families.length > 1 ? colour : NEUTRAL, dash: "dashed" }) as const;
  const legend = [
    ...styles,
    { label: "rough", colour: families.length > 1 ? NEUTRAL : styles[0].colour, ...marked },
    { label: "flat", ...flat(NEUTRAL) },
  ];
  const { panels, note } = onOneScale(shown.map(({ name, read }): Panel => {
    const curves = families.flatMap(([, members], f): Curve[] => {
      const { colour } = styles[f];
      const rough = familyCurve(averages, positions, members, (n) => {
        const { absorptance } = averages[n];
        return absorptance && read(absorptance.mean)?.[UNPOLARIZED];
      });
      const flats = members.map((n) => averages[n].absorptance)
        .map((one) => (one && read(one.flat)?.[UNPOLARIZED]) ?? NaN);
      return [{ colour, ...marked, ...rough }, { ...flat(colour), x: rough.x, y: flats }];
    });
    const y = { label: "Absorptance", range: paddedRange(curveExtent(curves)) };
    return { name: `In ${name}`, x, y, curves };
  }));
  const rows = [...Map.groupBy(panels, (_, i) => i >> 1).values()];
  const more = known.length > shown.length ? "The other media are in sweep.csv." : "";
  return {
    title: `Absorptance of unpolarized light against ${key}`,
    ...drawCharts(width, legend, rows),
    caption: [[caption, note, more].filter(Boolean).join(" ")],
    notice: seriesNotice(averages, (n) => pointLabel(request.axes, request.points[n].values)),
  };
}
