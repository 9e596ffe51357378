import { quadratureGrid } from "../../optics/geometry/grid.ts";
import { anchor } from "../../optics/geometry/lattice.ts";
import type { Point } from "../resolve/point.ts";

/** What a task's `parameters:` can name, besides `realization`. */
export const PARAMETERS: Record<string, (point: Point) => unknown> = {
  wavelength: ({ problem }) => problem.wavelength,
  media: ({ problem }) => problem.media,
  incidence: ({ problem }) => problem.incidence,
  setup: ({ problem: { incidence: _, ...setup } }) => setup,
  problem: ({ problem }) => problem,
  surface: ({ surface }) => surface,
  scan: ({ scan }) => scan?.options,
  seed: ({ seed }) => seed,
  grid: ({ problem, points }) => quadratureGrid(problem, points),
  offset: ({ problem }) => anchor(problem).offset,
  solver: ({ solver }) => solver,
  estimator: ({ estimator }) => estimator,
  polarizations: ({ polarizations }) => polarizations,
  cones: ({ cones }) => cones,
  directions: ({ directions }) => directions,
  backFace: ({ backFace }) => backFace,
  detectors: ({ detectors }) => detectors,
};
