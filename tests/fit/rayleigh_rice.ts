/** Measurements to fit, from the Rayleigh–Rice formulas of the textbooks and not from the project. */
import seedrandom from "seedrandom";
import { Store } from "../../lib/engine/mod.ts";
import { fit, type FitOptions } from "../../lib/fit/fit.ts";
import { readScatter } from "../../lib/formats/scatter/read_scatter.ts";
import { formatYaml } from "../../lib/formats/yaml.ts";
import { abs, add, type Complex, div, mul, sub, upperSqrt } from "../../lib/numerics/complex.ts";
import * as math from "../../lib/numerics/math.ts";
import { parsePipeline } from "../../lib/study/load/load.ts";

export const ALUMINIUM: Complex = [-54.73, 21.85];
export const WAVELENGTH = 633e-9;

/** In m⁴, at |Q| in rad/m. */
type Power = (q: number) => number;
type Light = { theta0?: number; wavelength?: number; epsilon?: Complex; polarization?: string };

export const gaussian = (rms: number, a: number): Power => (q) =>
  Math.PI * (rms * a) ** 2 * math.exp(-((q * a) ** 2) / 4);
export const kCorrelation = (rms: number, a: number, c: number): Power => (q) =>
  2 * Math.PI * (c - 1) * (rms * a) ** 2 * math.pow(1 + (q * a) ** 2, -(c + 1) / 2);

/** The BRDF in the plane of incidence, for s or p light, at a signed angle. */
export function inPlane(power: Power, theta: number, light: Light = {}): number {
  const { theta0 = 20, wavelength = WAVELENGTH, epsilon = ALUMINIUM, polarization = "s" } = light;
  const [a, b] = [theta0, theta].map((degrees) => {
    const [sin, cos] = [math.sin, math.cos].map((of) => of(degrees * Math.PI / 180));
    const root = upperSqrt(sub(epsilon, [sin * sin, 0]));
    const below = add(polarization === "s" ? [cos, 0] : mul(epsilon, [cos, 0]), root);
    return { sin, cos, root, below };
  });
  const above: Complex = polarization === "s"
    ? [1, 0]
    : sub(mul(a.root, b.root), mul(epsilon, [a.sin * b.sin, 0]));
  const factor = abs(div(mul(sub(epsilon, [1, 0]), above), mul(a.below, b.below))) ** 2;
  const q = 2 * Math.PI / wavelength * Math.abs(b.sin - a.sin);
  return 16 * Math.PI ** 2 / (wavelength ** 2) ** 2 * a.cos * b.cos * factor * power(q);
}

export function normals(seed: string | number): () => number {
  const random = seedrandom(String(seed));
  return () => Math.sqrt(-2 * math.log(1 - random())) * math.cos(2 * Math.PI * random());
}

/** From −77° to 79°, and never 20°. */
export const ANGLES = Array.from({ length: 40 }, (_, i) => 4 * i - 77);

export const csv = (heading: string, rows: unknown[][]): string =>
  [heading, ...rows.map((row) => row.join(",")), ""].join("\n");

export const MIRROR = {
  wavelength: "633 nm",
  epsilon: "-54.73+21.85i",
  surface: { spectrum: "gaussian", rms: "1 nm", correlation: "500 nm" },
  incidence: { theta: 20 },
  method: "first-order",
};

const bytes = (text: string) => new TextEncoder().encode(text);

/** Fits a table's text, in this process. */
export async function fitText(
  text: string,
  study: object,
  vary: string[],
  options: Partial<FitOptions> = {},
) {
  const folder = Deno.makeTempDirSync();
  const store = Store.open(folder);
  try {
    const yaml = formatYaml({ version: 1, studies: { s: study } });
    const pipeline = parsePipeline(bytes(yaml), `${folder}/pipeline.yaml`);
    const how = { vary, name: "fit", jobs: 1, ...options };
    return await fit(readScatter(bytes(text), "m.csv"), pipeline, store, how);
  } finally {
    store.close();
    Deno.removeSync(folder, { recursive: true });
  }
}
