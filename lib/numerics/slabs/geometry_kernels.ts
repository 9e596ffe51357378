/**
 * The kernels of ΔM, (R5): what the slopes and the stretch add to a flat slab's equations. A cell
 * is a block for each of a degree's or a level's four components, one mode to a lane.
 */
import type { Heap, Kernel } from "../simd/heap.ts";
import { BLOCK, type Lanes, type Local, type Precision, VECTOR } from "../machine/assembler.ts";
import { COMPONENTS, P_U, P_V, S_U, S_V } from "./slab_system.ts";

export const CELL = COMPONENTS * BLOCK;
/** A cell's directions: a block (cos, sin), and then a vector of |q|. */
export const DIRECTIONS = 3 * VECTOR;
/** A cell's inverse weights in one slab. */
export const FACTORS = COMPONENTS * VECTOR;
/** A grid point's geometry: J − 1, then both slopes of the lower face and of the upper one. */
export const GEOMETRY = 5 * VECTOR;

/** Where a level's scalars lie, in numbers. `scale` undoes the transforms' factor. */
export const SCALARS = {
  /** 1 − t and t. */
  blend: 0,
  /** −1/ε, i d ε scale and i d scale, each (re, im). */
  normal: 2,
  electric: 4,
  magnetic: 6,
  count: 8,
} as const;

export type FieldKind = "E" | "H";

const at = (component: number): number => component * BLOCK;

/**
 * (from, fromStep, fromCell, to, toStep, toCell, matrix, size, cells, factors): multiplies each cell's
 * `size` entries by a real matrix. If `unweighted`, it also takes a factor for each component.
 */
export function depthKernel(heap: Heap, precision: Precision, unweighted: boolean): Kernel {
  return heap.kernel(
    `depth ${unweighted}`,
    precision,
    (code, from, fromStep, fromCell, to, toStep, toCell, matrix, size, cells, factors) => {
      const steps: [Local, { local: Local }][] = [[from, { local: fromCell }], [to, {
        local: toCell,
      }]];
      code.repeat(cells, [...steps, [factors, FACTORS]], () => {
        const [element, out] = [code.offset(matrix, 0), code.offset(to, 0)];
        code.repeat(size, [[out, { local: toStep }]], () => {
          const sums = Array.from({ length: CELL / VECTOR }, () => code.constant(0));
          const input = code.offset(from, 0);
          code.repeat(size, [[input, { local: fromStep }], [element, code.width]], () => {
            const factor = code.splat(element, 0);
            sums.forEach((sum, i) =>
              code.add(sum, code.mul(code.load(input, i * VECTOR), factor), sum)
            );
          });
          for (let c = 0; c < COMPONENTS; c++) {
            const value: Lanes = [sums[2 * c], sums[2 * c + 1]];
            code.storeBlock(
              out,
              at(c),
              unweighted ? code.times(value, code.load(factors, c * VECTOR)) : value,
            );
          }
        });
      });
    },
  );
}

/** (level, directions, scalars, lines, count): a field's u and v parts and its flux through w. */
export function spreadKernel(
  heap: Heap,
  precision: Precision,
  kind: FieldKind,
  lineSize: number,
): Kernel {
  const name = `spread ${kind} ${lineSize}`;
  return heap.kernel(name, precision, (code, level, directions, scalars, line, count) => {
    const normal = code.splatBlock(scalars, SCALARS.normal);
    code.repeat(count, [[level, CELL], [directions, DIRECTIONS], [line, BLOCK]], () => {
      const part = (component: number): Lanes => code.loadBlock(level, at(component));
      const q = code.load(directions, BLOCK);
      // (R2) for one mode: Dw/ε = −q Hs/ε and Bw = q Es. By (R4), Hq is −V.
      const [along, across, flux]: Lanes[] = kind === "E"
        ? [part(P_V), part(S_U), code.product(code.times(part(P_U), q), normal)]
        : [[code.neg(part(S_V)[0]), code.neg(part(S_V)[1])], part(P_U), code.times(part(S_U), q)];
      [...code.rotate(along, across, directions), flux]
        .forEach((value, i) => code.storeBlock(line, i * lineSize, value));
    });
  });
}

/** (lines, geometry, scalars, count): (R3), less what it gives on a flat surface. */
export function constitutiveKernel(heap: Heap, precision: Precision, lineSize: number): Kernel {
  return heap.kernel(
    `constitutive ${lineSize}`,
    precision,
    (code, line, point, scalars, count) => {
      const [lower, upper] = code.splatBlock(scalars, SCALARS.blend);
      const one = code.constant(1);
      code.repeat(count, [[line, BLOCK], [point, GEOMETRY]], () => {
        const stretch = code.load(point, 0);
        const [a, b] = code.plus(
          code.times(code.loadBlock(point, VECTOR), lower),
          code.times(code.loadBlock(point, VECTOR + BLOCK), upper),
        );
        // With n = J/(1 + a² + b²), the excess n − 1 is found without cancellation.
        const tilt = code.add(code.mul(a, a), code.mul(b, b));
        const excess = code.div(code.sub(stretch, tilt), code.add(one, tilt));
        const [u, v, flux] = [0, 1, 2].map((i) => code.loadBlock(line, i * lineSize));
        const lean = code.plus(code.times(u, a), code.times(v, b));
        const added = code.plus(code.times(code.plus(flux, lean), excess), lean);
        const w = code.plus(flux, added);
        code.storeBlock(line, 0, code.minus(code.times(u, stretch), code.times(w, a)));
        code.storeBlock(line, lineSize, code.minus(code.times(v, stretch), code.times(w, b)));
        code.storeBlock(line, 2 * lineSize, added);
      });
    },
  );
}

/** (sources, directions, scalars, lines, count): one field's part of (R5). E's comes first. */
export function collectKernel(
  heap: Heap,
  precision: Precision,
  kind: FieldKind,
  lineSize: number,
): Kernel {
  const name = `collect ${kind} ${lineSize}`;
  return heap.kernel(name, precision, (code, source, directions, scalars, line, count) => {
    const plain = code.splatBlock(scalars, SCALARS.magnetic);
    const tangential = kind === "E" ? code.splatBlock(scalars, SCALARS.electric) : plain;
    code.repeat(count, [[source, CELL], [directions, DIRECTIONS], [line, BLOCK]], () => {
      const [u, v, w] = [0, 1, 2].map((i) => code.loadBlock(line, i * lineSize));
      const [across, along] = code.rotate(v, u, directions).map((x) => code.product(x, tangential));
      const normal = code.product(code.times(w, code.load(directions, BLOCK)), plain);
      const soFar = (component: number): Lanes => code.loadBlock(source, at(component));
      if (kind === "E") {
        code.storeBlock(source, at(P_U), along);
        code.storeBlock(source, at(P_V), normal);
        code.storeBlock(source, at(S_V), across);
      } else {
        code.storeBlock(source, at(P_V), code.plus(soFar(P_V), across));
        code.storeBlock(source, at(S_U), [code.neg(along[0]), code.neg(along[1])]);
        code.storeBlock(source, at(S_V), code.minus(soFar(S_V), normal));
      }
    });
  });
}
