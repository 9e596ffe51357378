/** The GPU's kernels against the processor's, on tables of noise. */
import * as fc from "fast-check";
import { smoothSize } from "../../../lib/numerics/fft/fft_size.ts";
import { withGpu } from "../../../lib/numerics/gpu/device/session.ts";
import {
  DeviceCoupling,
  uploadDirections,
} from "../../../lib/numerics/gpu/separable/device_coupling.ts";
import { devicePreconditioner } from "../../../lib/numerics/gpu/separable/device_preconditioner.ts";
import { DeviceSlabs } from "../../../lib/numerics/gpu/slabs/device_slabs.ts";
import { GridSweeps } from "../../../lib/numerics/gpu/transforms/grid_sweeps.ts";
import { factorize, luSolver } from "../../../lib/numerics/linear/lu.ts";
import { simdBackend } from "../../../lib/numerics/separable/simd_backend.ts";
import { withHeap } from "../../../lib/numerics/simd/lend_heap.ts";
import { SlabOperator } from "../../../lib/numerics/slabs/slab_operator.ts";
import { rowLength } from "../../../lib/numerics/slabs/slab_system.ts";
import { assertClose, noise } from "../../numerics/checks.ts";
import { asLeastHardware, gpuTest } from "./device.ts";

const CLASSES = 5;
const SINGLE = 3e-6;

/** An ellipse of modes in a box. */
function latticeIn(span) {
  const first = [-(span[0] >> 1), 3];
  const [n1, n2] = [[], []];
  for (let j = 0; j < span[1]; j++) {
    for (let i = 0; i < span[0]; i++) {
      if (Math.hypot((2 * i + 1) / span[0] - 1, (2 * j + 1) / span[1] - 1) > 1.05) continue;
      n1.push(first[0] + i);
      n2.push(first[1] + j);
    }
  }
  const angles = noise(n1.length, 1).map((value) => 7 * value);
  return {
    modes: { count: n1.length, n1, n2, first, span },
    cos: angles.map(Math.cos),
    sin: angles.map(Math.sin),
    classes: Int32Array.from(n1, (_, i) => i % CLASSES),
  };
}

async function compareSeparable(span, grid, ranks, used = ranks) {
  const [left, right] = ranks.map((rank, side) => ({
    basis: { series: Array.from({ length: rank }, (_, i) => noise(4, `${side} ${i}`)) },
    coefficients: noise(6 * rank * CLASSES, side),
  }));
  const heights = noise(grid[0] * grid[1], 2);
  const depths = { low: -1, high: 1.2 };
  const data = { ...latticeIn(span), left, right, grid, heights, heightScale: 2, depths };
  const x = noise(4 * data.modes.count, 3);
  const expected = simdBackend((workspace) => {
    const operator = workspace.load("double", data);
    const y = operator.layout.vectors.create();
    operator.couple(operator.layout.create(x), y, used);
    return operator.layout.read(y, x.slice());
  });
  const found = await withGpu((session) => {
    const sweeps = new GridSweeps(session, data.modes, grid, 3 * Math.max(...ranks));
    const coupling = new DeviceCoupling(
      session,
      sweeps,
      uploadDirections(session, data),
      data,
      ranks,
    );
    const [zeros, y] = [0, 1].map(() => session.allocate("a vector", 4 * x.length));
    coupling.addTo(zeros, session.upload("a vector", x), y, used);
    return session.read(y, 0, 4 * x.length);
  });
  assertClose(found, expected, SINGLE, `K on ${grid}`);
}

async function compareSlabs(span, grid, levels) {
  const map = (seed) => noise(grid[0] * grid[1], seed);
  const slabs = levels.map((count, i) => ({
    levels: count,
    epsilon: [2 - 3 * i, 0.4],
    thickness: 0.7 + i,
    stretch: i === 1 ? null : map(`stretch ${i}`),
    lowerSlopes: i === 0 ? null : [map(`a ${i}`), map(`b ${i}`)],
    upperSlopes: i === 2 ? null : [map(`c ${i}`), map(`d ${i}`)],
    rows: noise(2 * rowLength(count) * CLASSES, i).map((value) => 2 * value),
  }));
  const lengths = noise(CLASSES, 4).map((value) => 1 + value);
  const system = { ...latticeIn(span), lengths, grid, slabs, exits: noise(24 * CLASSES, 5) };
  const values = noise(8 * levels.reduce((a, b) => a + b) * system.modes.count, 6);
  const expected = withHeap((heap) => {
    const operator = new SlabOperator(heap, "double", system);
    const [x, y] = [operator.layout.create({ mode: 0, values }), operator.vectors.create()];
    operator.apply(x, x, y);
    return operator.layout.read(y);
  });
  const found = await withGpu(async (session) => {
    const device = new DeviceSlabs(session, system);
    const y = session.allocate("a vector", 4 * values.length);
    device.apply(session.upload("a vector", device.pack(values)), y);
    return device.unpack(await session.read(y, 0, 4 * values.length));
  });
  const added = (product) => product.map((value, i) => value - values[i]);
  assertClose(added(found), added(expected), SINGLE, `G ΔM on ${grid}`);
}

gpuTest(
  "both products are the processor's, with the least hardware that WebGPU allows",
  () =>
    asLeastHardware(async () => {
      const axis = fc.tuple(fc.integer({ min: 1, max: 30 }), fc.integer({ min: 0, max: 34 }));
      const rank = fc.integer({ min: 1, max: 8 });
      const levels = fc.array(fc.integer({ min: 2, max: 5 }), { minLength: 1, maxLength: 3 });
      await fc.assert(
        fc.asyncProperty(fc.tuple(axis, axis), rank, rank, levels, async (axes, a, b, levels) => {
          const span = axes.map(([modes]) => modes);
          const grid = axes.map(([modes, more]) => smoothSize(modes + more));
          await compareSeparable(span, grid, [a, b], [a, Math.ceil(b / 2)]);
          await compareSeparable(span, grid, [a, b]);
          await compareSlabs(span, grid, levels);
        }),
        { seed: 1, numRuns: 15, endOnFailure: true },
      );
      // These lines are too long for workgroup memory.
      await compareSeparable([700, 2], [2100, 3], [2, 3]);
      await compareSeparable([2, 100], [3, 240], [9, 11]);
    }),
);

gpuTest("lines that need more than the usual workgroup memory are transformed", async () => {
  await compareSlabs([2, 300], [2, 1029], [2]);
});

gpuTest("the ring's inverse is that of its LU, with its exchanges of rows", async () => {
  for (const count of [1, 7, 150]) {
    const matrix = noise(2 * count * count, count);
    const lu = factorize(count, "single", (j, column) => {
      column.set(matrix.subarray(2 * count * j, 2 * count * (j + 1)));
      column[2 * (count - 1 - j)] += 0.1 * count;
    });
    const unknowns = Int32Array.from({ length: count }, (_, i) => 2 * i + 1);
    const r = noise(4 * count, 1);
    const onRing = r.filter((_, i) => i % 4 > 1);
    withHeap((heap) => luSolver(heap, lu)(onRing));
    const expected = r.map((value, i) => i % 4 > 1 ? onRing[(i >> 2) * 2 + i % 2] : value / 8);
    const inverse = r.map((_, i) => i % 4 === 0 ? 1 / 8 : 0);
    const found = await withGpu((session) => {
      const parts = { inverse, weights: inverse, block: { unknowns, lu } };
      const x = devicePreconditioner(session, parts, null)(session.upload("a vector", r));
      return session.read(x, 0, 4 * r.length);
    });
    assertClose(found, expected, SINGLE, `a ring of ${count}`);
  }
});
