import assert from "node:assert";
import * as fc from "fast-check";
import { flatTables } from "../../lib/methods/rigorous/flat_tables.ts";
import { abs, add, div, mul, scale, sub, upperSqrt } from "../../lib/numerics/complex.ts";
import { idr } from "../../lib/numerics/linear/idr.ts";
import { factorize, luSolver } from "../../lib/numerics/linear/lu.ts";
import { withHeap } from "../../lib/numerics/simd/lend_heap.ts";
import { Vectors } from "../../lib/numerics/simd/vectors.ts";
import { gaussRule, legendreValues } from "../../lib/numerics/slabs/legendre.ts";
import { SlabOperator } from "../../lib/numerics/slabs/slab_operator.ts";

Deno.test("a Gauss rule integrates every power below twice its count", () => {
  for (const count of [2, 3, 8, 41]) {
    const { nodes, toCoefficients: [weights] } = gaussRule(count);
    for (let power = 0; power < 2 * count; power++) {
      const sum = nodes.reduce((total, t, j) => total + weights[j] * t ** power, 0);
      assert(Math.abs(sum * (power + 1) - 1) < 1e-12, `t^${power} with ${count} points`);
    }
  }
});

Deno.test("a sum of many vectors is that of one after another, even into one of them", () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 20 }), fc.nat(30), (count, into) =>
      withHeap((heap) => {
        const vectors = new Vectors(heap, "double", [{ first: 0, blocks: 6 }], 12);
        const terms = Array.from({ length: count }, (_, i) => [[i - 2, 1], vectors.create()]);
        const plain = vectors.create();
        terms.forEach(([factor, x], i) => {
          vectors.scramble(i, x);
          vectors.addScaled(factor, x, plain);
        });
        const y = terms[into]?.[1] ?? vectors.create();
        vectors.combine(terms, y);
        vectors.addScaled([-1, 0], plain, y);
        assert(vectors.norm(y) < 1e-14 * vectors.norm(plain));
      })),
    { seed: 2, numRuns: 60 },
  );
});

Deno.test("IDR(s) solves random systems, and its residual is the true one", () => {
  fc.assert(
    fc.property(
      fc.nat(1000),
      fc.integer({ min: 1, max: 6 }),
      fc.boolean(),
      (seed, s, preconditions) =>
        withHeap((heap) => {
          const vectors = new Vectors(heap, "double", [{ first: 0, blocks: 300 }], 600);
          const [a, b, x, r, ...shadows] = Array.from({ length: 4 + s }, () => vectors.create());
          [a, b, ...shadows].forEach((vector, i) => vectors.scramble(seed + 1000 * i, vector));
          const apply = (v, w) => {
            vectors.multiply(a, v, w);
            vectors.combine([[[1, 0], w], [[1.6, 0.9], v]], w);
          };
          vectors.copy(b, r);
          const twoSteps = (v, scratch) => {
            apply(v, scratch);
            vectors.combine([[[3.2, 1.8], v], [[-1, 0], scratch]], v);
          };
          const precondition = preconditions ? twoSteps : undefined;
          const result = idr(vectors, apply, [x, r], shadows, {
            tolerance: 1e-10,
            limit: 200,
            precondition,
          });
          assert.strictEqual(result.stop, "converged");
          apply(x, r);
          vectors.addScaled([-1, 0], b, r);
          assert(Math.abs(vectors.norm(r) / vectors.norm(b) - result.residual) < 1e-12);
        }),
    ),
    { seed: 1, numRuns: 12 },
  );
});

/**
 * G, plainly: U and V are polynomials in each slab that meet (R6) at its Gauss points, are
 * continuous, and only leave at the ends. Returns their values at the points.
 */
