/** The terms that the report's tables and figures use. */
import { type Content, tag } from "./html.ts";

const TERMS = [
  ["Specular, coherent", "The mirror-like beam, which a flat surface would also give."],
  ["Diffuse, incoherent", "The light that roughness scatters out of that beam."],
  [
    "p, s",
    "Light whose electric field lies in the plane of the ray and the normal (p), or across it " +
    "(s). “p → s” arrives as p and leaves as s. Radar calls them V and H.",
  ],
  [
    "BRDF, BTDF",
    "The diffuse power reflected or transmitted into a direction, per incident power, per " +
    "steradian (sr), and divided by cos θ. A profile's is per radian.",
  ],
  ["DRC, DTC", "The same, not divided by cos θ."],
  ["Total integrated scatter", "The share of the reflected light that is diffuse."],
  ["Haze", "The share of the light that is more than 2.5° from the beam."],
  ["σ⁰", "Radar's measure of what returns to the source: the cross section per area."],
  [
    "θ₀, φ₀; θ, φ",
    "The angles of the incident and the outgoing light: from the normal, and around it.",
  ],
  [
    "k, q",
    "Their wave vectors along the surface, in units of ω/c = 2π/λ. The beam has q = k, and " +
    "backscattered light q = −k.",
  ],
  ["λ, ε", "The wavelength in vacuum, and the permittivity: the square of the refractive index."],
  ["δ, a", "The rms height, and the correlation length: about the width of a bump."],
  ["Realization", "One random surface. Results are means over many, and ± is one standard error."],
  ["Lattice", "The directions into which a surface of width L can send light, λ/L apart in q."],
  ["Cutoff", "The largest |q| that a solve keeps. A higher one follows finer detail."],
];

export function glossary(): Content {
  return tag("dl", {}, TERMS.map(([term, text]) => [tag("dt", {}, term), tag("dd", {}, text)]));
}
