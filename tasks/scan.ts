import type { Task } from "../lib/engine/graph/task.ts";
import type { PreparedScan } from "../lib/surface/source.ts";
import type { Prepared } from "./scan/prepare.ts";

/**
 * A measured map, made fit to solve. Checking a study needs it too, so the work is done in the
 * steps of `lib/study/scans/scan_steps.ts`, which any task with this module is given as inputs.
 */
const scan: Task<unknown, { "scan.prepare": Prepared; "scan.others"?: Prepared[] }, PreparedScan> =
  {
    run(_parameters, { "scan.prepare": { scan }, "scan.others": more }) {
      if (!more) return scan;
      const others = more.map((one) => one.scan);
      const warnings = others.flatMap((one, i) =>
        one.warnings.map((text) => `scan ${i + 2} from the top: ${text}`)
      );
      return { ...scan, others, warnings: [...scan.warnings, ...warnings] };
    },
  };

export default scan;
