/** Keys that a study's other settings leave with no effect. */
import { methodOf } from "../../methods/choose_method.ts";
import type { Pipeline, Study } from "../load/load.ts";
import { type Context, warn } from "../values/context.ts";
import { valueAt } from "../values/located.ts";
import type { Point } from "./point.ts";

/** They mean nothing to a method that neither samples nor solves. */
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

/** Of forms of figures, where the study is in none: its own, its sweep's or a declared one. */
export function warnOfUnusedPrinting(
  { name }: Study,
  { draw, printing, values }: Point,
  figures: Pipeline["figures"],
  context: Context,
): void {
  if (draw !== "none" || values.length > 0) return;
  for (const key of ["pdf", "journal"] as const) {
    const isFollowed = Object.values(figures)
      .some((figure) => figure.study?.includes(name) && figure[key] === undefined);
    if (printing[key] && !isFollowed) {
      warn(context, [key], `draw is none, so ${key} applies only to entries of "figures"`);
    }
  }
}
