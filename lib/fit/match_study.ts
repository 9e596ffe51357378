/** The data as the study sees them. */
import { formatLength } from "../base/lengths.ts";
import type { Measured } from "../formats/scatter/measured.ts";
import { refractiveIndex } from "../optics/geometry/problem.ts";
import type { Point } from "../study/resolve/point.ts";
import type { Data } from "./data/data.ts";
import { type DataOptions, prepareData, wavelengthsOf } from "./data/prepare_data.ts";
import { FIRST_ORDER, transmissionFor, type TrialStudy } from "./model/trial_study.ts";

/** Wavelengths within this share of each other have the same media. */
const SAME_WAVELENGTH = 0.01;

/** The data, with the study's wavelength and angles where the file has none. */
export async function readData(
  measured: Measured,
  study: TrialStudy,
  options: DataOptions,
): Promise<{ wavelength: number; data: Data }> {
  const sides = transmissionFor([
    options.side,
    ...new Set(measured.readings.map(({ side }) => side)),
  ]);
  const { problem: { wavelength, incidence, media }, backFace } = await study.point({
    ...FIRST_ORDER,
    ...sides,
  });
  study.fixSample(wavelength);
  const indices = new Map<number, number>();
  const wavelengths = sides.transmission ? wavelengthsOf(measured, wavelength).wavelengths : [];
  for (const one of new Set(wavelengths.map((one) => one ?? wavelength))) {
    const { problem } = await study.point({ ...FIRST_ORDER, ...sides, wavelength: `${one} m` });
    indices.set(one, refractiveIndex(problem.media, "transmitted"));
  }
  const index = (at: number, inAir: boolean) =>
    (inAir ? 1 : indices.get(at)!) / Math.sqrt(media.incident);
  const transmits = Number.isFinite(media.substrate[0]) && media.substrate[0] > 0;
  const defaults = { wavelength, ...incidence, inAir: backFace, index, transmits };
  return { wavelength, data: prepareData(measured, defaults, options) };
}

/** Says so if the media are the same at wavelengths that are not. */
export function dispersionWarning(points: Point[], own: Point): string[] {
  const others = points.filter(({ problem }) =>
    Math.abs(problem.wavelength / own.problem.wavelength - 1) > SAME_WAVELENGTH
  );
  const substrate = ({ problem }: Point) => problem.media.substrate.join();
  if (others.length === 0 || !Number.isFinite(own.problem.media.substrate[0])) return [];
  if (others.some((point) => substrate(point) !== substrate(own))) return [];
  return [
    `the substrate's ε at ${formatLength(own.problem.wavelength)} is used at ` +
    `${formatLength(others[0].problem.wavelength)} too: give a material file for its dispersion`,
  ];
}

/** First-order theory sends no crossed polarization into the plane of incidence. */
export function withoutDark(data: Data, theory: Float64Array): Data {
  const isDark = (i: number) => theory[i] === 0 && /^(p_to_s|s_to_p)$/.test(data.values[i].channel);
  const values = data.values.filter((_, i) => !isDark(i));
  const count = data.values.length - values.length;
  if (count === 0) return data;
  const warning = `left out crossed polarizations that first-order theory leaves dark (${count})`;
  return { ...data, values, warnings: [...data.warnings, warning] };
}
