/** Keys about sampling and solving, in a study whose method does neither. */
import { methodOf } from "../../methods/choose_method.ts";
import type { Study } from "../load/load.ts";
import { type Context, warn } from "../values/context.ts";
import { valueAt } from "../values/located.ts";
import type { Point } from "./point.ts";

const KEYS = ["seed", "precision", "estimator", "tolerance"];

/** `init` writes this seed, which is also the default, so it asks for nothing. */
const USUAL_SEED = 1;

/**
 * Only of keys that the study itself gives, beside a method that it gives or inherits. One may
 * extend a sampled study, or be switched by a profile, a sweep or `--set`, and keep its other keys.
 */
export function warnOfUnusedSampling({ written }: Study, point: Point, context: Context): void {
  const { name, needsRealizations } = methodOf(point.solver);
  const { source } = context;
  if (needsRealizations || source.locate(["method"]) !== written?.method) return;
  for (const key of KEYS) {
    if (valueAt(source.value, [key]) === undefined) continue;
    if (key === "seed" && point.seed === USUAL_SEED) continue;
    if (written.own.some((one) => one.path[0] === key && one.locate([]) === source.locate([key]))) {
      warn(context, [key], `${key} is not used: the ${name} method draws and solves no surfaces`);
    }
  }
}
