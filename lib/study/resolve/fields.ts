/** A study's `fields`: which near fields it wants, and the rigorous solve that gives them. */
import { planFields } from "../../methods/plan_fields.ts";
import type { Measured } from "../../methods/settle.ts";
import type { Settings } from "../schema/study_schema.ts";
import { fail } from "../values/located.ts";
import { inSi, type Quantity } from "../values/values.ts";
import type { Context } from "../values/context.ts";
import type { Point } from "./point.ts";
import { pairInSi } from "./surface/spectrum.ts";

/** The realizations of a distribution, where the study itself has none. */
const USUAL_COUNT = 8;

/** `tiles` is their number, where the realizations are a scan's own tiles. */
export async function resolveFields(
  settings: Settings,
  point: Point,
  tiles: number | undefined,
  measure: () => Promise<Measured>,
  { source, wavelength }: Context,
): Promise<Point["fields"]> {
  if (!settings.fields) return undefined;
  const keys = settings.fields === true ? {} : settings.fields;
  const refuse = (key: string | undefined, cause: string): never => {
    const path = key ? ["fields", key] : ["fields"];
    return fail(source, path, `${path.join(".")} ${cause}`);
  };
  if (point.surface.endless) {
    fail(
      source,
      ["fields"],
      "fields are those of drawn surfaces, and this first-order study has none: give surface.size",
      "key",
    );
  }
  const { realizations = [0], distribution = false } = keys;
  const most = point.precision?.most ?? (point.realizations || (tiles ?? Infinity));
  const stray = realizations.find((n) => n >= most);
  if (stray !== undefined) {
    refuse("realizations", `has ${stray}, but the study's are counted from 0 to ${most - 1}`);
  }
  const count = distribution === true
    ? point.realizations || Math.min(USUAL_COUNT, most)
    : Number(distribution);
  if (count > most) {
    refuse("distribution", `asks for ${count} realizations, and the study has ${most}`);
  }
  const metres = (length: Quantity): number => inSi(length, wavelength);
  const plan = planFields(point.problem, { points: point.points, ...await measure() }, {
    interfaces: keys.interfaces,
    horizontal: keys.horizontal?.map(metres),
    vertical: keys.vertical?.map(({ along = "x1", at }) => ({
      along,
      ...at && { at: metres(at) },
    })),
    x3: keys.x3 && pairInSi(keys.x3, wavelength),
    points: keys.points,
    rows: keys.rows,
    accuracy: keys.accuracy,
    cutoff: keys.cutoff,
    levels: keys.levels,
  }, refuse);
  if (count > 0 && plan.request.interfaces.length === 0) {
    refuse("interfaces", "is empty, so there is no distribution");
  }
  if (count === 0 && realizations.length === 0) {
    refuse("realizations", "is empty, and there is no distribution either");
  }
  return { ...plan, realizations: [...new Set(realizations)], distribution: count };
}
