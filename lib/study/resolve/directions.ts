/** A study's `directions:`, as a list of detectors. */
import type { Detector } from "../../statistics/ensemble.ts";
import type { Settings } from "../schema/study_schema.ts";
import { STUDY_LIMITS } from "../values/limits.ts";
import { child, fail, isMap, type Located, type Path } from "../values/located.ts";
import { rangeValues } from "../values/range.ts";
import * as is from "../values/values.ts";

/** In degrees. The rim of a narrower aperture is lost to rounding. */
const LEAST_APERTURE = 1e-6;

/** In the order given, with each `phi` in turn for each `theta`. Undefined if none are asked for. */
export function resolveDirections(
  { directions, transmission }: Settings,
  source: Located,
): Detector[] | undefined {
  if (!directions) return undefined;
  const isList = Array.isArray(child(source, "directions").value);
  const detectors: Detector[] = [];
  directions.forEach(({ aperture = 0, side = "reflected", phi }, i) => {
    const path = isList ? ["directions", i] : ["directions"];
    const refuse = (key: string, cause: string) =>
      fail(source, [...path, key], `${[...path, key].join(".")} ${cause}`);
    if (aperture !== 0 && !(aperture >= LEAST_APERTURE && aperture <= 90)) {
      refuse(
        "aperture",
        `is a half angle, and must be 0 or from ${LEAST_APERTURE}° to 90°: got ${aperture}°`,
      );
    }
    if (side !== "reflected" && !transmission) refuse("side", "needs transmission: true");
    const thetas = angles(source, [...path, "theta"]);
    const phis = phi === undefined ? [0] : angles(source, [...path, "phi"]);
    const below = thetas.find((theta) => Math.abs(theta) > 90);
    if (below !== undefined) {
      refuse(
        "theta",
        `is measured from the normal on its own side, and must be from −90° to 90°: got ${below}°`,
      );
    }
    const count = detectors.length + thetas.length * phis.length;
    if (count > STUDY_LIMITS.directions) {
      refuse("theta", `makes ${count} directions, past the limit of ${STUDY_LIMITS.directions}`);
    }
    const where = side === "back-face" ? { side: "transmitted" as const, inAir: true } : { side };
    for (const theta of thetas) {
      for (const phi of phis) detectors.push({ ...where, theta, phi, aperture });
    }
  });
  return detectors;
}

/** An angle, a range, or a list of either. */
function angles(source: Located, path: Path): number[] {
  const given = child(source, ...path);
  const places = Array.isArray(given.value) ? given.value.map((_, i) => [...path, i]) : [path];
  if (places.length === 0) fail(source, path, `${path.join(".")} needs at least one angle`);
  let count = 0;
  return places.flatMap((place) => {
    const one = child(source, ...place);
    const typed = isMap(one.value) ? rangeValues(one) : [one.value];
    if ((count += typed.length) > STUDY_LIMITS.directions) {
      fail(
        source,
        path,
        `${path.join(".")} is past the limit of ${STUDY_LIMITS.directions} directions`,
      );
    }
    return typed.map((value) => {
      const { data, error } = is.angle.safeParse(value);
      return data ?? fail(source, place, `${place.join(".")} ${error!.issues[0].message}`);
    });
  });
}
