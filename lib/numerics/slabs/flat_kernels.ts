/**
 * The kernels of G, which solves the flat stack for given sources: (R7) within a slab, and (R8)
 * from slab to slab. Each call takes one polarization of one slab, for a run of cells.
 */
import type { Heap, Kernel } from "../simd/heap.ts";
import {
  type Assembler,
  BLOCK,
  type Lanes,
  type Local,
  type Precision,
} from "../machine/assembler.ts";
import { CELL } from "./geometry_kernels.ts";
import { TERMS } from "./slab_system.ts";

/** What a slab tells its neighbours of one cell: Sᵁ and Sⱽ, and then η and γ, in a heap. */
export const FACES = { sums: 0, upward: 2 * BLOCK, downward: 3 * BLOCK, size: CELL };

/** U and V. */
type Both = [Lanes, Lanes];

const both = (make: (part: 0 | 1) => Lanes): Both => [make(0), make(1)];

function loadBoth(code: Assembler, pointer: Local, term = 0): Both {
  return both((part) => code.loadBlock(pointer, (term + part) * BLOCK));
}

function storeBoth(code: Assembler, pointer: Local, values: Both): void {
  values.forEach((value, part) => code.storeBlock(pointer, part * BLOCK, value));
}

function assign(code: Assembler, from: Both, into: Both): void {
  from.flat().forEach((local, i) => code.copy(local, into.flat()[i]));
}

/** (a₀ V, a₁ U): each equation is driven by the other unknown. */
const crossed = (code: Assembler, factors: Both, values: Both): Both =>
  both((part) => code.product(factors[part], values[1 - part]));

/**
 * (y, own, cellSize, row, rho, rowSize, beta, steps, faces, cells): eliminates from the highest
 * degree down. `y`, `own`, `rho` and `beta` point at that degree, and `steps` is that degree.
 * The sources in y, with the reference medium's share of `own`, become σₙ.
 */
export function eliminateKernel(heap: Heap, precision: Precision): Kernel {
  return heap.kernel(
    "eliminate",
    precision,
    (code, y, own, cellSize, row, rhos, rowSize, betas, steps, faces, cells) => {
      const [cell, line] = [{ local: cellSize }, { local: rowSize }];
      code.repeat(
        cells,
        [[y, cell], [own, cell], [row, line], [rhos, line], [faces, FACES.size]],
        () => {
          const [out, x, rho, beta] = [y, own, rhos, betas].map((pointer) =>
            code.offset(pointer, 0)
          );
          const sourceAt = (back: number): Both => {
            const [source, field] = [out, x].map((p) => loadBoth(code, code.offset(p, back)));
            const loss = crossed(code, loadBoth(code, row, TERMS.losses), field);
            return both((part) => code.plus(source[part], loss[part]));
          };
          const source = sourceAt(0);
          /** βₙ₊₁ gₙ₊₁, without the part that the unknown of degree n drives. */
          const above = both(() => [code.constant(0), code.constant(0)]);
          /** Stores σₙ = ρₙ `drive`, and returns that part of gₙ. */
          const settle = (drive: Both): Both => {
            const sigma = both((part) => code.product(drive[part], code.loadBlock(rho, 0)));
            storeBoth(code, out, sigma);
            const driven = crossed(code, loadBoth(code, row, TERMS.rates), sigma);
            return both((part) => code.plus(driven[part], source[part]));
          };
          code.repeat(
            steps,
            [[out, -CELL], [x, -CELL], [rho, -BLOCK], [beta, -code.width]],
            () => {
              const [step, below] = [code.splat(beta, 0), sourceAt(-CELL)];
              const g = settle(
                both((part) => code.minus(code.times(below[part], step), above[part])),
              );
              assign(code, both((part) => code.times(g[part], step)), above);
              assign(code, below, source);
            },
          );
          const sums = settle(both((part) => [code.neg(above[part][0]), code.neg(above[part][1])]));
          storeBoth(code, faces, sums);
        },
      );
    },
  );
}

/**
 * (to, toSize, carried, before, here, step, stepSize, cells): one step of a sweep, across the face
 * between the slabs whose `faces` are `before` and `here`.
 */
export function sweepKernel(heap: Heap, precision: Precision): Kernel {
  return heap.kernel(
    "sweep",
    precision,
    (code, to, toSize, carried, before, here, step, stepSize, cells) => {
      const faces = [carried, before, here].map((p): [Local, number] => [p, FACES.size]);
      code.repeat(cells, [[to, { local: toSize }], [step, { local: stepSize }], ...faces], () => {
        const [a, b] = [loadBoth(code, before), loadBoth(code, here)];
        const terms = [code.loadBlock(carried, 0), ...both((part) => code.plus(a[part], b[part]))]
          .map((value, i) => code.product(value, code.loadBlock(step, i * BLOCK)));
        code.storeBlock(to, 0, terms.reduce(code.plus));
      });
    },
  );
}

/**
 * (y, own, cellSize, row, rho, rowSize, beta, levels, faces, cells): substitutes from degree 0 up,
 * and leaves `own` less the weighted field in y. `beta` points at β₁.
 */
export function substituteKernel(heap: Heap, precision: Precision): Kernel {
  return heap.kernel(
    "substitute",
    precision,
    (code, y, own, cellSize, row, rhos, rowSize, betas, levels, faces, cells) => {
      const [cell, line] = [{ local: cellSize }, { local: rowSize }];
      code.repeat(
        cells,
        [[y, cell], [own, cell], [row, line], [rhos, line], [faces, FACES.size]],
        () => {
          const [out, x, rho, beta] = [y, own, rhos, betas].map((pointer) =>
            code.offset(pointer, 0)
          );
          const swept = loadBoth(code, faces, FACES.upward / BLOCK);
          /** The mean on the faces at first, and then βₙ times the rate times the degree below. */
          const below = both((part) => {
            const means = loadBoth(code, row, TERMS.means + 2 * part);
            return code.plus(code.product(means[0], swept[0]), code.product(means[1], swept[1]));
          });
          code.repeat(
            levels,
            [[out, CELL], [x, CELL], [rho, BLOCK], [beta, code.width]],
            () => {
              const [sigma, kept] = [loadBoth(code, out), loadBoth(code, x)];
              const field = both((part) =>
                code.plus(code.product(below[part], code.loadBlock(rho, 0)), sigma[part])
              );
              const weights = code.loadBlock(row, TERMS.weights * BLOCK);
              storeBoth(
                code,
                out,
                both((i) => code.minus(kept[i], code.times(field[i], weights[i]))),
              );
              const driven = crossed(code, loadBoth(code, row, TERMS.rates), field);
              assign(code, both((part) => code.times(driven[part], code.splat(beta, 0))), below);
            },
          );
        },
      );
    },
  );
}
