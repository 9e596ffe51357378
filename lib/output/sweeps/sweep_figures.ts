/** The figures of a sweep, each with the table that holds its numbers. */
import type { Judged } from "../common/checks.ts";
import type { SweepRequest } from "../common/request.ts";
import { showsSigmaNought } from "../common/sigma0.ts";
import { type Figure, titledSvg } from "../draw/figure.ts";
import { WIDTH } from "../draw/svg.ts";
import { hasOrders } from "../tables/orders_table.ts";
import { ordersSweepFigure } from "./orders_sweep_figure.ts";
import { sigmaNoughtFigure } from "./sigma0_figure.ts";
import { sweepFigure } from "./sweep.ts";
import { absorptanceFigure, showsAbsorptance } from "./absorptance_figure.ts";

export interface SweepDrawing {
  name: string;
  table: string;
  /** For those who cannot see it. */
  description: string;
  draw: (width: number) => Figure;
  /** With its title and caption. */
  svg: string;
}

const KINDS = [
  {
    name: "sigma0",
    table: "sweep.csv",
    description: "Backscatter along the sweep",
    suits: showsSigmaNought,
    draw: sigmaNoughtFigure,
  },
  {
    name: "orders",
    table: "orders.csv",
    description: "Efficiencies along the sweep",
    suits: hasOrders,
    draw: ordersSweepFigure,
  },
  {
    name: "sweep",
    table: "sweep.csv",
    description: "Power along the sweep",
    suits: () => true,
    draw: sweepFigure,
  },
  {
    name: "absorptance",
    table: "sweep.csv",
    description: "Absorptance along the sweep",
    suits: showsAbsorptance,
    draw: absorptanceFigure,
  },
];

export function sweepFigures(request: SweepRequest, averages: Judged[]): SweepDrawing[] {
  return KINDS.filter(({ suits }) => averages.some(suits))
    .map(({ name, table, description, draw }) => ({
      name,
      table,
      description,
      draw: (width) => draw(request, averages, width),
      get svg() {
        return titledSvg(draw(request, averages, WIDTH));
      },
    }));
}
