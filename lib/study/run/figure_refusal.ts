import type { FigureRequest } from "../../output/common/request.ts";
import { isOneDimensional } from "../../surface/dimensions.ts";
import { isGrating } from "../../surface/source.ts";
import type { Point } from "../resolve/point.ts";

/** Why a type of figure cannot show a point, if it cannot. */
export function figureRefusal(
  type: FigureRequest["type"],
  { label, problem, surface, realizations }: Point,
): string | undefined {
  if (["geometry", "energy", "rayleigh-error"].includes(type)) return undefined;
  const isProfile = isOneDimensional(problem.size);
  if (isGrating(surface)) {
    return type === "orders" ? undefined : `${label} is a grating, so use the type orders`;
  }
  if (type === "orders" && !(isProfile && surface.kind === "scan-tile" && realizations === 1)) {
    return `${label} has no orders: they need a grating, or a line that is solved as one tile`;
  }
  if ((type === "maps" || type === "near-specular") && isProfile) {
    return `${label} is a profile, whose light lies on a line: use the type in-plane or brdf`;
  }
}