function collocate(slabs, q, isP, sources) {
  const admittance = (e) => div(upperSqrt([e[0] - q * q, e[1]]), isP ? e : [1, 0]);
  const starts = slabs.map((_, i) => slabs.slice(0, i).reduce((n, s) => n + 2 * s.levels + 2, 0));
  const at = (i, part, t, factor, slope = false) =>
    Array.from({ length: slabs[i].levels + 1 }, (_, n) => [
      starts[i] + 2 * n + part,
      scale(factor, slope ? n * t ** Math.max(0, n - 1) : t ** n),
    ]);
  const [rows, last] = [[], slabs.length - 1];
  slabs.forEach(({ reference, thickness: d, levels }, i) => {
    const c = isP ? reference : [1, 0];
    const rates = [mul([0, -d], c), mul([0, -d], div([reference[0] - q * q, reference[1]], c))];
    for (const part of [0, 1]) {
      gaussRule(levels).nodes.forEach((t, j) => {
        const terms = [...at(i, part, t, [1, 0], true), ...at(i, 1 - part, t, rates[part])];
        rows.push([terms, sources[i][j][part]]);
      });
      if (i > 0) rows.push([[...at(i - 1, part, 1, [1, 0]), ...at(i, part, 0, [-1, 0])], [0, 0]]);
    }
  });
  rows.push([[...at(0, 1, 0, [1, 0]), ...at(0, 0, 0, admittance(slabs[0].epsilon))], [0, 0]]);
  rows.push([[...at(last, 1, 1, [-1, 0]), ...at(last, 0, 1, admittance(slabs[last].epsilon))], [
    0,
    0,
  ]]);
  const lu = factorize(
    rows.length,
    "double",
    (j, column) =>
      rows.forEach(([terms], i) => column.set(terms.find(([k]) => k === j)?.[1] ?? [0, 0], 2 * i)),
  );
  const x = Float64Array.from(rows.flatMap(([, source]) => source));
  withHeap((heap) => luSolver(heap, lu)(x));
  return (i, part, t) =>
    at(i, part, t, [1, 0]).reduce((sum, [k, v]) => add(sum, mul(v, x.subarray(2 * k))), [0, 0]);
}

Deno.test("the recurrences of G are Gauss collocation", () => {
  const slab = fc.record({
    levels: fc.integer({ min: 2, max: 6 }),
    epsilon: fc.constantFrom([2.25, 0], [-7.5, 0.24], [12, 1]),
    thickness: fc.constantFrom(0.1, 1, 3),
  });
  const lengths = fc.constantFrom(0, 0.6, 1, 1.3, 6);
  fc.assert(
    fc.property(fc.array(slab, { minLength: 2, maxLength: 4 }), lengths, (drawn, q) => {
      const slabs = drawn.map((one, i) => {
        const epsilon = i === drawn.length - 1 ? [1, 0] : one.epsilon;
        return { ...one, epsilon, reference: add(epsilon, [0, 0.3]) };
      });
      const below = {
        wavelength: 1,
        media: { incident: 1, layers: [], substrate: slabs[0].epsilon },
      };
      const { rows, exits } = flatTables({ slabs, below, entersSubstrate: true }, [q], false);
      const flat = { stretch: null, lowerSlopes: null, upperSlopes: null };
      const system = {
        modes: { count: 1, n1: [0], n2: [0], first: [0, 0], span: [1, 1] },
        ...{ cos: [1], sin: [0], classes: [0], lengths: [q], grid: [1, 1], exits },
        slabs: slabs.map((one, i) => ({ ...one, ...flat, rows: rows[i] })),
      };
      // With no roughness, the only sources are what the true media add to the reference ones.
      const count = 8 * slabs.reduce((sum, { levels }) => sum + levels, 0);
      const values = Float64Array.from({ length: count }, (_, i) => Math.sin(1 + i * i));
      const product = withHeap((heap) => {
        const operator = new SlabOperator(heap, "double", system);
        const [x, y] = [operator.layout.create({ mode: 0, values }), operator.vectors.create()];
        operator.apply(x, x, y);
        return operator.layout.read(y);
      });
      const spread = values.map((value, i) => value - product[i]);
      for (const isP of [true, false]) {
        const valueOf = (vector, i, part, t) => {
          const { epsilon, thickness, levels } = slabs[i];
          const size = abs(epsilon);
          const weight = Math.sqrt(
            thickness * (isP ? [1 + q * q / size, size] : [size + q * q, 1])[part],
          );
          const first = slabs.slice(0, i).reduce((sum, one) => sum + one.levels, 0);
          return legendreValues(levels - 1, t).reduce((sum, p, n) => {
            const value = vector.subarray(8 * (first + n) + (isP ? 0 : 4) + 2 * part);
            return add(sum, scale(value, p / weight));
          }, [0, 0]);
        };
        const sources = slabs.map(({ epsilon, reference, thickness, levels }, i) => {
          const rates = (e) => isP ? [e, div([e[0] - q * q, e[1]], e)] : [[1, 0], e];
          return gaussRule(levels).nodes.map((t) =>
            [0, 1].map((part) => {
              const loss = mul([0, thickness], sub(rates(epsilon)[part], rates(reference)[part]));
              return mul(loss, valueOf(values, i, 1 - part, t));
            })
          );
        });
        const plain = collocate(slabs, q, isP, sources);
        slabs.forEach(({ levels }, i) => {
          for (const t of gaussRule(levels).nodes) {
            for (const part of [0, 1]) {
              const [found, expected] = [valueOf(spread, i, part, t), plain(i, part, t)];
              assert(
                abs(sub(found, expected)) < 1e-9 * (1 + abs(expected)),
                `${found} for ${expected}`,
              );
            }
          }
        });
      }
    }),
    { seed: 4, numRuns: 30 },
  );
});
