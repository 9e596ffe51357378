/** A grating's efficiencies: order by order, and along a sweep. */
import type { Side } from "../../optics/geometry/problem.ts";
import type { Judged } from "../common/checks.ts";
import { showNumber } from "../common/numbers.ts";
import type { FigureRequest, SweepRequest } from "../common/request.ts";
import { fitRange } from "../draw/axes.ts";
import { COLOURS, type Curve, drawLegend, drawLineChart } from "../draw/line_chart.ts";
import type { Figure } from "../draw/figure.ts";
import { WIDTH } from "../draw/svg.ts";
import { type GratingOrder, gratingOrders, hasOrders } from "../tables/orders_table.ts";
import { conditions } from "./caption.ts";
import { pointLabel, sweepCaption, sweepLayout } from "./sweep.ts";
import { seriesNotice, wrongNotice } from "./wrong_notice.ts";

const INCIDENT = ["p", "s"];
const PANEL = { height: 250, step: 300 };
/** The stems of p and s stand this far to either side of their order. */
const STEM_SHIFT = 0.1;
/** The most orders that are named on an axis, and the most families that get panels. */
const [MOST_TICKS, MOST_FAMILIES] = [15, 6];

const sidesIn = (orders: GratingOrder[]): Side[] => [...new Set(orders.map(({ side }) => side))];

const efficiencyOf = ({ channels }: Judged, order: GratingOrder | undefined, incident: string) =>
  order?.efficiency[channels.indexOf(`${incident}_to_all`)] ?? NaN;

const panelAt = (top: number, row: number) => ({
  x: 76,
  y: top + PANEL.step * row,
  width: WIDTH - 100,
  height: PANEL.height,
});

export function ordersFigure(average: Judged, request: FigureRequest, _width: number): Figure {
  const [all, log] = [gratingOrders(average), request.scale === "log"];
  const sides = request.side ? [request.side] : sidesIn(all);
  const styles = INCIDENT.map((name, i) => ({ label: `${name} incident`, colour: COLOURS[i] }));
  const legend = drawLegend({ x: 20, y: 32, width: WIDTH - 40 }, styles);
  const panels = sides.map((side, row) => {
    const orders = all.filter((one) => one.side === side);
    const values = INCIDENT.map((name) => orders.map((one) => efficiencyOf(average, one, name)));
    const range = fitRange([...log ? [] : [0], ...values.flat().map((value) => 1.03 * value)], log);
    const curves = values.flatMap((y, i): Curve[] => {
      const x = orders.map(({ order }) => order + (i ? STEM_SHIFT : -STEM_SHIFT));
      const { colour } = styles[i];
      const stems = y.flatMap((value) =>
        value > range[0] ? [range[0], value, NaN] : [NaN, NaN, NaN]
      );
      return [{ colour, x: x.flatMap((at) => [at, at, at]), y: stems }, {
        colour,
        x,
        y,
        markers: "only",
      }];
    });
    const step = Math.ceil(orders.length / MOST_TICKS);
    const ticks = orders.filter(({ order }) => order % step === 0)
      .map(({ order }) => ({ at: order, label: showNumber(order) }));
    const [first = 0, last = 0] = [orders[0]?.order, orders.at(-1)?.order];
    return drawLineChart(panelAt(36 + legend.height, row), {
      x: { label: "Order", range: [first - 0.5, last + 0.5], ticks },
      y: { label: `Efficiency, ${side}`, range, log },
      curves,
    });
  });
  return {
    title: request.title ?? "Diffraction efficiencies",
    height: 32 + legend.height + PANEL.step * sides.length,
    content: [legend.svg, ...panels],
    caption: [conditions(average)],
    notice: wrongNotice(average),
  };
}

/** A panel for each side and family, with a colour for each of the brightest orders. */
export function ordersSweepFigure(
  request: SweepRequest,
  averages: Judged[],
  _width: number,
): Figure {
  const { key, x, positions, families } = sweepLayout(request, averages);
  const orders = averages.map((average) => hasOrders(average) ? gratingOrders(average) : []);
  const brightest = new Map<number, number>();
  for (const { order, efficiency } of orders.flat()) {
    brightest.set(order, Math.max(brightest.get(order) ?? 0, ...efficiency.map((one) => one || 0)));
  }
  const shown = [...brightest].sort(([, a], [, b]) => b - a).slice(0, COLOURS.length)
    .map(([order]) => order).sort((a, b) => a - b);
  const dash = (i: number) => i ? "dashed" as const : "solid" as const;
  const legend = drawLegend({ x: 20, y: 32, width: WIDTH - 40 }, [
    ...shown.map((order, i) => ({ label: `order ${showNumber(order)}`, colour: COLOURS[i] })),
    ...INCIDENT.map((name, i) => ({ label: `${name} incident`, colour: "#555", dash: dash(i) })),
  ]);
  const rows = families.slice(0, MOST_FAMILIES)
    .flatMap(([family, members]) =>
      sidesIn(orders.flat()).map((side) => ({ family, members, side }))
    );
  const panels = rows.map(({ family, members, side }, row) => {
    const curves = shown.flatMap((order, colour) =>
      INCIDENT.map((incident, i): Curve => ({
        colour: COLOURS[colour],
        dash: dash(i),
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
    return drawLineChart(panelAt(36 + legend.height, row), {
      x: { ...x, label: family ? `${x.label}, at ${family}` : x.label },
      y: {
        label: `Efficiency, ${side}`,
        range: fitRange([0, ...curves.flatMap(({ y }) => Array.from(y))]),
      },
      curves,
    });
  });
  const isPartial = brightest.size > shown.length || families.length > MOST_FAMILIES;
  return {
    title: `Diffraction efficiencies against ${key}`,
    height: 32 + legend.height + PANEL.step * rows.length,
    content: [legend.svg, ...panels],
    caption: [
      sweepCaption(averages) + (isPartial ? " orders.csv has the curves that are left out." : ""),
    ],
    notice: seriesNotice(averages, (n) => pointLabel(request.axes, request.points[n].values)),
  };
}
