/** A study's points, solved and averaged in this thread by the tasks' own steps. */
import { methodOf } from "../../lib/methods/choose_method.ts";
import { firstOrderAverage } from "../../lib/methods/first_order/average.ts";
import { quadratureGrid } from "../../lib/optics/geometry/grid.ts";
import { anchor } from "../../lib/optics/geometry/lattice.ts";
import { computeMoments, profileOf } from "../../lib/surface/moments.ts";
import surfaceTask from "../../tasks/surface.ts";
import { parseCsv, plot } from "../output/files.ts";
import { average } from "../statistics/ensembles.ts";
import { pointsOf } from "./project.ts";

/** The points of a study with these keys. */
export const studyPoints = (keys, files = {}, selection = {}) =>
  pointsOf({ version: 1, studies: { s: keys } }, selection, files);

export async function averageOf(point) {
  const { problem, solver, seed, points } = point;
  if (point.realizations === 0) return firstOrderAverage(point, { solver, seed });
  const { assemble, solve } = methodOf(solver);
  const solutions = [];
  for (let realization = 0; realization < point.realizations; realization++) {
    const surface = surfaceTask.run({ surface: point.surface, seed, realization }, {});
    const profile = profileOf(surface, computeMoments(surface, quadratureGrid(problem, points)));
    const operator = assemble(problem, anchor(problem).offset, solver, profile);
    solutions.push(await solve(problem, solver, profile, operator, { cores: 1 }));
  }
  return average(point, solutions);
}

/** The summary and the tables of a study of one point. */
export async function resultsOf(keys, files = {}) {
  const [point] = await studyPoints(keys, files);
  const made = await plot({ kind: "tables", warnings: [] }, [await averageOf(point)]);
  return {
    point,
    names: Object.keys(made).sort(),
    summary: JSON.parse(made["summary.json"]),
    table: (name) => parseCsv(made[`${name}.csv`]),
  };
}
