/** A flat stack's narrow resonances: its guided modes, its plasmons and its cavities' modes. */
import { add, type Complex, mul } from "../../numerics/complex.ts";
import * as math from "../../numerics/math.ts";
import { type PolarizationIndex, POLARIZATIONS } from "../geometry/jones.ts";
import { boundModeReach, MODE_MARGIN } from "../geometry/reach.ts";
import { type Materials, stackWave } from "./stack.ts";
import { admittanceOf } from "./stack_fields.ts";

/** A pole at |q| = q + i width, in ω/c. */
export interface Mode {
  q: number;
  width: number;
}

/** The search starts from this many |q|, and this many more for each radian across the layers. */
const SAMPLES = { least: 96, perRadian: 6, most: 4096 };
/** A narrower mode is given about this width. */
const NARROWEST = 1e-7;

interface Sample {
  q: number;
  value: Complex;
}

/**
 * A mode turns the phase of the stack's denominator by π, at a rate of up to 1/width. So any
 * interval over which that phase turns by 45° is halved. A mode that is wider than the first
 * intervals, about 0.02, is not found, and one mode may be found from two of them.
 */
export function narrowModes(materials: Materials): Mode[] {
  const { wavelength, media } = materials;
  const reach = MODE_MARGIN * boundModeReach(media);
  const depth = media.layers.reduce((sum, { thickness }) => sum + thickness, 0);
  const radians = 2 * Math.PI * reach * depth / wavelength;
  const count = Math.min(SAMPLES.most, SAMPLES.least + Math.ceil(SAMPLES.perRadian * radians));
  return POLARIZATIONS.flatMap((polarization: PolarizationIndex) => {
    const sample = (q: number): Sample => {
      const { psi, slope } = stackWave(materials, q, polarization);
      return { q, value: add(mul(admittanceOf([media.incident, 0], q, polarization), psi), slope) };
    };
    const turn = ({ value: [re, im] }: Sample, high: Sample): number => {
      const [cos, sin] = mul(high.value, [re, -im]);
      return Math.abs(math.atan2(sin, cos));
    };
    const narrowest = (low: Sample, high: Sample): Mode => {
      const [q, step, angle] = [(low.q + high.q) / 2, high.q - low.q, turn(low, high)];
      if (angle < Math.PI / 4 || step < NARROWEST) return { q, width: step / angle };
      const middle = sample(q);
      const [a, b] = [narrowest(low, middle), narrowest(middle, high)];
      return a.width < b.width ? a : b;
    };
    const samples = Array.from({ length: count + 1 }, (_, i) => sample(reach * i / count));
    return samples.slice(1).flatMap((high, i) =>
      turn(samples[i], high) > Math.PI / 4 ? narrowest(samples[i], high) : []
    );
  });
}
