/** A grating's efficiencies: order by order, and along a sweep. */
import type { Side } from "../../optics/geometry/problem.ts";
import type { Judged } from "../common/checks.ts";
import { showNumber } from "../common/numbers.ts";
import type { FigureRequest, SweepRequest } from "../common/request.ts";
import { fitRange, WIDE_DECADES } from "../draw/axes.ts";
import { drawCharts, onOneScale, type Panel } from "../draw/layout.ts";
import { COLOURS, type Curve } from "../draw/line_chart.ts";
import { markersFor, NEUTRAL, nthStyle, PATTERNS } from "./curve_styles.ts";
import type { Figure } from "../draw/figure.ts";
import { WIDTH } from "../draw/svg.ts";
import { type GratingOrder, gratingOrders, hasOrders } from "../tables/orders_table.ts";
import { conditions } from "./caption.ts";
import { pointLabel, sweepLayout } from "./sweep_layout.ts";
import { seriesNotice, wrongNotice } from "./wrong_notice.ts";
import { INCIDENT } from "../common/side.ts";

/** The stems of p and s stand this far to either side of their order. */
const STEM_SHIFT = 0.1;
/** The most orders that are named on an axis, and the most families that get panels. */
const [MOST_TICKS, MOST_FAMILIES] = [20, 6];

const sidesIn = (orders: GratingOrder[]): Side[] => [...new Set(orders.map(({ side }) => side))];

const efficiencyOf = ({ channels }: Judged, order: GratingOrder | undefined, incident: string) =>
  order?.efficiency[channels.indexOf(`${incident}_to_all`)] ?? NaN;

const zerothNote = (averages: Judged[]): string =>
  averages.some(({ realizations }) => realizations === 0)
    ? "First-order theory does not give order 0, the specular beam, so it is left out."
    : "";

export function ordersFigure(average: Judged, request: FigureRequest, width: number): Figure {
  const [all, log] = [gratingOrders(average), request.scale === "log"];
  const sides = request.side ? [request.side] : sidesIn(all);
  const styles = INCIDENT.map((name, i) => ({
    ...nthStyle(i),
    label: `${name} incident`,
    markers: "only" as const,
  }));
  const numbers = [
    ...new Set(all.filter(({ side }) => sides.includes(side)).map(({ order }) => order)),
  ].sort((a, b) => a - b);
  const step = Math.ceil(numbers.length / (MOST_TICKS * width / WIDTH));
  const x = {
    label: "Order",
    range: [(numbers[0] ?? 0) - 0.5, (numbers.at(-1) ?? 0) + 0.5] as const,
    ticks: numbers.filter((at) => at % step === 0).map((at) => ({ at, label: showNumber(at) })),
  };
  const { panels, note } = onOneScale(sides.map((side): Panel => {
    const orders = all.filter((one) => one.side === side);
    const values = INCIDENT.map((name) => orders.map((one) => efficiencyOf(average, one, name)));
    const tops = values.flat().map((value) => 1.03 * value);
    const range = fitRange([...log ? [] : [0], ...tops], log, WIDE_DECADES);
    const curves = values.flatMap((y, i): Curve[] => {
      const x = orders.map(({ order }) => order + (i ? STEM_SHIFT : -STEM_SHIFT));
      // A stem starts below any scale that the panel may come to share.
      const stems = y.flatMap((value) =>
        [Number.MIN_VALUE, value, NaN].map((end) => value > 0 ? end : NaN)
      );
      return [
        { colour: styles[i].colour, x: x.flatMap((at) => [at, at, at]), y: stems },
        { ...styles[i], x, y },
      ];
    });
    return { x, y: { label: `Efficiency, ${side}`, range, log }, curves };
  }));
  const isCut = log &&
    panels.some(({ y, curves }) =>
      curves.some((one) => one.markers && Array.from(one.y).some((value) => value < y.range[0]))
    );
  const notes = [note, zerothNote([average]), isCut && "Orders with no stem lie below the axis."];
  return {
    title: request.title ?? "Diffraction efficiencies",
    ...drawCharts(width, styles, panels.map((one) => [one])),
    caption: [[conditions(average), ...notes].filter(Boolean).join(" ")],
    notice: wrongNotice(average),
  };
}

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
