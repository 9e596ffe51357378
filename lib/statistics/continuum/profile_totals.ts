/** A profile's diffuse powers in first-order theory, as integrals over the angle ψ around x₂. */
import { toDegrees } from "../../numerics/angles.ts";
import * as math from "../../numerics/math.ts";
import { between, type Break, type Integrals, integrate } from "../../numerics/quadrature.ts";
import { incidentVector } from "../../optics/geometry/lattice.ts";
import { refractiveIndex, type Side } from "../../optics/geometry/problem.ts";
import { correlationAlongLine, lineSpectrum } from "../../surface/line_spectrum.ts";
import type { PreparedScan } from "../../surface/source.ts";
import type { Spectrum } from "../../surface/spectrum.ts";
import type { Ensemble } from "../ensemble.ts";
import { firstOrderMixture, spectraOf } from "../first_order_light.ts";
import { HAZE_ANGLE } from "../layout.ts";
import { channelIndex, intensities } from "../polarization.ts";
import { arcInCone } from "../profile_cells.ts";
import { relativeBound } from "./collect.ts";
import { spectralFeatures } from "./features.ts";
import { criticalRadii, modeRadii } from "./resonances.ts";
import type { Totals } from "./totals.ts";

const HORIZON = Math.PI / 2;
/** Each integral may be wrong by this share of the unpolarized one. */
const TOLERANCE = 1e-9;
const MOST_HALVINGS = 2000;

/** A spectrum of two dimensions that changes fast where this one's one-dimensional form does. */
function withLineFeatures(spectrum: Spectrum): Spectrum {
  if (spectrum.kind === "sum") return { kind: "sum", parts: spectrum.parts.map(withLineFeatures) };
  if (spectrum.kind === "line") return { ...spectrum, kind: "table" };
  if (!("correlation" in spectrum)) return spectrum;
  const length = correlationAlongLine(spectrum);
  return { ...spectrum, correlation: [length, length] };
}

/** The ψ at which the light changes fast. `radius` is the largest q₁ that propagates. */
function breaksOf(ensemble: Ensemble, index: number, radius: number, scan?: PreparedScan): Break[] {
  const { problem } = ensemble;
  const [k1, k2] = incidentVector(problem);
  const spectra = spectraOf(ensemble, scan).map(withLineFeatures);
  const { circles } = spectralFeatures(spectra, problem.wavelength, radius + Math.abs(k1));
  const ring = (root: boolean) => (length: number) =>
    [-1, 1].map((sign) => ({ at: sign * Math.sqrt(length * length - k2 * k2), root }));
  return [
    { at: k1 },
    ...circles.flatMap(({ radius, centre = [0, 0], sharp: root }) =>
      [-radius, radius].map((away) => ({ at: k1 + centre[0] + away, root }))
    ),
    ...criticalRadii(problem, index).flatMap(ring(true)),
    ...modeRadii(problem, index).flatMap(ring(false)),
  ].filter(({ at }) => Math.abs(at) < radius).map((one) => ({
    ...one,
    at: math.asin(one.at / radius),
  }));
}

export function profileTotals(ensemble: Ensemble, side: Side, scan?: PreparedScan): Totals {
  const { problem, polarizations, cones } = ensemble;
  const { wavelength, media } = problem;
  const [[k1, k2], index] = [incidentVector(problem), refractiveIndex(media, side)];
  const radius = Math.sqrt(Math.max(0, index * index - k2 * k2));
  const incoming = Math.sqrt(media.incident - math.hypot(k1, k2) ** 2);
  const channels = intensities(polarizations);
  const { count } = channels;
  const light = firstOrderMixture(ensemble, side, scan, (spectrum) => {
    const power = lineSpectrum(spectrum);
    return (q1) => power(q1) / wavelength;
  });

  // Each channel's DRC, (1) of docs/profiles.md, and then that times (q₁ − k₁)².
  const [values, part] = [new Float64Array(2 * count), new Float64Array(count)];
  const drc = (psi: number): Float64Array => {
    const [q1, alpha] = [radius * math.sin(psi), radius * math.cos(psi)];
    values.fill(0);
    for (const jones of light([q1, k2], [(q1 - k1) * 2 * Math.PI / wavelength, 0])) {
      channels.write(jones, 0, alpha * alpha / incoming, part, 0, 1);
      part.forEach((value, i) => {
        values[i] += value;
        values[count + i] += value * (q1 - k1) ** 2;
      });
    }
    return values;
  };
  const breaks = breaksOf(ensemble, index, radius, scan);
  const whole = channelIndex("unpolarized", "all");
  const over = ([from = 0, to = 0]: number[]): Integrals =>
    from < to && radius > 0
      ? integrate(drc, between({ at: from }, { at: to }, breaks), {
        count: 2 * count,
        allowed: (sums, out) =>
          out.fill(TOLERANCE * sums[whole], 0, count).fill(TOLERANCE * sums[count + whole], count),
        mayHalve: (halvings) => halvings < MOST_HALVINGS,
      })
      : { value: new Float64Array(2 * count), error: new Float64Array(2 * count) };

  const k = math.hypot(k1, k2);
  const beam = { theta: toDegrees(math.asin(k / index)), phi: problem.incidence.phi };
  const [from = 0, to = 0] = k < index
    ? arcInCone({ ...beam, halfAngle: HAZE_ANGLE }, k2, index)
    : [];
  const [before, near, after] = [[-HORIZON, from], [from, to], [to, HORIZON]].map(over);
  const sum = (parts: Integrals[]): Integrals => {
    const add = (key: keyof Integrals) =>
      near[key].map((_, i) => parts.reduce((total, one) => total + one[key][i], 0));
    return { value: add("value"), error: add("error") };
  };
  const [all, wide] = [sum([before, near, after]), sum([before, after])];
  const collected = cones.filter((cone) => cone.side === side)
    .map((cone) => over(arcInCone(cone, k2, index)));
  return {
    power: all.value.slice(0, count),
    wide: wide.value.slice(0, count),
    cones: collected.map(({ value }) => value.slice(0, count)),
    spread: [all.value.slice(count), new Float64Array(count)],
    error: Math.max(...[all, wide, ...collected].map((one) => relativeBound(one, all.value))),
  };
}
