/** A sketch of the coordinates, angles and wave vectors. It is the same for every study. */
import { interpolateGreys } from "d3-scale-chromatic";
import * as math from "../../numerics/math.ts";
import { significant } from "../../base/rounding.ts";
import { formatCsv } from "../../formats/csv.ts";
import { toRadians } from "../../numerics/angles.ts";
import { COLOURS } from "../draw/line_chart.ts";
import type { Figure } from "../draw/figure.ts";
import { element, INK, polyline, stroke, text, WIDTH } from "../draw/svg.ts";

type Vector = readonly [number, number, number];

const INCIDENT = { theta: 48, phi: 42 };
const SCATTERED = { theta: 42, phi: 76 };

/** The viewer's azimuth and elevation, and the pixels to a unit wave vector. */
const VIEW = { azimuth: toRadians(-52), elevation: toRadians(27), zoom: 235 };

/** The drawn surface's half edge, and its facets along an edge. */
const HALF = 0.98;
const FACETS = 30;

export function geometryFigure(title = "Scattering geometry", _width = WIDTH): Figure {
  const origin: Vector = [0, 0, 0];
  const source = scaled(direction(INCIDENT.theta, INCIDENT.phi + 180), 1.1);
  const exit = scaled(direction(SCATTERED.theta, SCATTERED.phi), 1.1);
  const [foot, q] = [source, exit].map(([x, y]): Vector => [x, y, 0]);
  const k = scaled(foot, -1);
  const [incoming, outgoing] = COLOURS;
  const dashed = (colour: string, ...points: Vector[]) =>
    stroke(polyline(points.map(project)), colour, { "stroke-dasharray": "4 3" });
  const polar = (name: string, theta: number, phi: number, colour: string) =>
    arc(name, (share) => direction(share * theta, phi), 0.42, colour);
  const azimuth = (name: string, phi: number, radius: number, colour: string) =>
    arc(name, (share) => direction(90, share * phi), radius, colour);
  return {
    title,
    height: 470,
    content: [
      ...surface(),
      arrow(origin, [1.22, 0, 0], INK, "x₁", [10, 10]),
      arrow(origin, [0, 1.25, 0], INK, "x₂", [12, 0]),
      arrow(origin, [0, 0, 1.05], INK, "x₃", [14, 6]),
      dashed(incoming, source, foot, origin),
      dashed(outgoing, exit, q),
      polar("θ₀", INCIDENT.theta, INCIDENT.phi + 180, incoming),
      polar("θₛ", SCATTERED.theta, SCATTERED.phi, outgoing),
      azimuth("φ₀", INCIDENT.phi, 0.55, incoming),
      azimuth("φₛ", SCATTERED.phi, 0.27, outgoing),
      arrow(source, origin, incoming, "", [0, 0], 2.6),
      label(source, "incident", incoming, [0, -10]),
      arrow(origin, exit, outgoing, "scattered", [0, -10], 2.6),
      arrow(origin, k, incoming, "k∥", [14, 5], 1.8),
      arrow(origin, q, outgoing, "q∥", [14, 9], 1.8),
      text(24, 90, "ε₁ above", { size: 14 }),
      text(24, 420, "ε₂ below x₃ = ζ(x₁, x₂)", { size: 14 }),
    ],
    caption: [
      "Polar angles θ run from x₃, and azimuths φ from x₁ to the lateral wave vectors k∥ and q∥. " +
      "Specular light has q∥ = k∥, and backscattered light has q∥ = −k∥. The sketch is not to scale.",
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

function project([x, y, z]: Vector): [number, number] {
  const { azimuth, elevation, zoom } = VIEW;
  const right = y * math.cos(azimuth) - x * math.sin(azimuth);
  const near = x * math.cos(azimuth) + y * math.sin(azimuth);
  const up = z * math.cos(elevation) - near * math.sin(elevation);
  return [WIDTH / 2 + zoom * right, 300 - zoom * up];
}

/** Facets from far to near, shaded by their slope. */
function surface(): string[] {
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
    return element("path", { d: polyline(corners.map(project)) + "Z", fill: shade, stroke: shade });
  });
}

function label(at: Vector, name: string, colour: string, [dx, dy]: number[]): string {
  const [x, y] = project(at);
  return text(x + dx, y + dy, name, { anchor: "middle", size: 15, colour });
}

function arrow(
  from: Vector,
  to: Vector,
  colour: string,
  name: string,
  offset: number[],
  width = 1.1,
): string {
  const [start, [x, y]] = [project(from), project(to)];
  const angle = math.atan2(y - start[1], x - start[0]);
  const back = (turn: number, length: number): [number, number] => [
    x - length * math.cos(angle + turn),
    y - length * math.sin(angle + turn),
  ];
  const size = 8 + 3 * width;
  const head = polyline([[x, y], back(0.3, size), back(-0.3, size)]) + "Z";
  return stroke(polyline([start, back(0, 0.8 * size)]), colour, { "stroke-width": width }) +
    element("path", { d: head, fill: colour }) + (name && label(to, name, colour, offset));
}

/** An angle's arc, where `along` gives its unit vectors from 0 to 1. */
function arc(
  name: string,
  along: (share: number) => Vector,
  radius: number,
  colour: string,
): string {
  const points = Array.from({ length: 25 }, (_, i) => project(scaled(along(i / 24), radius)));
  const middle = scaled(along(radius < 0.3 ? 0.28 : 0.5), radius + 0.09);
  return stroke(polyline(points), colour, { "stroke-width": 1.2 }) +
    label(middle, name, colour, [0, 5]);
}
