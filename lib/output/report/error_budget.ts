/** One average's errors in the report: those that the run shows, and those that `converge` found. */
import type { Average } from "../../statistics/ensemble.ts";
import { relativeError } from "../../statistics/relative_error.ts";
import { isGrating } from "../../surface/source.ts";
import { energyDefect, powerError } from "../common/checks.ts";
import { showEstimate, showNumber, showPercent } from "../common/numbers.ts";
import type { Budget } from "../common/request.ts";
import { type Content, note, table } from "./html.ts";
import { warningList } from "./point_details.ts";

export function errorBudget(average: Average, budget?: Budget): Content {
  return [table([], ownErrors(average)), budget ? convergeTables(budget) : unmeasured(average)];
}

function ownErrors(average: Average): string[][] {
  const { realizations, resolution, integrationError, assessments, ensemble } = average;
  const share = (error: number | null) =>
    error === null || !Number.isFinite(error)
      ? "unknown: too few realizations"
      : showPercent(error);
  const defect = energyDefect(average, "unpolarized_to_all");
  const rows = realizations === 0 || isGrating(ensemble.surface) ? [["Sampling error", "none"]] : [
    ["Sampling error of the diffuse power", share(powerError(average))],
    ["Sampling error of the DRC, rms over directions", share(relativeError(average))],
  ];
  if (assessments?.directions) {
    rows.push(["Error at the study's directions, rms", share(assessments.directions.total)]);
  }
  if (resolution) {
    const worst = realizations > 1 ? `; ${showPercent(resolution.worst)} on the worst surface` : "";
    rows.push([
      "Mesh error of the diffuse light, by the rigorous method's own estimate",
      showPercent(resolution.error) + worst,
    ]);
  }
  if (integrationError !== undefined) {
    rows.push(["Bound on the error of the integrals", showPercent(integrationError)]);
  }
  if (realizations > 0) rows.push(["Worst solver residual", showNumber(average.residual, 2)]);
  if (defect) rows.push(["Power that leaves, less 1", showEstimate(defect)]);
  return rows;
}

function unmeasured({ realizations, resolution, ensemble: { surface } }: Average): Content {
  if (surface.endless) {
    return note(
      "The error of first-order theory itself was not measured. It grows with the height and " +
        "the slope. With a surface.size, “roughlight converge” measures it.",
    );
  }
  const size = isGrating(surface) ? "" : " and the size";
  const sources = realizations === 0
    ? "first-order theory"
    : resolution
    ? "the mesh"
    : "the method, the cutoff";
  return note(
    `The errors from ${sources}${size} were not measured against a reference. ` +
      "Run “roughlight converge” with these settings, and then this run again.",
  );
}

/** Its sampling error is left out, as the run has measured its own. */
function convergeTables({ errors, drc, sizeStderr, reciprocity, energy, notes }: Budget): Content {
  const share = (error: number | null) => error === null ? "not measured" : showPercent(error);
  const noise = sizeStderr ? ` ± ${showPercent(sizeStderr)}` : "";
  return [
    warningList(notes),
    table(["Relative error", "Diffuse power", "Worst DRC"], [
      ["Cutoff", share(errors.cutoff), share(drc.cutoff)],
      ...([["Levels", "levels"], ["Rayleigh hypothesis", "rayleigh"]] as const)
        .filter(([, key]) => key in errors)
        .map(([name, key]) => [name, share(errors[key]!), share(drc[key]!)]),
      ["Solver", share(errors.solver), share(drc.solver)],
      ["Surface size", share(errors.size) + noise, share(drc.size)],
    ]),
    table([], [["Reciprocity defect", share(reciprocity)], ["Energy defect", share(energy)]]),
  ];
}
