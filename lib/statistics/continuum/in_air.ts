/** A lobe of transmitted light, as it leaves the substrate's back face. */
import { toRadians } from "../../numerics/angles.ts";
import * as math from "../../numerics/math.ts";
import { exitShares } from "../../optics/geometry/back_face.ts";
import { beamShares, weighed } from "../back_face.ts";
import type { Problem } from "../../optics/geometry/problem.ts";
import type { BackFace } from "../ensemble.ts";
import type { Quadratic } from "../polarization.ts";
import { collect, relativeBound } from "./collect.ts";
import type { AnyLobe } from "./lobe.ts";
import { firstOrderTotals } from "./totals.ts";

/** Its quantities must be channels. A unit area of q is n² times the projected solid angle inside. */
export function inAir(inside: AnyLobe): AnyLobe {
  const { index, k } = inside;
  const epsilon = index * index;
  return {
    index: 1,
    k,
    get landmarks() {
      const horizon = { radius: index, sharp: true, distance: 0, angle: 0 };
      return { ...inside.landmarks, circles: [...inside.landmarks.circles, horizon] };
    },
    brdf(channels, radius, phi, out) {
      if (radius >= index) return void out.fill(0, 0, channels.count);
      inside.brdf(channels, radius, phi, out);
      const shares = exitShares(epsilon, radius).map((share) => share / epsilon);
      out.set(weighed(out.subarray(0, channels.count), shares));
    },
  };
}

/** `entering` has the incoherent and the flat surface's power in each channel. */
export function firstOrderBackFace(
  problem: Problem,
  inside: AnyLobe,
  channels: Quadratic,
  entering: { incoherent: Float64Array; flat: number[] },
): { backFace: BackFace; error: number } {
  const { power, wide, error } = firstOrderTotals(inAir(inside), channels, []);
  const critical = inside.index > 1 ? math.asin(1 / inside.index) : toRadians(90);
  const trapped = collect(inside, { theta: 0, phi: 0, halfAngle: critical, outside: true }, {
    count: channels.count,
    write: (radius, phi, out) => inside.brdf(channels, radius, phi, out),
  });
  const flat = [...weighed(entering.flat, beamShares(problem))];
  const exact = (value: number) => ({ value, stderr: 0 });
  const backFace = {
    power: flat.map((_, i) => ({ total: null, coherent: null, incoherent: exact(power[i]) })),
    flat,
    haze: flat.map((beam, i) => beam > 0 ? exact(wide[i] / beam) : null),
    trapped: Array.from(trapped.value, exact),
    returned: flat.map((_, i) =>
      exact(Math.max(0, entering.incoherent[i] - power[i] - trapped.value[i]))
    ),
  };
  return { backFace, error: Math.max(error, relativeBound(trapped, entering.incoherent)) };
}
