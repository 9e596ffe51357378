/** A sketch of the coordinates, angles, wave vectors and polarizations. It is the same for every study. */
import { interpolateGreys } from "d3-scale-chromatic";
import * as math from "../../numerics/math.ts";
import { significant } from "../../base/rounding.ts";
import { formatCsv } from "../../formats/csv.ts";
import { toRadians } from "../../numerics/angles.ts";
import { COLOURS } from "../draw/line_chart.ts";
import type { Figure } from "../draw/figure.ts";
import { COLUMN, element, INK, polyline, stroke, text, TITLE, WIDTH } from "../draw/svg.ts";

type Vector = readonly [number, number, number];

const INCIDENT = { theta: 48, phi: 35 };
const SCATTERED = { theta: 30, phi: 65 };
const TRAVEL = {
  incident: direction(180 - INCIDENT.theta, INCIDENT.phi),
  scattered: direction(SCATTERED.theta, SCATTERED.phi),
};

/** The viewer's azimuth and elevation. */
const VIEW = { azimuth: toRadians(-50), elevation: toRadians(36) };
/** The pixels to a unit wave vector. */
const ZOOM = { wide: 225, column: 128 };
/** The length of the p and s vectors, and how far from the origin their wave has them. */
const BASIS = { length: 0.3, at: 0.66 };

/** Where a point is drawn. */
type View = (point: Vector) => [number, number];

/** The drawn surface's half edge, and its facets along an edge. */
const HALF = 0.98;
const FACETS = 30;

export function geometryFigure(title = "Scattering geometry", width = WIDTH): Figure {
  const isWide = width > COLUMN;
  const zoom = isWide ? ZOOM.wide : ZOOM.column;
  const middle = TITLE + 1.1 * zoom + 6;
  const view: View = (point) => {
    const [right, up] = project(point);
    return [width / 2 + zoom * right, middle - zoom * up];
  };
  const { label, arrow, arc } = pen(view, isWide ? 15 : 12);
  const origin: Vector = [0, 0, 0];
  const source = scaled(direction(INCIDENT.theta, INCIDENT.phi + 180), 1.1);
  const exit = scaled(direction(SCATTERED.theta, SCATTERED.phi), 1.1);
  const [foot, q] = [source, exit].map(([x, y]): Vector => [x, y, 0]);
  const [incoming, outgoing, polarized] = COLOURS;
  const dashed = (colour: string, ...points: Vector[]) =>
    stroke(polyline(points.map(view)), colour, { "stroke-dasharray": "4 3" });
  const polar = (name: string, theta: number, phi: number, colour: string) =>
    arc(name, (share) => direction(share * theta, phi), 0.36, colour);
  const azimuth = (name: string, phi: number, radius: number, colour: string) =>
    arc(name, (share) => direction(90, share * phi), radius, colour);
  const basis = (end: Vector, travel: Vector) => {
    const from = scaled(end, BASIS.at / 1.1);
    return Object.entries(polarizations(travel)).map(([name, unit]) => {
      const along = (length: number) => sum(from, scaled(unit, length));
      return arrow(from, along(BASIS.length), polarized, 1.6) +
        label(along(BASIS.length + 0.06), name, polarized, [0, 0.3]);
    }).join("");
  };
  const height = middle + 0.88 * zoom;
  const words = { size: isWide ? 14 : 12 };
  return {
    title,
    width,
    height,
    content: [
      ...surface(view),
      arrow(origin, [1.22, 0, 0], INK) + label([1.22, 0, 0], "x₁", INK, [0.7, 0.7]),
      arrow(origin, [0, 1.25, 0], INK) + label([0, 1.25, 0], "x₂", INK, [0.8, 0]),
      arrow(origin, [0, 0, 1.15], INK) + label([0, 0, 1.15], "x₃", INK, [-1, 0.5]),
      dashed(incoming, source, foot, origin),
      dashed(outgoing, exit, q),
      polar("θ₀", INCIDENT.theta, INCIDENT.phi + 180, incoming),
      polar("θₛ", SCATTERED.theta, SCATTERED.phi, outgoing),
      azimuth("φ₀", INCIDENT.phi, 0.55, incoming),
      azimuth("φₛ", SCATTERED.phi, 0.27, outgoing),
      arrow(source, origin, incoming, 2.4) + label(source, "incident", incoming, [-1.5, -0.6]),
      arrow(origin, exit, outgoing, 2.4) + label(exit, "scattered", outgoing, [1, -0.6]),
      ...([["k", scaled(foot, -1), incoming], ["q", q, outgoing]] as const).map((
        [name, tip, colour],
      ) =>
        arrow(origin, tip, colour, 1.6) + label(tip, name, colour, [0.7, 0.4]) +
        label(tip, "∥", colour, [1.2, 0.65], 0.7)
      ),
      basis(source, TRAVEL.incident),
      basis(exit, TRAVEL.scattered),
      text(width / 40, TITLE + 20, "ε₁ above", words),
      text(width / 40, height - 12, "ε₂ below x₃ = ζ(x₁, x₂)", words),
    ],
    caption: [
      "Polar angles θ run from x₃, and azimuths φ from x₁ to the lateral wave vectors k∥ and q∥. " +
      "Specular light has q∥ = k∥, and backscattered light has q∥ = −k∥. Each wave's s vector is " +
      "along x₃ × its lateral wave vector, and p = s × its direction of travel. " +
      "The sketch is not to scale.",
    ],
  };
}

