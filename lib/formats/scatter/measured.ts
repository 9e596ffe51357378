/** Measured scatter, as its file states it. Angles are in degrees. */
import type { Side } from "../../optics/geometry/problem.ts";

/** One value of one row. What the file leaves out is the study's to settle. */
export interface Reading {
  line: number;
  /** From the normal. A negative angle lies across the normal from `phi`. */
  theta: number;
  phi?: number;
  theta0?: number;
  phi0?: number;
  /** In `Measured.wavelengthUnit`. */
  wavelength?: number;
  /** The detector's half angle. */
  aperture?: number;
  side?: Side;
  /** Whether transmitted light has left through the substrate's back face. */
  inAir?: boolean;
  /** Such as `s_to_all`. */
  channel: string;
  /** The BRDF or BTDF, in 1/sr. */
  value: number;
  stderr?: number;
}

export interface Measured {
  name: string;
  readings: Reading[];
  /** Metres in a unit of `wavelength`, if the file names one. */
  wavelengthUnit?: number;
  /**
   * In a ray tracer's table `theta0` is the angle of the specular ray as it leaves, `phi` starts
   * from that ray's side, `phi0` is the sample's turn, and a zero stands for no measurement.
   */
  isForRayTracer?: boolean;
  /** Whether it is an ensemble's directions.csv, whose values all come from the same surfaces. */
  isEstimated?: boolean;
  warnings: string[];
}
