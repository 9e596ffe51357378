/** The field above the top face and under the lowest, where it is a sum of plane waves. */
import {
  abs,
  add,
  type Complex,
  div,
  expI,
  mul,
  scale,
  sub,
  ZERO,
} from "../../numerics/complex.ts";
import { type PolarizationIndex, POLARIZATIONS } from "../../optics/geometry/jones.ts";
import { anchor, type ClassedLattice, findMode } from "../../optics/geometry/lattice.ts";
import { isPerfectConductor } from "../../optics/geometry/problem.ts";
import { admittance, LEAST_ALPHA, verticalNumber } from "../../optics/rayleigh/stack.ts";
import type { Tangential } from "../../optics/rayleigh/stack_fields.ts";
import { fieldUnder } from "../rigorous/flat_stack.ts";
import { type Modal, MODE_WIDTH, type Wave, type Wavefield } from "./wavefield.ts";

/** Where a mode's U lies in a `Modal`. Its V follows. */
const placeOf = (mode: number, polarization: number): number =>
  MODE_WIDTH * (mode + polarization / 2);

const conjugate = ([re, im]: Complex): Complex => [re, -im];

/** What multiplies a mode's U and V on a face, to give its U and V elsewhere: a matrix, by rows. */
type Transfer = readonly Complex[];

function transferred(
  face: Modal,
  { classes, lengths }: ClassedLattice,
  transfer: (kind: number, polarization: PolarizationIndex) => Transfer,
): Modal {
  const values = new Float64Array(face.length);
  for (const polarization of POLARIZATIONS) {
    const matrices = Array.from(lengths, (_, kind) => transfer(kind, polarization));
    classes.forEach((kind, mode) => {
      const at = placeOf(mode, polarization);
      matrices[kind].forEach(([re, im], element) => {
        const from = at + 2 * (element & 1), to = at + (element & 2);
        values[to] += re * face[from] - im * face[from + 1];
        values[to + 1] += re * face[from + 1] + im * face[from];
      });
    });
  }
  return values;
}

export class OuterWaves {
  /** `[polarization][class][interface]`: the field under the lowest face, to a factor. */
  readonly #under: Tangential[][][];

  constructor(private readonly field: Wavefield, private readonly modes: ClassedLattice) {
    this.#under = POLARIZATIONS.map((p) =>
      Array.from(modes.lengths, (q) => fieldUnder(field.below, q, p))
    );
  }

  /** At a height over the top face. */
  above({ top, incident }: Wave, height: number): Modal {
    const [{ modes }, epsilon] = [this, [this.field.problem.media.incident, 0] as const];
    const alphas = Array.from(modes.lengths, (q) => verticalNumber(epsilon, q));
    const phases = alphas.map((alpha) => expI(scale(alpha, height)));
    const values = transferred(
      top,
      modes,
      (
        kind,
        p,
      ) => [phases[kind], ZERO, mul(admittance(alphas[kind], epsilon, p), phases[kind]), ZERO],
    );
    // The incident wave was sent up with the rest, and goes down instead.
    const mode = findMode(modes, anchor(this.field.problem).steps);
    const [alpha, up] = [alphas[modes.classes[mode]], phases[modes.classes[mode]]];
    for (const p of POLARIZATIONS) {
      const u: Complex = [incident[2 * p], incident[2 * p + 1]];
      const v = mul(u, scale(admittance(alpha, epsilon, p), -1));
      [...mul(u, sub(conjugate(up), up)), ...mul(v, add(conjugate(up), up))]
        .forEach((value, i) => values[placeOf(mode, p) + i] += value);
    }
    return values;
  }

  /** `shape` makes a field from the one at each interface under the face, which is then matched on it. */
  #below(
    { bottom }: Wave,
    shape: (fields: Tangential[], kind: number, polarization: PolarizationIndex) => Tangential,
  ): Modal {
    return transferred(bottom, this.modes, (kind, polarization) => {
      const fields = this.#under[polarization][kind];
      const size = abs(fields[0][0]) ** 2 + abs(fields[0][1]) ** 2;
      const match = fields[0].map((value) => scale(conjugate(value), 1 / size));
      return shape(fields, kind, polarization).flatMap((value) =>
        match.map((one) => mul(value, one))
      );
    });
  }

  /** At one of the interfaces under the lowest face, which is itself the first. */
  onInterface(wave: Wave, index: number): Modal {
    return this.#below(wave, (fields) => fields[index]);
  }

  /** At a depth under the lowest face, with the medium that is there. Undefined in a perfect conductor. */
  below(wave: Wave, depth: number): { values: Modal; epsilon: Complex } | undefined {
    const { wavelength, media: { layers, substrate } } = this.field.below;
    const thicknesses = layers.map(({ thickness }) => 2 * Math.PI * thickness / wavelength);
    let layer = 0;
    while (depth > (thicknesses[layer] ?? Infinity)) depth -= thicknesses[layer++];
    const epsilon = layers[layer]?.epsilon ?? substrate;
    if (isPerfectConductor(epsilon)) return undefined;
    const values = this.#below(wave, (fields, kind, polarization) => {
      const found = verticalNumber(epsilon, this.modes.lengths[kind]);
      const alpha: Complex = abs(found) < LEAST_ALPHA ? [LEAST_ALPHA, 0] : found;
      const y = admittance(alpha, epsilon, polarization);
      // Each wave is taken from the interface that it leaves, so that none grows.
      const part = ([u, v]: Tangential, sign: number, path: number): Complex =>
        mul(scale(add(u, scale(div(v, y), sign)), 0.5), expI(scale(alpha, path)));
      const down = layers[layer]
        ? part(fields[layer], -1, depth)
        : mul(fields[layer][0], expI(scale(alpha, depth)));
      const up = layers[layer] ? part(fields[layer + 1], 1, thicknesses[layer] - depth) : ZERO;
      return [add(up, down), mul(y, sub(up, down))];
    });
    return { values, epsilon };
  }
}
