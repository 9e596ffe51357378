import assert from "node:assert";
import { Landscape } from "../../../lib/methods/rigorous/landscape.ts";
import { solveMesh } from "../../../lib/methods/rigorous/solve_mesh.ts";
import { mul, norm, scale, sub } from "../../../lib/numerics/complex.ts";
import { withHeap } from "../../../lib/numerics/simd/lend_heap.ts";
import { SlabOperator } from "../../../lib/numerics/slabs/slab_operator.ts";
import { solveSlabs } from "../../../lib/numerics/slabs/slab_solver.ts";
import { generateSurface } from "../../../lib/solver.ts";
import { computeMoments, profileOf } from "../../../lib/surface/moments.ts";

/** The linear system of a small silver surface. */
function silverJob({ rms = 0.025, a = 0.25, incident = 1, tolerance = 1e-5 } = {}) {
  const [size, points] = [[5, 4], [32, 25]];
  const spectrum = { kind: "gaussian", rms, correlation: [a, a] };
  const surface = generateSurface({ spectrum, size, points, seed: 3, realization: 0 });
  const problem = {
    wavelength: 1,
    media: { incident, layers: [], substrate: [-7.5, 0.24] },
    ...{ size, cutoff: 2.6, domain: "circle", transmission: false },
    incidence: { theta: 20, phi: 30 },
  };
  const landscape = new Landscape(problem, profileOf(surface, computeMoments(surface, points)));
  return solveMesh({ problem, landscape }, { cutoff: 2.6, levels: [3, 3] }, tolerance).next().value;
}

const productsOf = ({ solutions }) => solutions[0].iterations + solutions[1].iterations;

function assertSameLight(found, expected, within) {
  expected.solutions.forEach(({ exits }, i) => {
    assert.strictEqual(found.solutions[i].stop, "converged");
    const error = norm(exits.map((value, j) => value - found.solutions[i].exits[j])) / norm(exits);
    assert(error < within, `${error}`);
  });
}

Deno.test("the plasmon's ring saves products, and changes no answer", () => {
  for (const settings of [{ tolerance: 1e-5 }, { incident: 1.77, tolerance: 1e-9 }]) {
    const job = silverJob(settings);
    const [ringed, plain] = [solveSlabs(job), solveSlabs({ ...job, ring: undefined })];
    assertSameLight(ringed, plain, 10 * settings.tolerance);
    assert(productsOf(ringed) < 0.8 * productsOf(plain), `${[ringed, plain].map(productsOf)}`);
  }
});

Deno.test("the ring's matrix is the operator's, at its most resonant modes", () => {
  const job = silverJob({ rms: 0.008 });
  const { modes, waves, gains, column } = job.ring();
  const width = waves.length / modes.length;
  const waveOf = (i) => waves.subarray(i * width, (i + 1) * width);
  const nearest = [...modes.keys()].sort((a, b) => norm(gains[b]) - norm(gains[a])).slice(0, 8);
  withHeap((heap) => {
    const operator = new SlabOperator(heap, "double", job.system);
    let [error, size] = [0, 0];
    for (const j of nearest) {
      const x = operator.layout.create({ mode: modes[j], values: waveOf(j) });
      const [y, stated] = [operator.vectors.create(), new Float64Array(2 * modes.length)];
      operator.apply(x, x, y);
      column(j, stated);
      const product = operator.layout.read(y);
      for (const i of nearest.filter((i) => i !== j)) {
        const wave = waveOf(i);
        let miss = stated.subarray(2 * i, 2 * i + 2);
        size += norm(miss) ** 2;
        for (let at = 0; at < width; at += 2) {
          const term = mul([wave[at], -wave[at + 1]], product.subarray(modes[i] * width + at));
          miss = sub(miss, scale(term, 1 / norm(wave) ** 2));
        }
        error += norm(miss) ** 2;
      }
    }
    assert(Math.sqrt(error / size) < 0.2, `${Math.sqrt(error / size)}`);
  });
});

Deno.test("a solve that fails with the ring is made without it", () => {
  const job = silverJob();
  const broken = () => ({
    ...job.ring(),
    column: (_, into) => into.fill(0),
    gains: zeros,
    factors: {},
  });
  const zeros = job.ring().gains.map(() => [0, 0]);
  const found = solveSlabs({ ...job, ring: broken });
  assertSameLight(found, solveSlabs({ ...job, ring: undefined }), 1e-12);
  assert.strictEqual(found.attempt, job.first);
});

Deno.test("a high or a long-period surface has no ring", () => {
  for (const shape of [{ rms: 0.1 }, { a: 1.5 }]) {
    assert.strictEqual(silverJob(shape).ring(), undefined);
  }
});
