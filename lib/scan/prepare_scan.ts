/** From a scan's periodic tiles to surfaces to solve, or to a spectrum to draw them from. */
import { InputError } from "../base/input_error.ts";
import { formatLength } from "../base/lengths.ts";
import { checkPoints } from "../base/limits.ts";
import type { Pair } from "../numerics/complex.ts";
import { filter, toHarmonics, toSurface } from "../surface/harmonics.ts";
import { resample } from "../surface/resample.ts";
import type { PreparedScan, ScanStep } from "../surface/source.ts";
import { spectrumRms } from "../surface/spectrum_measures.ts";
import type { Surface } from "../surface/surface.ts";
import type { CutScan } from "./cut_scan.ts";
import { Periodogram } from "./periodogram.ts";
import { describeEstimate, spectrumOfProfiles } from "./profile/isotropic_spectrum.ts";
import { isOneDimensional } from "../surface/dimensions.ts";

/**
 * Band-limits each tile and resamples it, or estimates the spectrum from the tiles.
 *
 * @param grid A tile's points after resampling. Default: as scanned.
 * @throws {InputError} if the tiles would together pass the limit on points.
 */
export function prepareScan(cut: CutScan, name: string, grid?: Pair): PreparedScan {
  const { shortest, use, rms, warnings, shape: { size, points: scanned, tiles: count } } = cut;
  if (scanned[1] === 1 && !isOneDimensional(size)) return prepareProfile(cut, name);
  const points = (use === "tiles" && grid) || scanned;
  checkPoints(points[0] * cut.layout[0], points[1] * cut.layout[1], name);
  const limit = shortest === undefined ? Infinity : (1 + 1e-9) / shortest;
  const inBand = (m1: number, m2: number) =>
    (m1 / size[0]) ** 2 + (m2 && m2 / size[1]) ** 2 <= limit ** 2;
  const fits = (m: number, axis: 0 | 1) =>
    points[axis] >= scanned[axis] || 2 * Math.abs(m) < points[axis];

  const steps = describeSteps(cut, points);
  const [limited, last] = steps;
  // Until the end, the steps hold the tiles' mean variances.
  const record = (step: ScanStep, { dropped, left }: { dropped: number; left: number }) => {
    step.removed += dropped / count;
    step.rms += left / count;
  };
  const periodogram = new Periodogram(points, size, count);
  const tiles: Surface[] = [];
  for (const tile of cut.tiles) {
    const harmonics = toHarmonics(tile);
    if (use === "spectrum") periodogram.add(harmonics);
    record(limited, filter(harmonics, inBand));
    if (use === "spectrum") continue;
    record(last, filter(harmonics, (m1, m2) => fits(m1, 0) && fits(m2, 1)));
    const resampled = resample(toSurface(harmonics), points);
    tiles.push(resampled);
    periodogram.add(toHarmonics(resampled));
  }
  for (const step of steps) [step.removed, step.rms] = [step.removed, step.rms].map(Math.sqrt);
  const spectrum = use === "tiles"
    ? periodogram.measured()
    : periodogram.estimate(2 * Math.PI * limit);
  if (use === "spectrum") last.rms = spectrumRms(spectrum);
  return { tiles, spectrum, rms, steps: [...cut.steps, ...steps], warnings };
}

/** The spectrum of the isotropic surface that the tiles are lines across. */
function prepareProfile(cut: CutScan, name: string): PreparedScan {
  const { shortest = 0, rms, warnings } = cut;
  const found = spectrumOfProfiles(cut.tiles, cut.windowed, 2 * Math.PI * (1 + 1e-9) / shortest);
  if (!found) throw new InputError(`${name}: the levelled profile has no roughness in its band`);
  const { spectrum, estimate: profile } = found;
  const limit = shortest > 0 ? `used periods over ${formatLength(shortest)}; ` : "";
  const detail = limit + describeEstimate(profile);
  const last: ScanStep = { step: "spectrum", detail, removed: 0, rms: spectrumRms(spectrum) };
  return { tiles: [], spectrum, rms, steps: [...cut.steps, last], warnings, profile };
}

function describeSteps({ shape, shortest, use }: CutScan, points: Pair): ScanStep[] {
  const step = (step: ScanStep["step"], detail: string) => ({ step, detail, removed: 0, rms: 0 });
  const [from, to] = [shape.points, points].map((pair) => pair.join(" × "));
  return [
    step(
      "band-limit",
      shortest === undefined
        ? "no limit but the grid's"
        : `dropped periods shorter than ${formatLength(shortest)}`,
    ),
    use === "spectrum"
      ? step("spectrum", "averaged the periodogram over tiles and neighbouring wave vectors")
      : step("resample", from === to ? `kept ${from} points` : `from ${from} to ${to} points`),
  ];
}
