/** Averages to output files: tables, figures and the report. */
import type { Files } from "../lib/base/files.ts";
import type { Task } from "../lib/engine/graph/task.ts";
import { makeFiles } from "../lib/output/make_files.ts";
import type { PlotRequest } from "../lib/output/common/request.ts";
import type { Average } from "../lib/statistics/ensemble.ts";
import type { PreparedScan } from "../lib/surface/source.ts";

export interface PlotInputs {
  /** The geometry sketch needs none. */
  average?: Average[];
  /** For requests that evaluate the light anew, where the surfaces come from a scan. */
  prepared?: PreparedScan;
}

export default {
  run: (request, { average = [], prepared }) => makeFiles(request, average, prepared),
} satisfies Task<PlotRequest, PlotInputs, Files>;
