/** The report's tables of single directions: backscatter, and a grating's orders. */
import { CHANNELS } from "../../optics/geometry/problem.ts";
import type { Average } from "../../statistics/ensemble.ts";
import { showEstimate, showNumber } from "../common/numbers.ts";
import { channelLabel } from "../common/side.ts";
import { inDecibels, RADAR_CHANNELS, showsSigmaNought, sigmaNought } from "../common/sigma0.ts";
import { gratingOrders, hasOrders } from "../tables/orders_table.ts";
import { type Content, table, tag } from "./html.ts";

/** Orders past this many are left to orders.csv. */
const MOST_ORDERS = 60;

export function radarSection(average: Average): Content {
  if (!showsSigmaNought(average)) return [];
  const sigma = sigmaNought(average)!;
  return [
    tag("h3", {}, "Backscatter"),
    table(["", ...RADAR_CHANNELS.map((name) => name.toUpperCase())], [
      ["σ⁰ (dB)", ...RADAR_CHANNELS.map((name) => showEstimate(inDecibels(sigma[name])))],
    ]),
  ];
}

export function ordersSection(average: Average): Content {
  const orders = hasOrders(average) ? gratingOrders(average) : [];
  if (orders.length === 0 || orders.length > MOST_ORDERS) return [];
  const rows = orders.map(({ side, order, angle, efficiency }) => [
    `${showNumber(order)}, ${side}`,
    `${showNumber(Number(angle.toFixed(2)))}°`,
    ...CHANNELS.map((name) => efficiency[average.channels.indexOf(name)])
      .map((value) => Number.isNaN(value) ? "—" : showNumber(value)),
  ]);
  return [
    tag("h3", {}, "Efficiencies"),
    table(["Order", "Angle", ...CHANNELS.map(channelLabel)], rows),
  ];
}
