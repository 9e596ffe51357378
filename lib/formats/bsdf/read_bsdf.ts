/** A ray tracer's table of either format, as unpolarized BSDFs in directions from the normal. */
import { canonical } from "../../base/rounding.ts";
import { toRadians } from "../../numerics/angles.ts";
import * as math from "../../numerics/math.ts";
import type { Side } from "../../optics/geometry/problem.ts";
import { type FredBlock, isFred, parseFred } from "./fred.ts";
import { Rows } from "./rows.ts";
import { fromSpecularFrame } from "./specular_frame.ts";
import { isZemax, parseZemax, zemaxDirection, type ZemaxTable } from "./zemax.ts";

/** Neither format holds a wavelength, a polarization or an error. Angles are in degrees. */
export interface Bsdf {
  format: "zemax" | "fred";
  /** FRED's tables do not say. */
  side?: Side;
  blocks: BsdfBlock[];
}

export interface BsdfBlock {
  /** The specular ray's angle from the normal. In transmission that is the refracted ray's. */
  specular: number;
  /** The turn of the sample (Zemax), or the specular ray's azimuth (FRED). */
  rotation: number;
  /** Zemax's TIS line: a fraction of the incident power. */
  tis?: number;
  /** ∫ BSDF cos θ dΩ of a Zemax block, by the trapezoid rule, which TIS should equal. */
  integral?: number;
  samples: BsdfSample[];
}

export interface BsdfSample {
  /** From the normal, 0 to 90. */
  theta: number;
  /** From the specular ray's side, in (−180, 180]. Its sign in a Zemax table is not confirmed. */
  phi: number;
  /** In 1/sr, as written. Tables often have 0 where nothing was measured. */
  value: number;
  line: number;
}

/** Either format shows within so many bytes. */
const HEAD_BYTES = 1 << 18;

/** Whether a text file is one of the two tables. */
export function isBsdfFile(bytes: Uint8Array, name: string): boolean {
  const rows = new Rows(bytes.subarray(0, HEAD_BYTES), name);
  return isFred(rows) || isZemax(rows);
}

/**
 * Of a Zemax table, this leaves out the cells at or under the horizon, and takes the specular
 * direction once, as the mean of its repeats.
 *
 * @throws {InputError} with the file, the line and the cause.
 */
export function readBsdf(bytes: Uint8Array, name: string): Bsdf {
  const rows = new Rows(bytes, name);
  if (isFred(rows)) return { format: "fred", blocks: parseFred(rows).map(fromFred) };
  if (isZemax(rows)) return fromZemax(parseZemax(rows));
  return rows.fail(
    undefined,
    `this is neither a Zemax BSDF, which has a line "SpectralContent", ` +
      `nor a FRED table, which starts with "type bsdf_data"`,
  );
}

function fromFred({ polar, azimuth, rows }: FredBlock): BsdfBlock {
  const facing = (polar: number, azimuth: number) => polar < 0 ? azimuth + 180 : azimuth;
  const rotation = facing(polar, azimuth);
  const samples = rows.map((row) => {
    const turn = facing(row.polar, row.azimuth) - rotation;
    const phi = canonical(turn - 360 * Math.ceil((turn - 180) / 360));
    return { theta: Math.abs(row.polar), phi, value: row.value, line: row.line! };
  });
  return { specular: Math.abs(polar), rotation, samples };
}

function fromZemax(table: ZemaxTable): Bsdf {
  const { rotations, incidences, azimuths, radials } = table;
  const side = table.scatterType === "BRDF" ? "reflected" : "transmitted";
  const directionOf = table.symmetry === "PlaneSymmetrical"
    ? fromSpecularFrame
    : zemaxDirection.bind(null, side);
  const blocks = table.blocks.map(({ tis, values, lines = [] }, at) => {
    const specular = incidences[at % incidences.length];
    const samples = radials.flatMap((radial, column) => {
      if (radial === 0) {
        const value = canonical(values.reduce((sum, row) => sum + row[column], 0) / values.length);
        return { theta: specular, phi: 0, value, line: lines[0] };
      }
      return azimuths.flatMap((azimuth, row) => {
        const { theta, phi } = directionOf(specular, radial, azimuth);
        const place = { theta: canonical(theta), phi: canonical(phi) };
        return place.theta < 90 ? { ...place, value: values[row][column], line: lines[row] } : [];
      });
    });
    const rotation = rotations[Math.floor(at / incidences.length)];
    return { specular, rotation, tis, integral: integralOf(table, specular, values), samples };
  });
  return { format: "zemax", side, blocks };
}

/** Each angle's weight in the trapezoid rule, in radians. */
function widths(angles: number[]): number[] {
  const sorted = angles.toSorted((a, b) => a - b);
  const byAngle = new Map(
    sorted.map((angle, i) => [angle, ((sorted[i + 1] ?? angle) - (sorted[i - 1] ?? angle)) / 2]),
  );
  return angles.map((angle) => toRadians(byAngle.get(angle)!));
}

function integralOf({ azimuths, radials }: ZemaxTable, specular: number, values: number[][]) {
  const [about, from] = [widths(azimuths), widths(radials)];
  const turn = about.reduce((a, b) => a + b);
  let sum = 0;
  values.forEach((row, j) =>
    row.forEach((value, i) => {
      const { theta } = fromSpecularFrame(specular, radials[i], azimuths[j]);
      const weight = Math.max(0, math.cos(toRadians(theta))) * math.sin(toRadians(radials[i]));
      sum += value * weight * from[i] * (turn > 0 ? about[j] / turn : 1);
    })
  );
  return 2 * Math.PI * sum;
}
