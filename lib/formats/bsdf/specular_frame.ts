/** Directions about the specular ray, as Zemax tabulates them. Angles are in degrees. */
import { toDegrees, toRadians } from "../../numerics/angles.ts";
import * as math from "../../numerics/math.ts";

/** From the normal, and about it from the specular ray's side. Past 90°, theta is under the horizon. */
export interface Polar {
  theta: number;
  phi: number;
}

/** Exact in the plane of incidence, so that a direction there stays in it. */
const sine = (degrees: number) => degrees % 180 === 0 ? 0 : math.sin(toRadians(degrees));
const cosine = (degrees: number) => math.cos(toRadians(degrees));

/**
 * The direction `radial` from a specular ray that is `specular` from the normal. Azimuth 0 points
 * toward the normal, and azimuths up to 180° give phi from 0 to 180°.
 */
export function fromSpecularFrame(specular: number, radial: number, azimuth: number): Polar {
  if (radial === 0) return { theta: specular, phi: 0 };
  const toward = sine(radial) * cosine(azimuth);
  const along = sine(specular) * cosine(radial) - cosine(specular) * toward;
  const across = sine(radial) * sine(azimuth) + 0;
  const up = cosine(specular) * cosine(radial) + sine(specular) * toward;
  return {
    theta: toDegrees(math.atan2(math.hypot(along, across), up)),
    phi: toDegrees(math.atan2(across, along)),
  };
}
