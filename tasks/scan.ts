import type { Task } from "../lib/engine/task.ts";
import { prepareScan } from "../lib/surface/prepare_scan.ts";
import type { ScanOptions } from "../lib/surface/scan_options.ts";
import type { PreparedScan } from "../lib/surface/source.ts";

/** Prepares a measured map. It sees the file's bytes and never its path. */
const scan: Task<{ scan: ScanOptions }, Record<string, never>, PreparedScan> = {
  run: (parameters, _inputs, context) => prepareScan(context.files.scan, "scan", parameters.scan),
};

export default scan;
