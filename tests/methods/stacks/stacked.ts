import { rough } from "../../optics/cases.ts";

/** A Gaussian surface over `count` independent ones. */
export function stacked(count, recipe = {}) {
  const buried = Array.from(
    { length: count },
    (_, i) => rough({ ...recipe, realization: i + 1 }).heights,
  );
  return { ...rough(recipe), buried };
}
