import type { Files, Solution, Task } from "roughlight/types";
import type { Slope } from "./slope.ts";

/** A row a realization. No task reads this one, so its files go into the study's folder. */
export default {
  run(_parameters, { slope, solve }) {
    const rows = slope.map(({ rms, steepShare }, i) => [i, rms, steepShare, solve[i].iterations]);
    const lines = ["realization,rms_slope,steep_share,iterations", ...rows];
    return { "slopes.csv": lines.join("\n") + "\n" };
  },
} satisfies Task<unknown, { slope: Slope[]; solve: Solution[] }, Files>;