/** The two waves of the sketch. */
export function geometryTable(): string {
  return formatCsv(
    ["wave", "theta", "phi", "q1", "q2"],
    Object.entries({ incident: INCIDENT, scattered: SCATTERED }).map(([wave, { theta, phi }]) => [
      wave,
      theta,
      phi,
      ...direction(theta, phi).slice(0, 2).map((value) => significant(value, 6)),
    ]),
  );
}

/** s = x̂₃ × q̂, and p = s × (direction of travel). */
export function polarizations([x, y, z]: Vector): { p: Vector; s: Vector } {
  const lateral = math.hypot(x, y);
  const [s1, s2] = [-y / lateral, x / lateral];
  return { p: [s2 * z, -s1 * z, s1 * y - s2 * x], s: [s1, s2, 0] };
}

function direction(theta: number, phi: number): Vector {
  const lateral = math.sin(toRadians(theta));
  return [
    lateral * math.cos(toRadians(phi)),
    lateral * math.sin(toRadians(phi)),
    math.cos(toRadians(theta)),
  ];
}

function scaled([x, y, z]: Vector, factor: number): Vector {
  return [x * factor, y * factor, z * factor];
}

function sum(a: Vector, b: Vector): Vector {
  return [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
}

/** How far to the right, and how far up, the viewer sees a point. */
function project([x, y, z]: Vector): [number, number] {
  const { azimuth, elevation } = VIEW;
  const right = y * math.cos(azimuth) - x * math.sin(azimuth);
  const near = x * math.cos(azimuth) + y * math.sin(azimuth);
  const up = z * math.cos(elevation) - near * math.sin(elevation);
  return [right, up];
}

/** Facets from far to near, shaded by their slope. */
function surface(view: View): string[] {
  const height = (x: number, y: number) =>
    Array.from({ length: 12 }, (_, n) => {
      const wave = 6 + 0.6 * n;
      return 0.0065 * math.sin(wave * (x * math.cos(2.4 * n) + y * math.sin(2.4 * n)) + n * n);
    }).reduce((sum, term) => sum + term);
  const node = (i: number, j: number): Vector => {
    const [x, y] = [HALF * (2 * i / FACETS - 1), HALF * (1 - 2 * j / FACETS)];
    return [x, y, height(x, y)];
  };
  return Array.from({ length: FACETS * FACETS }, (_, n) => {
    const [i, j] = [n % FACETS, Math.floor(n / FACETS)];
    const corners = [node(i, j), node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)];
    const slope = (corners[2][2] - corners[0][2]) * FACETS / (2 * HALF);
    const shade = interpolateGreys(0.17 + 0.22 * slope);
    return element("path", { d: polyline(corners.map(view)) + "Z", fill: shade, stroke: shade });
  });
}

/** Draws in three dimensions, with letters of the given size. */
function pen(view: View, size: number) {
  /** The offset is in ems. */
  const label = (at: Vector, name: string, colour: string, [dx, dy]: number[], share = 1) => {
    const [x, y] = view(at);
    return text(x + size * dx, y + size * dy, name, {
      anchor: "middle",
      size: share * size,
      colour,
    });
  };
  const arrow = (from: Vector, to: Vector, colour: string, width = 1.1) => {
    const [start, [x, y]] = [view(from), view(to)];
    const angle = math.atan2(y - start[1], x - start[0]);
    const back = (turn: number, length: number): [number, number] => [
      x - length * math.cos(angle + turn),
      y - length * math.sin(angle + turn),
    ];
    const long = size * (0.45 + 0.2 * width);
    const head = polyline([[x, y], back(0.3, long), back(-0.3, long)]) + "Z";
    return stroke(polyline([start, back(0, 0.8 * long)]), colour, { "stroke-width": width }) +
      element("path", { d: head, fill: colour });
  };
  /** An angle's arc, where `along` gives its unit vectors from 0 to 1. */
  const arc = (name: string, along: (share: number) => Vector, radius: number, colour: string) => {
    const points = Array.from({ length: 25 }, (_, i) => view(scaled(along(i / 24), radius)));
    const middle = scaled(along(radius < 0.3 ? 0.28 : 0.5), radius + 0.1);
    return stroke(polyline(points), colour, { "stroke-width": 1.2 }) +
      label(middle, name, colour, [0, 0.3]);
  };
  return { label, arrow, arc };
}
