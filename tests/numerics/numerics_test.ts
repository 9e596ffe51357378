import assert from "node:assert";
import * as fc from "fast-check";
import { bluestein } from "../../lib/numerics/fft/bluestein.ts";
import { expI } from "../../lib/numerics/complex.ts";
import { depthsOf, exponentialBasis, project } from "../../lib/numerics/exponential_basis.ts";
import { fft2 } from "../../lib/numerics/fft/fft.ts";
import { isSmooth } from "../../lib/numerics/fft/fft_size.ts";
import { gmres } from "../../lib/numerics/linear/gmres.ts";
import { withHeap } from "../../lib/numerics/simd/lend_heap.ts";
import { LineFft } from "../../lib/numerics/simd/line_fft.ts";
import { factorize, luSolver } from "../../lib/numerics/linear/lu.ts";
import { Vectors } from "../../lib/numerics/simd/vectors.ts";
import { assertClose, checkLu, noise } from "./checks.ts";

Deno.test("the 2-D transform is the defining sum, at any size", () => {
  const length = fc.integer({ min: 1, max: 29 });
  fc.assert(
    fc.property(length, length, fc.constantFrom(1, -1), (n1, n2, sign) => {
      const data = noise(2 * n1 * n2, n1);
      const expected = new Float64Array(data.length);
      for (let m = 0; m < n1 * n2; m++) {
        for (let n = 0; n < n1 * n2; n++) {
          const turns = (m % n1) * (n % n1) % n1 / n1 +
            Math.floor(m / n1) * Math.floor(n / n1) % n2 / n2;
          const [cos, sin] = expI([sign * 2 * Math.PI * turns, 0]);
          expected[2 * m] += data[2 * n] * cos - data[2 * n + 1] * sin;
          expected[2 * m + 1] += data[2 * n] * sin + data[2 * n + 1] * cos;
        }
      }
      fft2(data, [n1, n2], sign);
      assertClose(data, expected, 1e-14, `${n1} × ${n2}`);
    }),
    { seed: 1, numRuns: 40 },
  );
});

Deno.test("pruned SIMD transforms agree with fft.js at every length that they take", () => {
  for (let length = 2; length <= 1024; length++) {
    if (!isSmooth(length)) continue;
    for (const [precision, within] of [["single", 5e-7], ["double", 5e-15]]) {
      withHeap((heap) => {
        const [band, lanes] = [Math.floor(length / 2) + 1, heap.lanes(precision)];
        const fft = new LineFft(heap, precision, length, band);
        const [harmonics, samples] = [heap.allocate(32 * length), heap.allocate(32 * length)];
        const [a, b] = [harmonics, samples].map((at) =>
          heap.view(precision, at, 2 * lanes * length)
        );
        const input = noise(2 * length, length).fill(0, 2 * band);
        input.forEach((value, i) => a[i * lanes + 1] = value);
        fft.synthesize(harmonics, samples);
        const [got, expected] = [new Float64Array(2 * length), input.slice()];
        for (let i = 0; i < 2 * length; i++) got[2 * fft.sample[i >> 1] + i % 2] = b[i * lanes + 1];
        bluestein(length, 1)(expected);
        assertClose(got, expected, within, `synthesis of ${length}`);
        fft.analyse(samples, harmonics);
        const back = input.slice(0, 2 * band).map((_, i) => a[i * lanes + 1] / length);
        assertClose(back, input.slice(0, 2 * band), within, `analysis of ${length}`);
      });
    }
  }
});

Deno.test("the portable LU agrees with ml-matrix", () => {
  checkLu(factorize, (lu, b) => withHeap((heap) => luSolver(heap, lu)(b)));
});

Deno.test("GMRES takes one step for each distinct eigenvalue, and says why it stopped", () => {
  withHeap((heap) => {
    const vectors = new Vectors(heap, "double", [{ first: 0, blocks: 20 }], 40);
    const [a, b, x, check] = [0, 1, 2, 3].map(() => vectors.create());
    const lanes = heap.lanes("double");
    const count = 40 * lanes;
    heap.view("double", a, count).set(
      Array.from({ length: count }, (_, i) => {
        const [block, part] = [Math.floor(i / lanes / 2), Math.floor(i / lanes) % 2];
        return 1 + block % 5 + part / 2 + i % 2 / 4;
      }),
    );
    heap.view("double", b, count).set(noise(count, 1));
    const run = (limit, apply = (v, w) => vectors.multiply(a, v, w)) => {
      vectors.copy(b, x);
      const result = gmres(vectors, apply, x, { tolerance: 1e-12, limit });
      apply(x, check);
      vectors.addScaled([-1, 0], b, check);
      assert(Math.abs(vectors.norm(check) / vectors.norm(b) - result.residual) < 1e-13);
      return [result.stop, result.iterations];
    };
    assert.deepStrictEqual(run(50), ["converged", 10]);
    assert.deepStrictEqual(run(4), ["iteration limit", 4]);
    assert.deepStrictEqual(run(50, (_v, w) => vectors.zero(w)), ["breakdown", 0]);
  });
});

Deno.test("an exponential basis reproduces its family between the samples, with more terms as needed", () => {
  const depths = depthsOf(noise(1000, 1), 2);
  const family = [...Array(12).keys()].flatMap((i) => [[i / 4, 0], [0, i / 4]]).map((rate) => ({
    rate,
    weight: 1,
  }));
  const ranks = [1e-3, 1e-6, 1e-10].map((accuracy) => {
    const basis = exponentialBasis(family, depths, accuracy);
    const f = new Float64Array(2 * basis.series.length);
    for (const [rate, z] of [[[1.13, 0], 0.3], [[-2.2, 0], -0.41], [[0, 2.37], -0.2]]) {
      project(basis, ...rate, f);
      const angle = Math.acos((2 * z - depths.low - depths.high) / (depths.high - depths.low));
      const phi = basis.series.map((series) =>
        series.reduce((sum, c, n) => sum + c * Math.cos(n * angle), 0)
      );
      const value = [0, 1].map((part) => phi.reduce((sum, v, i) => sum + v * f[2 * i + part], 0));
      assertClose(value, expI([rate[0] * z, rate[1] * z]), 5 * accuracy, `${rate} at ${z}`);
    }
    return basis.series.length;
  });
  assert(ranks[0] < ranks[1] && ranks[1] < ranks[2]);
});
