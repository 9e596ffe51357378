/** Grazing light's lobe as a detector sees it. On the hemisphere's maps it lies inside one cell. */
import { toDegrees, toRadians } from "../../numerics/angles.ts";
import * as math from "../../numerics/math.ts";
import { firstOrderBrdf } from "../../statistics/continuum/brdf.ts";
import { drawnAngles } from "../../statistics/continuum/plane_angles.ts";
import type { Average, Detector } from "../../statistics/ensemble.ts";
import { channelIndex } from "../../statistics/polarization.ts";
import { isOneDimensional } from "../../surface/dimensions.ts";
import type { Judged } from "../common/checks.ts";
import { type Axis, drawAxes, fitRange, locate, WIDE_DECADES } from "../draw/axes.ts";
import type { Figure } from "../draw/figure.ts";
import { drawColourBar, drawRaster, floorNote, type Raster } from "../draw/raster.ts";
import { element, INK, TITLE } from "../draw/svg.ts";
import { conditions } from "./caption.ts";
import { wrongNotice } from "./wrong_notice.ts";

/** An odd number of columns, so that one lies in the plane of incidence. */
const [COLUMNS, ROWS] = [81, 160];
/** The map is this many times as high as the beam's angle from the surface. */
const SPAN = 6;

/** First order gives the light at any direction, but needs a scan's heights for a scan's. */
export function hasGrazingMap({ realizations, ensemble: { problem, surface } }: Average): boolean {
  return realizations === 0 && surface.kind === "spectrum" &&
    (surface.buried ?? []).every(({ spectrum }) => spectrum) &&
    !isOneDimensional(problem.size) && drawnAngles(problem, "reflected")[0] > -90;
}

/** The unpolarized BRDF, over the azimuth from the beam and the angle from the surface. */
export function grazingMap({ ensemble }: Average): { x: Axis; y: Axis; raster: Raster } {
  const { theta, phi } = ensemble.problem.incidence;
  const top = SPAN * (90 - theta);
  // Its sides are as far from the beam in q as its top is.
  const half = toDegrees(math.sin(toRadians(theta)) - math.cos(toRadians(top)));
  const detectors = Array.from({ length: COLUMNS * ROWS }, (_, at): Detector => ({
    side: "reflected",
    theta: 90 - top * (Math.floor(at / COLUMNS) + 0.5) / ROWS,
    phi: phi + half * (2 * (at % COLUMNS + 0.5) / COLUMNS - 1),
    aperture: 0,
  }));
  const values = firstOrderBrdf(ensemble, detectors)[channelIndex("unpolarized", "all")];
  return {
    x: { label: "Azimuth φₛ − φ₀ (deg)", range: [-half, half] },
    y: { label: "Angle from the surface (deg)", range: [0, top] },
    raster: { columns: COLUMNS, rows: ROWS, values },
  };
}

export function grazingFigure(average: Judged, width: number): Figure {
  const { x, y, raster } = grazingMap(average);
  const range = fitRange(Array.from(raster.values), true, WIDE_DECADES);
  const scale = { label: "Incoherent BRDF (sr⁻¹)", range, log: true };
  const box = { x: 62, y: TITLE + 10, width: width - 146, height: Math.min(340, width - 146) };
  const [cx, cy] = locate(box, x, y, [0, 90 - average.ensemble.problem.incidence.theta]);
  return {
    title: "Incoherent BRDF around the grazing beam",
    width,
    height: box.y + box.height + 42,
    content: [
      drawRaster(box, raster, scale),
      element("circle", { cx, cy, r: 2.2, fill: "#fff", stroke: INK, "stroke-width": 0.5 }),
      drawAxes(box, x, y),
      drawColourBar({ ...box, x: box.x + box.width + 12, width: 11 }, scale),
    ],
    caption: [
      `${conditions(average)} Unpolarized light, at the centre of each cell. The two axes have ` +
      `different scales. The white dot is the specular direction. ${floorNote(scale)}`,
    ],
    notice: wrongNotice(average),
  };
}
