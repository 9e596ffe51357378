/** A study with its averages, as the parts of the report take it. */
import { sidesOf } from "../../optics/geometry/problem.ts";
import type { Side } from "../../optics/geometry/problem.ts";
import type { Average } from "../../statistics/ensemble.ts";
import type { Judged } from "../common/checks.ts";
import { NO_LIGHT } from "../common/flat.ts";
import type { ReportStudy } from "../common/request.ts";
import { lightOn } from "../common/side.ts";

export interface StudyResult {
  study: ReportStudy;
  /** Of its section in the page. */
  id: string;
  /** One for each of its points. */
  averages: Judged[];
}

export const unpolarized = ({ channels }: Average): number =>
  channels.indexOf("unpolarized_to_all");

export function diffusePower(average: Average, side: Side): number {
  const { value } = lightOn(average, side).power[unpolarized(average)].incoherent;
  return value > NO_LIGHT ? value : 0;
}

export function hasLight(average: Average): boolean {
  return sidesOf(average.ensemble.problem).some((side) => diffusePower(average, side) > 0);
}

/** The point that a study opens on: the first with diffuse light, and a sound one if there is one. */
export function openingPoint(averages: Judged[]): number {
  const sound = averages.findIndex((one) => hasLight(one) && one.wrong.length === 0);
  return sound >= 0 ? sound : Math.max(0, averages.findIndex(hasLight));
}
