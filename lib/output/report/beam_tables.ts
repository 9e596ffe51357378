/** The report's tables of single directions: backscatter, detectors and a grating's orders. */
import { CHANNELS } from "../../optics/geometry/problem.ts";
import type { Average } from "../../statistics/ensemble.ts";
import { showEstimate, showNumber } from "../common/numbers.ts";
import { channelLabel } from "../common/side.ts";
import { inDecibels, RADAR_CHANNELS, showsSigmaNought, sigmaNought } from "../common/sigma0.ts";
import { gratingOrders, hasOrders } from "../tables/orders_table.ts";
import { type Content, counted, table, tag } from "./html.ts";

/** Orders past this many are left to orders.csv. */
const MOST_ORDERS = 60;

/** Likewise for directions.csv. */
const MOST_DETECTORS = 60;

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

/** The BRDF at the study's own `directions`. */
export function directionsSection({ ensemble, channels, directions: field }: Average): Content {
  const { directions = [] } = ensemble;
  if (!field || directions.length === 0 || directions.length > MOST_DETECTORS) return [];
  const names = ["p_to_all", "s_to_all", "unpolarized_to_all"];
  const rows = directions.map(({ theta, phi, aperture, side, inAir }, i) => [
    [
      `θ = ${showNumber(theta, 7)}°, φ = ${showNumber(phi, 7)}°`,
      aperture > 0 ? `, within ${showNumber(aperture)}°` : "",
      inAir ? ", past the back face" : side === "transmitted" ? ", transmitted" : "",
    ],
    ...names.map((name) => {
      const [value, stderr] = [field.value, field.stderr].map((part) =>
        part[channels.indexOf(name)][i]
      );
      return showEstimate({ value, stderr: Number.isNaN(stderr) ? null : stderr });
    }),
  ]);
  const name = directions.some(({ side }) => side === "transmitted") ? "BRDF or BTDF" : "BRDF";
  return tag(
    "details",
    {},
    tag("summary", {}, `The ${name} at the study's ${counted(rows.length, "direction")}, in sr⁻¹`),
    table(["Direction", ...names.map(channelLabel)], rows),
  );
}
