/** The rigorous method's operator, 1 − G ΔM of (R9), on the GPU. A product is six dispatches. */
import { type Complex, div, mul, ONE } from "../../complex.ts";
import { gaussRule } from "../../slabs/legendre.ts";
import { COMPONENTS, type SlabSystem } from "../../slabs/slab_system.ts";
import { COMPLEX, groupsFor } from "../device/kernel.ts";
import type { Session } from "../device/session.ts";
import type { DeviceSystem } from "../krylov/device_system.ts";
import { GridSweeps } from "../transforms/grid_sweeps.ts";
import { COLLECT, CONSTITUTIVE, FLAT, GEOMETRY, KINDS, PARTS, SPREAD } from "./slab_kernels.ts";

/** Numbers in one polarization's (U, V). */
const PAIR = 4;

/** The tables that the kernels index by level, and all slabs' rows in one. */
function depthTables({ slabs, grid: [n1, n2] }: SlabSystem) {
  const [levels, scalars, matrices]: number[][] = [[], [], []];
  const rows = new Float32Array(slabs.reduce((sum, slab) => sum + slab.rows.length, 0));
  let [first, rowsAt] = [0, 0];
  slabs.forEach((slab, number) => {
    const { nodes, toValues, toCoefficients } = gaussRule(slab.levels);
    const magnetic: Complex = [0, slab.thickness / (n1 * n2)];
    const [inverse, electric] = [div(ONE, slab.epsilon), mul(magnetic, slab.epsilon)];
    nodes.forEach((t, level) => {
      levels.push(first, slab.levels, rowsAt / 2, matrices.length);
      scalars.push(...inverse, ...electric, ...magnetic, t, number);
      matrices.push(...toValues[level], ...toCoefficients[level]);
    });
    rows.set(slab.rows, rowsAt);
    first += slab.levels;
    rowsAt += slab.rows.length;
  });
  return {
    levels: Uint32Array.from(levels),
    scalars: Float32Array.from(scalars),
    matrices: Float32Array.from(matrices),
    rows,
  };
}

function geometryTables({ slabs }: SlabSystem, order: Int32Array): Float32Array {
  const tables = new Float32Array(slabs.length * GEOMETRY * order.length);
  slabs.forEach(({ stretch, lowerSlopes, upperSlopes }, number) =>
    [stretch, ...lowerSlopes ?? [null, null], ...upperSlopes ?? []].forEach((values, part) => {
      const at = (number * GEOMETRY + part) * order.length;
      for (let i = 0; values && i < order.length; i++) tables[at + i] = values[order[i]];
    })
  );
  return tables;
}

/** `from` is a matrix of pairs (U, V) with this many `rows`. */
function transposed<T extends Float32Array | Float64Array>(
  from: Float32Array | Float64Array,
  to: T,
  rows: number,
): T {
  const columns = from.length / (PAIR * rows);
  for (let row = 0, i = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      for (let part = 0; part < PAIR; part++) to[PAIR * (column * rows + row) + part] = from[i++];
    }
  }
  return to;
}

export class DeviceSlabs implements DeviceSystem {
  readonly size: number;
  readonly #modes: number;
  readonly #levels: number;
  readonly #sweeps: GridSweeps;
  readonly #given: Record<string, number | GPUBuffer>;

  constructor(private readonly session: Session, system: SlabSystem) {
    const { slabs, cos, sin, classes, lengths, grid } = system;
    const modes = this.#modes = system.modes.count;
    const count = this.#levels = slabs.reduce((sum, { levels }) => sum + levels, 0);
    this.size = COMPONENTS * count * modes;
    this.#sweeps = new GridSweeps(session, system.modes, grid, PARTS * KINDS * count);
    const { fields, order } = this.#sweeps;
    const directions = new Float32Array(4 * modes);
    classes.forEach((kind, i) => directions.set([cos[i], sin[i], kind, lengths[kind]], 4 * i));
    const tables = { ...depthTables(system), directions, geometry: geometryTables(system, order) };
    this.#given = {
      modes,
      count,
      fields,
      slabs: slabs.length,
      samples: order.length,
      faces: session.allocate("the slabs' faces", 2 * slabs.length * COMPONENTS * modes * COMPLEX),
    };
    for (const [name, values] of Object.entries(tables)) {
      this.#given[name] = session.upload("the slabs' tables", values);
    }
  }

  apply(x: GPUBuffer, y: GPUBuffer): void {
    const [{ session }, given] = [this, { ...this.#given, x, y }];
    const everywhere = groupsFor(this.#levels * this.#modes);
    const shape = { bundles: KINDS * this.#levels, inputs: PARTS, outputs: PARTS };
    session.run(SPREAD, everywhere, given);
    this.#sweeps.run(CONSTITUTIVE, shape, given);
    session.run(COLLECT, everywhere, given);
    session.run(FLAT, groupsFor(2 * this.#modes), given);
  }

  /** From the `values` of a `ModeField` to the device's order. */
  pack(values: Float64Array): Float32Array {
    return transposed(values, new Float32Array(values.length), this.#modes);
  }

  unpack(vector: Float32Array): Float64Array {
    return transposed(vector, new Float64Array(vector.length), 2 * this.#levels);
  }
}
