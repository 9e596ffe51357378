import type { SweepAxis, SweepPoint } from "../common/request.ts";
import { pointLabel } from "../sweeps/sweep_layout.ts";

/** A sweep's point without its keys, for where they have been named once: "11.45 nm, −7.5". */
export function pointValues(axes: SweepAxis[], values: SweepPoint["values"]): string {
  return axes.map((axis, i) => pointLabel([axis], [values[i]]).slice(`${axis.key} = `.length))
    .join(", ");
}
