/** A grating's efficiencies along a sweep. */
import type { Judged } from "../common/checks.ts";
import { showNumber } from "../common/numbers.ts";
import type { SweepRequest } from "../common/request.ts";
import { INCIDENT } from "../common/side.ts";
import { fitRange } from "../draw/axes.ts";
import type { Figure } from "../draw/figure.ts";
import { drawCharts, onOneScale, type Panel } from "../draw/layout.ts";
import { COLOURS, type Curve } from "../draw/line_chart.ts";
import { markersFor, NEUTRAL, PATTERNS } from "../figures/curve_styles.ts";
import { efficiencyOf, sidesIn, zerothNote } from "../figures/orders_figure.ts";
import { seriesNotice } from "../figures/wrong_notice.ts";
import { gratingOrders, hasOrders } from "../tables/orders_table.ts";
import { pointLabel, sweepLayout } from "./sweep_layout.ts";

/** The most families that get panels. */
const MOST_FAMILIES = 6;

/** A panel for each side and family, with a colour for each of the brightest orders. */
export function ordersSweepFigure(
  request: SweepRequest,
  averages: Judged[],
  width: number,
): Figure {
  const { key, x, positions, families, caption } = sweepLayout(request, averages);
  const orders = averages.map((average) => hasOrders(average) ? gratingOrders(average) : []);
  const brightest = new Map<number, number>();
  for (const { order, efficiency } of orders.flat()) {
    if (efficiency.every(Number.isNaN)) continue;
    brightest.set(order, Math.max(brightest.get(order) ?? 0, ...efficiency.map((one) => one || 0)));
  }
  const shown = [...brightest].sort(([, a], [, b]) => b - a).slice(0, COLOURS.length)
    .map(([order]) => order).sort((a, b) => a - b);
  const { markers } = markersFor(Math.max(...families.map(([, members]) => members.length)));
  const pattern = (i: number) => ({ ...PATTERNS[i], markers, small: true });
  const legend = [
    ...shown.map((order, i) => ({ label: `order ${showNumber(order)}`, colour: COLOURS[i] })),
    ...INCIDENT.map((name, i) => ({ label: `${name} incident`, colour: NEUTRAL, ...pattern(i) })),
  ];
  const rows = families.slice(0, MOST_FAMILIES)
    .flatMap(([family, members]) =>
      sidesIn(orders.flat()).map((side) => ({ family, members, side }))
    );
  const { panels, note } = onOneScale(rows.map(({ family, members, side }): Panel => {
    const curves = shown.flatMap((order, colour) =>
      INCIDENT.map((incident, i): Curve => ({
        colour: COLOURS[colour],
        ...pattern(i),
        x: members.map((n) => positions[n]),
        y: members.map((n) =>
          efficiencyOf(
            averages[n],
            orders[n].find((one) => one.side === side && one.order === order),
            incident,
          )
        ),
        crossed: members.map((n) => averages[n].wrong.length > 0),
      }))
    );
    const range = fitRange([0, ...curves.flatMap(({ y }) => Array.from(y))]);
    return { name: family, x, y: { label: `Efficiency, ${side}`, range }, curves };
  }));
  const isPartial = brightest.size > shown.length || families.length > MOST_FAMILIES;
  return {
    title: `Diffraction efficiencies against ${key}`,
    ...drawCharts(width, legend, panels.map((one) => [one])),
    caption: [
      [
        caption,
        note,
        zerothNote(averages),
        isPartial && "orders.csv has the curves that are left out.",
      ]
        .filter(Boolean).join(" "),
    ],
    notice: seriesNotice(averages, (n) => pointLabel(request.axes, request.points[n].values)),
  };
}
