import assert from "node:assert";
import * as fc from "fast-check";
import {
  exitAt,
  passage,
  pivotsOf,
  ratesOf,
  sweepsOf,
  TOP,
  weightsOf,
} from "../../../lib/methods/rigorous/flat_stack.ts";
import { flatTables } from "../../../lib/methods/rigorous/flat_tables.ts";
import { add, div, mul, norm, ONE, scale, sub, ZERO } from "../../../lib/numerics/complex.ts";
import { rowLength, SWEEP_STEP, TERMS } from "../../../lib/numerics/slabs/slab_system.ts";
import { POLARIZATIONS } from "../../../lib/optics/geometry/jones.ts";
import { PERFECT_CONDUCTOR } from "../../../lib/optics/geometry/problem.ts";
import { perAmplitude } from "../../../lib/optics/rayleigh/stack_fields.ts";

function plainTables(stack, lengths, transmission) {
  const { slabs, below, entersSubstrate } = stack;
  const rows = slabs.map(({ levels }) => new Float64Array(2 * rowLength(levels) * lengths.length));
  const exits = new Float64Array(2 * 4 * SWEEP_STEP * lengths.length);
  const outgoing = new Float64Array(2 * 4 * lengths.length);
  const outside = [slabs.at(-1).epsilon, transmission ? below.media.substrate : ZERO];
  const put = (into, at, values) => {
    for (let i = 0; i < values.length; i++) {
      into[2 * (at + i)] = values[i][0];
      into[2 * (at + i) + 1] = values[i][1];
    }
  };
  const stepOf = ({ m, factor }, half) => [
    factor,
    scale(m[0], half),
    scale(m[1], half),
  ];
  lengths.forEach((q, kind) => {
    const pivots = slabs.map((slab) => pivotsOf(slab.reference, slab, q));
    slabs.forEach(({ levels }, i) =>
      put(rows[i], kind * rowLength(levels) + rowLength(0), pivots[i])
    );
    for (const polarization of POLARIZATIONS) {
      const rates = slabs.map((one) => ratesOf(one.reference, one.thickness, q, polarization));
      const { up, down, means, leaving, exit } = sweepsOf(stack, q, polarization, rates, pivots);
      slabs.forEach((slab, i) => {
        const at = kind * rowLength(slab.levels) + polarization * TERMS.count;
        const [a, b] = ratesOf(slab.epsilon, slab.thickness, q, polarization);
        const [u, v] = weightsOf(slab, q, polarization);
        const losses = [scale(sub(a, rates[i][0]), 1 / v), scale(sub(b, rates[i][1]), 1 / u)];
        put(rows[i], at + TERMS.rates, rates[i]);
        put(rows[i], at + TERMS.losses, losses);
        put(rows[i], at + TERMS.weights, [[u, v], [1 / u, 1 / v]]);
        put(rows[i], at + TERMS.upward, stepOf(up[i], 0.5));
        put(rows[i], at + TERMS.downward, stepOf(down[i + 1], -0.5));
        put(rows[i], at + TERMS.means, means[i]);
      });
      outside.forEach((epsilon, side) => {
        const at = exitAt(kind, polarization, side);
        const step = side === TOP ? stepOf(up.at(-1), 0.5) : stepOf(down[0], -0.5);
        put(exits, at * SWEEP_STEP, step.map((one) => mul(one, leaving[side])));
        if (q * q >= epsilon[0]) return;
        const delay = side === TOP
          ? passage(slabs.at(-1), q)
          : entersSubstrate
          ? passage(slabs[0], q)
          : ONE;
        put(outgoing, at, [
          div(side === TOP ? ONE : exit, mul(delay, perAmplitude(epsilon, polarization))),
        ]);
      });
    }
  });
  return { rows, exits, outgoing };
}

Deno.test("the tuned tables of G are the plain ones", () => {
  const media = [[2.25, 0], [-7.5, 0.24], [12, 1]];
  const layer = { epsilon: fc.constantFrom(...media), thickness: fc.constantFrom(0.1, 1, 3) };
  const stacks = fc.record({
    drawn: fc.array(
      fc.record({
        ...layer,
        levels: fc.integer({ min: 2, max: 6 }),
        size: fc.constantFrom(undefined, 3),
      }),
      { minLength: 1, maxLength: 4 },
    ),
    layers: fc.array(fc.record(layer), { maxLength: 2 }),
    substrate: fc.constantFrom(...media, PERFECT_CONDUCTOR),
    entersSubstrate: fc.boolean(),
  });
  const lengths = Float64Array.of(0, 0.6, 1, 1.3, 6);
  fc.assert(
    fc.property(stacks, ({ drawn, layers, substrate, entersSubstrate }) => {
      const slabs = drawn.map((one, i) => {
        const epsilon = i === drawn.length - 1 ? [1.2, 0] : one.epsilon;
        return { ...one, epsilon, reference: add(epsilon, [0, 0.3]) };
      });
      const below = { wavelength: 1, media: { incident: 1.2, layers, substrate } };
      const [tuned, plain] = [flatTables, plainTables].map((make) => {
        const { rows, exits, outgoing } = make(
          { slabs, below, entersSubstrate },
          lengths,
          substrate[1] === 0,
        );
        return [...rows, exits, outgoing];
      });
      plain.forEach((table, i) =>
        assert(
          norm(table.map((value, j) => value - tuned[i][j])) <= 1e-12 * norm(table),
          `table ${i}`,
        )
      );
    }),
    { seed: 1, numRuns: 60 },
  );
});
