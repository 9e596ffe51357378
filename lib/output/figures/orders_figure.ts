/** A grating's efficiencies, order by order. */
import type { Side } from "../../optics/geometry/problem.ts";
import type { Judged } from "../common/checks.ts";
import { showNumber } from "../common/numbers.ts";
import type { FigureRequest } from "../common/request.ts";
import { fitRange, WIDE_DECADES } from "../draw/axes.ts";
import { drawCharts, onOneScale, type Panel } from "../draw/layout.ts";
import type { Curve } from "../draw/line_chart.ts";
import { nthStyle } from "./curve_styles.ts";
import type { Figure } from "../draw/figure.ts";
import { WIDTH } from "../draw/svg.ts";
import { type GratingOrder, gratingOrders } from "../tables/orders_table.ts";
import { conditions } from "./caption.ts";
import { wrongNotice } from "./wrong_notice.ts";
import { INCIDENT } from "../common/side.ts";

/** The stems of p and s stand this far to either side of their order. */
const STEM_SHIFT = 0.1;
/** The most orders that are named on an axis. */
const MOST_TICKS = 20;

export const sidesIn = (
  orders: GratingOrder[],
): Side[] => [...new Set(orders.map(({ side }) => side))];

export const efficiencyOf = (
  { channels }: Judged,
  order: GratingOrder | undefined,
  incident: string,
): number => order?.efficiency[channels.indexOf(`${incident}_to_all`)] ?? NaN;

export const zerothNote = (averages: Judged[]): string =>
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
