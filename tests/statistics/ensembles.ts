/** Small ensembles for tests, and made-up solutions whose true means are known. */
import seedrandom from "seedrandom";
import firstOrderTask from "../../lib/methods/first_order/average_task.ts";
import { directions } from "../../lib/optics/geometry/directions.ts";
import { firstOrder } from "../../lib/optics/rayleigh/first_order.ts";
import { flatAmplitudes } from "../../lib/optics/rayleigh/flat.ts";
import { BLOCK_REALIZATIONS } from "../../lib/statistics/ensemble.ts";
import { layOut } from "../../lib/statistics/layout.ts";
import { measure } from "../../lib/statistics/probe.ts";
import { singleScattering, singleScatteringDrc } from "../../lib/statistics/single_scattering.ts";
import { powerSpectrum } from "../../lib/surface/spectrum.ts";
import task from "../../tasks/average.ts";

export const WAVELENGTH = 500e-9;
export const GLASS = [2.64, 0];
export const SILVER = [-7.5, 0.24];

/** Lengths are in wavelengths. */
export function ensemble(options = {}) {
  const { size = [4, 4], points = [51, 51], rms = 0.025, correlation = [0.25, 0.25] } = options;
  const { epsilon = GLASS, incident = 1, theta = 20, phi = 0, transmission = false } = options;
  const metres = (lengths) => lengths.map((length) => length * WAVELENGTH);
  return {
    problem: {
      wavelength: WAVELENGTH,
      media: { incident, layers: [], substrate: epsilon },
      size: metres(size),
      cutoff: options.cutoff ?? 3.1,
      domain: options.domain ?? "circle",
      transmission,
      incidence: { theta, phi },
    },
    surface: {
      kind: "spectrum",
      spectrum: options.spectrum ??
        { kind: "gaussian", rms: rms * WAVELENGTH, correlation: metres(correlation) },
      size: metres(size),
      points,
    },
    estimator: options.estimator ?? "mean",
    polarizations: options.polarizations ?? [],
    cones: options.cones ?? [],
  };
}

/** The angles at which k is the given number of lattice steps, on a square surface. */
export function steps(n1, n2, size) {
  return {
    size: [size, size],
    theta: Math.asin(Math.hypot(n1, n2) / size) * 180 / Math.PI,
    phi: Math.atan2(n2, n1) * 180 / Math.PI,
  };
}

export function average(ensemble, solutions, scan?) {
  const blocks = [];
  for (let from = 0; from < solutions.length; from += BLOCK_REALIZATIONS) {
    const solve = solutions.slice(from, from + BLOCK_REALIZATIONS);
    blocks.push(task.run({ ...ensemble, level: "block" }, { solve, scan }));
  }
  const solver = { method: "fast", tolerance: 1e-4 };
  return task.run({ ...ensemble, level: "whole", solver, seed: 1 }, { blocks, scan });
}

export function firstOrderAverage(ensemble) {
  return firstOrderTask.run({ ...ensemble, solver: { method: "first-order" }, seed: 1 }, {});
}

/** First-order theory's reflected power on the lattice, which a periodic surface's mean tends to. */
export function latticePower(ensemble, channel, region = 0) {
  const layout = layOut(ensemble, "reflected");
  const drc = singleScatteringDrc(layout, singleScattering(ensemble, layout));
  return measure(layout.regions[region].probe, drc, channel * layout.places);
}

export function normal(seed) {
  const random = seedrandom(String(seed));
  return () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}

/**
 * First-order speckle, with c(−Q) = c(Q)* as on a real surface, around the flat surface's beam. An
 * independent speckle of `extra(order)` times that power stands for multiple scattering, so the true
 * incoherent DRC is 1 + `extra` times first-order theory's.
 */
export function speckle({ problem, surface }, count, seed = 1, extra = (_order) => 0) {
  const gauss = normal(seed);
  const power = powerSpectrum(surface.spectrum);
  const [size1, size2] = problem.size;
  const sides = (problem.transmission ? ["reflected", "transmitted"] : ["reflected"]).map(
    (side) => {
      const jones = firstOrder(problem, side);
      const modes = directions(problem, side).map(({ q, order: [m1, m2] }) => ({
        order: [m1, m2],
        jones: jones(q),
        sigma: Math.sqrt(
          power(2 * Math.PI * m1 / size1, 2 * Math.PI * m2 / size2) / size1 / size2 / 2,
        ),
      }));
      return { side, modes, flat: flatAmplitudes(problem, side) };
    },
  );
  return Array.from({ length: count }, (_, n) => {
    const drawn = new Map();
    const unit = ([m1, m2]) => {
      const sign = Math.sign(m2 || m1);
      const key = sign * (1000 * m2 + m1);
      if (!drawn.has(key)) drawn.set(key, [gauss(), gauss()]);
      const [re, im] = drawn.get(key);
      return sign ? [re, sign * im] : [Math.SQRT2 * re, 0];
    };
    const light = sides.map(({ side, modes, flat }) => {
      const amplitudes = new Float64Array(8 * modes.length);
      const roughness = new Float32Array(modes.length);
      const specular = new Float64Array(8);
      modes.forEach(({ order, jones, sigma }, i) => {
        const c = unit(order).map((part) => part * sigma);
        roughness[i] = c[0] ** 2 + c[1] ** 2;
        const more = sigma * Math.sqrt(extra(order));
        for (let at = 0; at < 8; at += 2) {
          const [re, im] = more ? c.map((part) => part + more * gauss()) : c;
          amplitudes[8 * i + at] = jones[at] * re - jones[at + 1] * im;
          amplitudes[8 * i + at + 1] = jones[at] * im + jones[at + 1] * re;
        }
        if (order[0] || order[1]) return;
        flat.forEach((value, at) => specular[at] = amplitudes[8 * i + at] += value);
      });
      return [side, { amplitudes, roughness, specular }];
    });
    return { ...Object.fromEntries(light), residual: 1e-6 * (1 + n % 7), iterations: 3 };
  });
}
