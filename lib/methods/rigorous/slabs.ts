/** Cuts the space around the rough interfaces into slabs: (R1) of docs/rigorous.md. */
import { abs, type Complex } from "../../numerics/complex.ts";
import { epsilonsOf, interfacesOf } from "../../optics/geometry/interfaces.ts";
import { isPerfectConductor } from "../../optics/geometry/problem.ts";
import { type Materials, verticalNumber } from "../../optics/rayleigh/stack.ts";

/** The outer faces lie this many times as far out as the surface's highest and lowest points. */
const MARGIN = 1.15;
/** On each side they leave room for at least this share of the range of heights. */
const LEAST_ROOM = 0.25;
/** A substrate is opaque if the field's decay rate is this share of |α|, or more. */
const OPAQUE = 0.6;

/** A face lies at z = ζ − depth, where ζ is the `surface` that it follows, or 0 if it is flat. */
export interface Face {
  depth: number;
  surface?: number;
}

/** Lengths are in λ/2π. */
export interface Cut {
  epsilon: Complex;
  upper: Face;
  lower: Face;
  thickness: number;
}

/** In λ/2π: the top surface's highest point, the lowest surface's lowest, and any one's range. */
export interface Range {
  low: number;
  high: number;
  span: number;
}

/** The decay length in an opaque substrate that lies right under a rough interface. */
export function skinDepth({ media }: Materials): number | undefined {
  const isBare = interfacesOf(media).at(-1)!.surface !== undefined;
  if (!isBare || isPerfectConductor(media.substrate)) return undefined;
  const alpha = verticalNumber(media.substrate, 0);
  return alpha[1] > OPAQUE * abs(alpha) ? 1 / alpha[1] : undefined;
}

/**
 * The slabs from the top, one for each medium that touches a rough interface or lies between two,
 * and the flat stack that is left under them. An opaque substrate is cut `skins` decay lengths
 * under its interface, where that is thinner than a slab that reaches past the valleys.
 */
export function cutSlabs(
  materials: Materials,
  { low, high, span }: Range,
  skins: number,
): { cuts: Cut[]; below: Materials; entersSubstrate: boolean } {
  const { media, wavelength } = materials;
  const perMetre = 2 * Math.PI / wavelength;
  const [interfaces, epsilons] = [interfacesOf(media), epsilonsOf(media)];
  const lowest = interfaces.findLastIndex(({ surface }) => surface !== undefined);
  const roomFor = (height: number): number => MARGIN * Math.max(height, LEAST_ROOM * span);
  const faces: Face[] = [
    { depth: -roomFor(high) },
    ...interfaces.slice(0, lowest + 1).map(({ depth, surface }) => ({
      depth: depth * perMetre,
      surface,
    })),
  ];
  const [layer, ...layers] = media.layers.slice(lowest);
  const [last, room] = [faces.at(-1)!.depth, roomFor(-low)];
  if (layer) {
    // What the slab leaves of a thick layer is flat, and is solved exactly with the rest.
    const rest = layer.thickness - room / perMetre;
    if (rest > 0) layers.unshift({ ...layer, thickness: rest });
    faces.push({ depth: last + Math.min(room, layer.thickness * perMetre) });
  } else if (!isPerfectConductor(media.substrate)) {
    const skin = skins * (skinDepth(materials) ?? Infinity);
    const surface = skin < room ? faces.at(-1)!.surface : undefined;
    faces.push({ depth: last + Math.min(room, skin), surface });
  }
  const cuts = faces.slice(1).map((lower, i) => {
    return {
      epsilon: epsilons[i],
      upper: faces[i],
      lower,
      thickness: lower.depth - faces[i].depth,
    };
  });
  return { cuts, below: { wavelength, media: { ...media, layers } }, entersSubstrate: !layer };
}
