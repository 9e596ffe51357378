import type { Files } from "../base/files.ts";
import type { Average } from "../statistics/ensemble.ts";
import type { SolvedTwice } from "../statistics/solver_bias.ts";
import type { PreparedScan } from "../surface/source.ts";
import { judge } from "./common/checks.ts";
import { exportFiles } from "./exports/export_files.ts";
import { drawFigure, figureCsv, standardFigures } from "./figures/figures.ts";
import { figureFiles } from "./draw/figure_files.ts";
import { reportFiles } from "./report/page.ts";
import type { PlotRequest } from "./common/request.ts";
import { summaryJson } from "./tables/summary.ts";
import { sweepTable } from "./sweeps/sweep.ts";
import { dataFiles } from "./tables/tables.ts";
import { sweepFigures } from "./sweeps/sweep_figures.ts";
import { hasOrders, ordersTable } from "./tables/orders_table.ts";

/** The files that a request asks for. Equal requests and averages give equal bytes. */
export async function makeFiles(
  request: PlotRequest,
  inputs: Average[],
  scan?: PreparedScan,
  twice?: SolvedTwice[],
): Promise<Files> {
  const averages = inputs.map((one, i) => judge(one, request.wrong?.[i]));
  const [average] = averages;
  switch (request.kind) {
    case "tables":
      return {
        ...dataFiles(average),
        "summary.json": summaryJson(average, request, twice),
      };
    case "standard": {
      const files: Files = {};
      for (const figure of standardFigures(average, request.overlay)) {
        const draw = (width: number) => drawFigure(figure, averages, width);
        Object.assign(files, await figureFiles(figure.name, draw, request));
      }
      return files;
    }
    case "sweep": {
      const files: Files = { "sweep.csv": sweepTable(request, averages) };
      if (averages.some(hasOrders)) files["orders.csv"] = ordersTable(averages, request);
      for (const { name, draw } of sweepFigures(request, averages)) {
        Object.assign(files, await figureFiles(name, draw, request));
      }
      return files;
    }
    case "exports":
      return exportFiles(request, averages, scan);
    case "figure":
      return {
        [`${request.name}.csv`]: figureCsv(request, averages),
        ...await figureFiles(
          request.name,
          (width) => drawFigure(request, averages, width),
          request,
        ),
      };
    case "report":
      return reportFiles(request, averages, twice);
  }
}
