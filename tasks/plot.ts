/** Averages to output files: tables, figures and the report. */
import type { Task } from "../lib/engine/task.ts";
import type { Files, PlotRequest } from "../lib/plot/request.ts";
import type { Average } from "../lib/statistics/ensemble.ts";

export interface PlotInputs {
  average: Average[];
}
