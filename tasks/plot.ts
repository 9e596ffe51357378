/** Averages to output files: tables, figures and the report. */
import type { Files } from "../lib/base/files.ts";
import type { Task } from "../lib/engine/graph/task.ts";
import { makeFiles } from "../lib/output/make_files.ts";
import type { PlotRequest } from "../lib/output/common/request.ts";
import type { Trial } from "../lib/methods/hypothesis/verdicts.ts";
import type { Average } from "../lib/statistics/ensemble.ts";
import type { SolvedTwice } from "../lib/statistics/solver_bias.ts";
import type { PreparedScan } from "../lib/surface/source.ts";

export interface PlotInputs {
  /** The geometry sketch needs none. */
  average?: Average[];
  /** For requests that evaluate the light anew, where the surfaces come from a scan. */
  prepared?: PreparedScan;
  /** For the tables and the report: the surfaces that a loose tolerance had solved twice. */
  bias?: SolvedTwice[];
  /** Those of all the averages in turn, for maps of the Rayleigh equation's error. */
  trials?: Trial[];
}

function withTrials(averages: Average[], counts: number[] = [], trials: Trial[] = []): Average[] {
  const left = [...trials];
  return averages.map((one, n) => counts[n] ? { ...one, trials: left.splice(0, counts[n]) } : one);
}

export default {
  run: (request, { average = [], prepared, bias, trials }) =>
    makeFiles(request, withTrials(average, request.tried, trials), prepared, bias),
} satisfies Task<PlotRequest, PlotInputs, Files>;
