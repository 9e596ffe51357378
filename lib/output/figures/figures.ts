/** Which drawing and which table make each figure, and which figures every study gets. */
import { InputError } from "../../base/input_error.ts";
import { sidesOf } from "../../optics/geometry/problem.ts";
import type { Average } from "../../statistics/ensemble.ts";
import { type Figure, titledSvg } from "../draw/figure.ts";
import { WIDTH } from "../draw/svg.ts";
import { backscatteringFigure, backscatteringTable } from "./backscattering_figure.ts";
import { comparisonFigure, comparisonTable } from "./comparison_figure.ts";
import { errorMapFigure, errorMapTable } from "./error_map_figure.ts";
import { energyFigure, energyTable } from "./energy_figure.ts";
import { geometryFigure, geometryTable } from "./geometry_figure.ts";
import { grazingFigure, hasGrazingMap } from "./grazing_figure.ts";
import { inPlaneFigure } from "./in_plane_figure.ts";
import { MAP_CHANNELS, mapsFigure } from "./maps_figure.ts";
import { nearSpecularFigure, nearSpecularTable } from "./near_specular_figure.ts";
import { muellerFigure } from "./mueller_figure.ts";
import type { Judged } from "../common/checks.ts";
import type { FigureRequest } from "../common/request.ts";
import { lightOn, SIDE_NAMES } from "../common/side.ts";
import { angularTable, inPlaneTable, muellerTable } from "../tables/tables.ts";
import { muellerLines } from "./mueller_lines.ts";
import { ordersFigure } from "./orders_figure.ts";
import { hasOrders, ordersTable } from "../tables/orders_table.ts";
import { isOneDimensional } from "../../surface/dimensions.ts";
import { isGrating } from "../../surface/source.ts";

/** A standard figure is logarithmic if its brightest direction is this many times the median. */
const LOG_CONTRAST = 300;

const isProfile = ({ ensemble }: Average): boolean => isOneDimensional(ensemble.problem.size);

/** The figure with its title and caption. */
export function figureSvg(request: FigureRequest, averages: Judged[]): string {
  return titledSvg(drawFigure(request, averages, WIDTH));
}

/** A figure of many panels takes the whole {@link WIDTH}, whatever `width` is asked for. */
export function drawFigure(request: FigureRequest, averages: Judged[], width: number): Figure {
  const figure = drawType(request, averages, width);
  return request.note ? { ...figure, caption: [...figure.caption, request.note] } : figure;
}

function drawType(request: FigureRequest, averages: Judged[], width: number): Figure {
  switch (request.type) {
    case "geometry":
      return geometryFigure(request.title, width);
    case "energy":
      return energyFigure(averages, request, width);
    case "comparison":
      return comparisonFigure(averages, request);
    case "backscattering":
      return backscatteringFigure(averages, request, width);
    case "rayleigh-error":
      return errorMapFigure(averages, request);
    case "in-plane":
    case "brdf":
      return inPlaneFigure(only(request, averages), request, width);
    case "near-specular":
      return nearSpecularFigure(only(request, averages), request, width);
    case "maps":
      if (request.grazing) return grazingFigure(only(request, averages), width);
      return mapsFigure(only(request, averages), request);
    case "mueller":
      return (isProfile(averages[0]) ? muellerLines : muellerFigure)(
        only(request, averages),
        request,
      );
    case "orders":
      return ordersFigure(only(request, averages), request, width);
  }
}

export function figureCsv(request: FigureRequest, averages: Judged[]): string {
  const { side = "reflected" } = request;
  switch (request.type) {
    case "geometry":
      return geometryTable();
    case "energy":
      return energyTable(averages, request);
    case "comparison":
      return comparisonTable(averages, request);
    case "backscattering":
      return backscatteringTable(averages, request);
    case "rayleigh-error":
      return errorMapTable(averages, request);
    case "in-plane":
    case "brdf":
      return inPlaneTable(only(request, averages), side);
    case "near-specular":
      return nearSpecularTable(only(request, averages), side);
    case "maps":
      return angularTable(only(request, averages), side, MAP_CHANNELS);
    case "mueller":
      return muellerTable(only(request, averages), side);
    case "orders":
      return ordersTable([only(request, averages)]);
  }
}

/** Most are named after the table that they go with. */
export function standardFigures(average: Average, overlay: boolean): FigureRequest[] {
  const orders: FigureRequest = { kind: "figure", name: "orders", type: "orders" };
  if (isGrating(average.ensemble.surface)) return [orders];
  const figures = diffuseFigures(average, overlay)
    .filter(({ type }) => !["maps", "near-specular"].includes(type) || !isProfile(average));
  if (hasGrazingMap(average)) {
    figures.push({ kind: "figure", name: "brdf_grazing", type: "maps", grazing: true });
  }
  return hasOrders(average) ? [orders, ...figures] : figures;
}

function diffuseFigures(average: Average, overlay: boolean): FigureRequest[] {
  return sidesOf(average.ensemble.problem).flatMap((side) => {
    const { coefficient, distribution, suffix } = SIDE_NAMES[side];
    const channel = average.channels.indexOf("unpolarized_to_all");
    const sorted = lightOn(average, side).diffuse.value[channel].toSorted();
    // Where most directions are quite dark, as outside a band, the brighter ones decide.
    const usual = sorted[sorted.length >> 1] || sorted[Math.floor(0.9 * sorted.length)];
    const scale = sorted.at(-1)! > LOG_CONTRAST * usual ? "log" : "linear";
    const shared = { kind: "figure", side, overlay, scale } as const;
    return [
      { ...shared, name: `in_plane${suffix}`, type: "in-plane" },
      { ...shared, name: coefficient, type: "maps" },
      { ...shared, name: distribution, type: "brdf", scale: "log" },
      { ...shared, name: `near_specular${suffix}`, type: "near-specular" },
      { ...shared, name: `mueller${suffix}`, type: "mueller" },
    ];
  });
}

function only({ name, type }: FigureRequest, averages: Judged[]): Judged {
  if (averages.length === 1) return averages[0];
  throw new InputError(
    `figure "${name}" is of type ${type}, which shows one result: got ${averages.length}`,
  );
}
