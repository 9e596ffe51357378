/** The fields that users ask for, in metres and in true coordinates. */
import { type Complex, expI, type Pair } from "../../numerics/complex.ts";
import { interfacesOf } from "../../optics/geometry/interfaces.ts";
import { incidentVector } from "../../optics/geometry/lattice.ts";
import type { Problem, Resolution } from "../../optics/geometry/problem.ts";
import {
  FieldReader,
  intensityOf,
  POINT_WIDTH,
  VECTOR_WIDTH,
  type Vectors,
} from "./field_reader.ts";
import type { Wavefield } from "./wavefield.ts";

/** A vertical cut runs along one axis, at a place on the other. */
export interface VerticalCut {
  along: "x1" | "x2";
  /** Left out, it goes through the hottest spot of the first interface that was asked for. */
  at?: number;
}

export interface FieldRequest {
  /** Counted from the top, from 0. */
  interfaces: number[];
  /** The heights x₃ of horizontal cuts. The top interface's mean lies at 0. */
  horizontal: number[];
  vertical: VerticalCut[];
  /** From where to where in x₃ vertical cuts reach. Left out, they hold the interfaces with a margin. */
  x3?: Pair;
  /** Along x₁ and x₂. */
  points: Pair;
  /** Along x₃. */
  rows: number;
}

/**
 * E and H over the incident wave's |E|, with H times the impedance of the vacuum. Each is
 * `[p, s incidence][row][column][x₁, x₂, x₃][re, im]`. Time goes as exp(−iωt).
 */
export interface Fields {
  E: Float32Array;
  H: Float32Array;
}

export interface InterfaceFields {
  index: number;
  /** `[x₂][x₁]`: its height, and its upward unit normal's three components. */
  x3: Float64Array;
  normal: Float32Array;
  above: Fields;
  below: Fields;
}

export interface CutFields extends Fields {
  /** `[row][column]`: 0 in the medium of incidence, 1 under the top interface, and so on. */
  medium: Int32Array;
}

/** Rows run along x₁, and follow each other in x₂. */
export interface HorizontalFields extends CutFields {
  x3: number;
}

/** Rows run along the cut, and follow each other upward. */
export interface VerticalFields extends CutFields, Required<VerticalCut> {
  x3: Float64Array;
  /** `[interface][column]`: the heights of all interfaces along it. */
  interfaces: Float64Array[];
}

export interface NearField {
  x1: Float64Array;
  x2: Float64Array;
  interfaces: InterfaceFields[];
  horizontal: HorizontalFields[];
  vertical: VerticalFields[];
  /** Its `error` is the relative 2-norm of that of E on the rough interfaces. A flat stack has none. */
  resolution?: Resolution;
}

/** Vertical cuts reach this far past the interfaces, in wavelengths. */
const MARGIN = { above: 0.5, below: 0.25 };

/** `[incidence][row]`, each times a phase. */
function fieldsOf(all: Vectors[][], [cos, sin]: Complex): Fields {
  const rows = all.flat();
  const [E, H] = [0, VECTOR_WIDTH].map((first) => {
    const values = new Float32Array(rows.length * rows[0].length / 2);
    let to = 0;
    for (const row of rows) {
      for (let point = first; point < row.length; point += POINT_WIDTH) {
        for (let at = point; at < point + VECTOR_WIDTH; at += 2) {
          values[to++] = row[at] * cos - row[at + 1] * sin;
          values[to++] = row[at] * sin + row[at + 1] * cos;
        }
      }
    }
    return values;
  });
  return { E, H };
}

/** The incident wave's phase at a height. */
function phaseAt(problem: Problem, z: number): Complex {
  const [k1, k2] = incidentVector(problem);
  return expI([-z * Math.sqrt(problem.media.incident - k1 * k1 - k2 * k2), 0]);
}

/** The place of the largest |E|² beside an interface, for either incidence. */
function hottest(field: Wavefield, reader: FieldReader, index: number): number {
  let [place, most] = [0, 0];
  for (const wave of field.waves) {
    for (const side of ["above", "below"] as const) {
      intensityOf(reader.onInterface(wave, index, side)).forEach((value, point) => {
        if (value > most) [place, most] = [point, value];
      });
    }
  }
  return place;
}

/** `lift` is the height at which the top interface's mean truly lies, in metres. */
export function nearField(field: Wavefield, request: FieldRequest, lift = 0): NearField {
  const [{ problem, waves, resolution }, { points, rows }] = [field, request];
  const unit = problem.wavelength / (2 * Math.PI);
  const phase = phaseAt(problem, lift / unit);
  const axes = points.map((length, axis) =>
    Float64Array.from({ length }, (_, i) => i * problem.size[axis] / length)
  );
  const plane = new FieldReader(field, { points, origin: [0, 0] });
  const heightsOn = (reader: FieldReader): Float64Array[] =>
    interfacesOf(problem.media).map((_, i) => reader.interface(i).z.map((z) => z * unit + lift));
  const cut = (reader: FieldReader, sheets: Float64Array[], x3: number[]): CutFields => ({
    ...fieldsOf(
      waves.map((wave) => reader.atHeights(wave, x3.map((z) => (z - lift) / unit))),
      phase,
    ),
    medium: Int32Array.from(
      { length: x3.length * reader.count },
      (_, i) =>
        sheets.filter((sheet) => sheet[i % reader.count] > x3[Math.floor(i / reader.count)]).length,
    ),
  });
  const sheets = heightsOn(plane);

  const interfaces = request.interfaces.map((index): InterfaceFields => {
    const { slopes: [a, b] } = plane.interface(index);
    const normal = new Float32Array(3 * plane.count);
    a.forEach((_, i) =>
      normal.set([-a[i], -b[i], 1].map((one) => one / Math.sqrt(1 + a[i] ** 2 + b[i] ** 2)), 3 * i)
    );
    const [above, below] = (["above", "below"] as const)
      .map((side) => fieldsOf(waves.map((wave) => [plane.onInterface(wave, index, side)]), phase));
    return { index, x3: sheets[index], normal, above, below };
  });

  const [low, high] = request.x3 ?? [
    sheets.at(-1)!.reduce((a, b) => Math.min(a, b)) - MARGIN.below * problem.wavelength,
    sheets[0].reduce((a, b) => Math.max(a, b)) + MARGIN.above * problem.wavelength,
  ];
  const x3 = Float64Array.from({ length: rows }, (_, row) => low + (high - low) * row / (rows - 1));
  let spot: number | undefined;
  const vertical = request.vertical.map(({ along, at: given }): VerticalFields => {
    const across = along === "x1" ? 1 : 0;
    if (given === undefined) spot ??= hottest(field, plane, request.interfaces[0] ?? 0);
    const at = given ?? axes[across][across ? Math.floor(spot! / points[0]) : spot! % points[0]];
    // A profile has no period along x₂, and is cut at 0.
    const share = at / problem.size[across] || 0;
    const line = new FieldReader(
      field,
      across
        ? { points: [points[0], 1], origin: [0, share] }
        : { points: [1, points[1]], origin: [share, 0] },
    );
    const interfaces = heightsOn(line);
    return { along, at, x3, interfaces, ...cut(line, interfaces, [...x3]) };
  });
  const horizontal = request.horizontal.map((x3) => ({ x3, ...cut(plane, sheets, [x3]) }));
  return {
    x1: axes[0],
    x2: axes[1],
    interfaces,
    horizontal,
    vertical,
    ...resolution && { resolution },
  };
}
