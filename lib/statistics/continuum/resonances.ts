/** Where the flat media's response to the direction of the light changes fast. */
import { add, type Complex, mul, scale } from "../../numerics/complex.ts";
import * as math from "../../numerics/math.ts";
import { P, type PolarizationIndex, POLARIZATIONS } from "../../optics/geometry/jones.ts";
import { type Materials, stackWave, verticalNumber } from "../../optics/rayleigh/stack.ts";

/** The search starts from this many angles, and this many more for each radian across the layers. */
const SAMPLES = { least: 128, perRadian: 3, most: 4096 };
/** A mode narrower than this, in radians, is lost to rounding. */
const NARROWEST = 1e-12;
/** Of the places at which an interval is halved on the way to a mode, one in this many is kept. */
const THINNING = 2;

/** The |q| below `index` at which light starts to graze one of the two half-spaces. */
export function criticalRadii({ media }: Materials, index: number): number[] {
  return [media.incident, media.substrate[0]].filter((epsilon) => epsilon > 0).map(Math.sqrt)
    .filter((radius) => radius < index);
}

/**
 * Radii |q| below `index` that close in on each narrow, leaky plasmon or guided mode of a stack.
 * However narrow it is, it may carry much of the light, and it turns the phase of the stack's
 * denominator by π. So any interval over which that phase turns by 45° is halved.
 */
export function modeRadii(materials: Materials, index: number): number[] {
  const { wavelength, media: { incident, layers } } = materials;
  if (layers.length === 0) return [];
  const denominator = (theta: number, polarization: PolarizationIndex): Complex => {
    const q = index * math.sin(theta);
    const { psi, slope } = stackWave(materials, q, polarization);
    const admittance = scale(
      verticalNumber([incident, 0], q),
      polarization === P ? 1 / incident : 1,
    );
    return add(mul(admittance, psi), slope);
  };
  const radians = layers.reduce(
    (sum, { epsilon, thickness }) =>
      sum + Math.sqrt(Math.max(0, epsilon[0])) * 2 * Math.PI * thickness / wavelength,
    0,
  );
  const count = Math.min(SAMPLES.most, SAMPLES.least + Math.ceil(SAMPLES.perRadian * radians));
  const radii = new Set<number>();
  for (const polarization of POLARIZATIONS) {
    const sample = (theta: number) => ({ theta, value: denominator(theta, polarization) });
    const search = (low: ReturnType<typeof sample>, high: typeof low, depth: number): void => {
      const [re, im] = mul(high.value, [low.value[0], -low.value[1]]);
      if (!(re < Math.abs(im)) || high.theta - low.theta < NARROWEST) return;
      if (depth % THINNING === 0) {
        for (const { theta } of [low, high]) radii.add(index * math.sin(theta));
      }
      const middle = sample((low.theta + high.theta) / 2);
      search(low, middle, depth + 1);
      search(middle, high, depth + 1);
    };
    const samples = Array.from({ length: count + 1 }, (_, i) => sample(Math.PI / 2 * i / count));
    for (let i = 0; i < count; i++) search(samples[i], samples[i + 1], 0);
  }
  return [...radii];
}
