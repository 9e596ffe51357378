/** First-order theory's diffuse powers on one side, as converged integrals. */
import { toRadians } from "../../numerics/angles.ts";
import * as math from "../../numerics/math.ts";
import type { Integrals } from "../../numerics/quadrature.ts";
import type { Cone } from "../ensemble.ts";
import { HAZE_ANGLE } from "../layout.ts";
import type { Quadratic } from "../polarization.ts";
import { collect, type Integrand, relativeBound } from "./collect.ts";
import type { AnyLobe } from "./lobe.ts";

/** Fractions of the incident power, in each channel. */
export interface Totals {
  power: Float64Array;
  /** The part that counts as haze. */
  wide: Float64Array;
  cones: Float64Array[];
  /** ∫ (q − k)ᵢ² DRC dΩ along x₁ and x₂. */
  spread: Float64Array[];
  /** A bound on the relative error of the powers. */
  error: number;
}

export function firstOrderTotals(lobe: AnyLobe, channels: Quadratic, cones: Cone[]): Totals {
  const { k, index } = lobe;
  const { count } = channels;
  const plain: Integrand = {
    count,
    write: (radius, phi, out) => lobe.brdf(channels, radius, phi, out),
  };
  const withSpread: Integrand = {
    count: 3 * count,
    write(radius, phi, out) {
      lobe.brdf(channels, radius, phi, out);
      const along1 = (radius * math.cos(phi) - k[0]) ** 2,
        along2 = (radius * math.sin(phi) - k[1]) ** 2;
      for (let i = 0; i < count; i++) {
        out[count + i] = along1 * out[i];
        out[2 * count + i] = along2 * out[i];
      }
    },
  };
  // Haze may be a tiny share of the power, so it is not found as a difference. With no beam it is all.
  const hasBeam = math.hypot(...k) < index;
  const beam = {
    theta: hasBeam ? math.asin(math.hypot(...k) / index) : 0,
    phi: math.atan2(k[1], k[0]),
    halfAngle: hasBeam ? toRadians(HAZE_ANGLE) : 0,
  };
  const [near, wide] = [false, true].map((outside) =>
    collect(lobe, { ...beam, outside }, withSpread)
  );
  const sum = (part: keyof Integrals) => near[part].map((one, i) => one + wide[part][i]);
  const whole = { value: sum("value"), error: sum("error") };
  const collected = cones.map(({ theta, phi, halfAngle }) =>
    collect(
      lobe,
      { theta: toRadians(theta), phi: toRadians(phi), halfAngle: toRadians(halfAngle) },
      plain,
    )
  );
  return {
    power: whole.value.slice(0, count),
    wide: wide.value.slice(0, count),
    cones: collected.map(({ value }) => value),
    spread: [1, 2].map((axis) => whole.value.slice(axis * count, (axis + 1) * count)),
    error: Math.max(...[whole, wide, ...collected].map((one) => relativeBound(one, whole.value))),
  };
}
