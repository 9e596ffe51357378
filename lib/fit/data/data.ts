/** The values that are fitted. Lengths are in metres and angles in degrees. */
import { toDegrees, toRadians } from "../../numerics/angles.ts";
import * as math from "../../numerics/math.ts";
import type { Detector } from "../../statistics/ensemble.ts";

/** One incident beam, and the detectors that saw its scatter. Each needs an ensemble of its own. */
export interface Beam {
  wavelength: number;
  theta: number;
  phi: number;
  detectors: Detector[];
}

/** An error in 1/sr, or as a share of the true value. */
export type MeasuredError = { absolute: number } | { relative: number };

export interface Datum {
  line: number;
  /** Its place among the beams, and among that beam's detectors. */
  beam: number;
  detector: number;
  channel: string;
  value: number;
  error: MeasuredError;
  /** From the specular ray. */
  distance: number;
}

export interface Data {
  /** The file's. */
  name: string;
  beams: Beam[];
  /** By beam, channel and side, and along each cut. */
  values: Datum[];
  /** The relative error that was assumed, if neither the file nor the user gave any. */
  assumedError?: number;
  /** Whether the values are an ensemble's `directions`, whose errors are far from independent. */
  isEstimated?: boolean;
  warnings: string[];
}

type Direction = Pick<Detector, "theta" | "phi">;

export function unitVector({ theta, phi }: Direction): number[] {
  const [polar, azimuth] = [toRadians(theta), toRadians(phi)];
  const sine = math.sin(polar);
  return [sine * math.cos(azimuth), sine * math.sin(azimuth), math.cos(polar)];
}

export function angleBetween(a: Direction, b: Direction): number {
  const [u, v] = [unitVector(a), unitVector(b)];
  return toDegrees(2 * math.asin(Math.min(1, math.hypot(...u.map((x, i) => x - v[i])) / 2)));
}

export const sideOf = ({ side, inAir }: Detector): string => inAir ? "back-face" : side;

export const detectorOf = ({ beams }: Data, { beam, detector }: Datum): Detector =>
  beams[beam].detectors[detector];

/** The azimuth of the half plane's cut from the plane of incidence, under 180°, and ±θ along it. */
export function alongCut(beam: Pick<Beam, "phi">, { theta, phi }: Direction) {
  const turn = theta === 0 ? 0 : ((Math.round((phi - beam.phi) * 1e4) / 1e4) % 360 + 360) % 360;
  return { cut: turn % 180, angle: turn < 180 ? theta : -theta };
}

/** One standard error in 1/sr, where the true value is `truth`. */
export const stderrOf = ({ error }: Datum, truth: number): number =>
  "absolute" in error ? error.absolute : error.relative * Math.abs(truth);
