/** One average's tables in the report: powers, error budget, parameters and warnings. */
import { sidesOf } from "../../optics/geometry/problem.ts";
import type { Average } from "../../statistics/ensemble.ts";
import { relativeError } from "../../statistics/relative_error.ts";
import { describeResolution } from "../common/resolution.ts";
import { describeEnsemble, describeGrid, describeIncidence } from "../figures/caption.ts";
import { describeMedia, describeSurface } from "../figures/caption.ts";
import { KNOWN_WRONG } from "../figures/wrong_notice.ts";
import { energyDefect, powerError } from "../common/checks.ts";
import { showEstimate, showLength, showNumber, showPercent } from "../common/numbers.ts";
import type { Budget } from "../common/request.ts";
import { incidentNames, lightOn, SIDE_NAMES } from "../common/side.ts";
import { type Content, type Html, table, tag } from "./html.ts";
import { formatFrequency, hertzOf, isRadar } from "../../base/frequencies.ts";
import { isGrating } from "../../surface/source.ts";
import { absorbersOf } from "../common/absorbers.ts";

export function powerTable(average: Average): Html {
  const names = incidentNames(average);
  const row = (label: string, cell: (channel: number) => string) => [
    label,
    ...names.map((name) => cell(average.channels.indexOf(`${name}_to_all`))),
  ];
  const rows = sidesOf(average.ensemble.problem).flatMap((side) => {
    const { power, flat, scatter, haze, cones, backFace } = lightOn(average, side);
    const name = SIDE_NAMES[side].power;
    return [
      row(`Total ${name}`, (i) => showEstimate(power[i].total)),
      row(`Coherent ${name}`, (i) => showEstimate(power[i].coherent)),
      row(`Incoherent ${name}`, (i) => showEstimate(power[i].incoherent)),
      row(`Flat ${name}`, (i) => showNumber(flat[i], 6)),
      side === "reflected"
        ? row("Total integrated scatter", (i) => showEstimate(scatter[i]))
        : row("Haze", (i) => showEstimate(haze[i])),
      ...backFace
        ? [
          row("Transmittance past the back face", (i) => showEstimate(backFace.power[i].total)),
          row("Haze past the back face", (i) => showEstimate(backFace.haze[i])),
        ]
        : [],
      ...average.ensemble.cones.filter((cone) => cone.side === side).map((cone, c) =>
        row(
          `${cones[c][0].total ? "Power" : "Incoherent power"} ${side} within ` +
            `${cone.halfAngle}° of θ = ${cone.theta}°, φ = ${cone.phi}°`,
          (i) => showEstimate(cones[c][i].total ?? cones[c][i].incoherent),
        )
      ),
    ];
  });
  if (average.energy) rows.push(row("R + T", (i) => showEstimate(average.energy![i])));
  rows.push(...absorptanceRows(average));
  return table(["Incident light", ...names.map((name) => name.replace("_", " "))], rows);
}

/** None where nothing absorbs. Each medium has a row where there are several. */
function absorptanceRows(average: Average): string[][] {
  const [{ absorptance }, media] = [average, absorbersOf([average])];
  if (!absorptance || media.length === 0) return [];
  const { mean, flat, from } = absorptance;
  return [
    ["Absorptance", ...mean.total.map((one) => showEstimate(one))],
    ...(media.length > 1 ? media : []).map((
      { name, read },
    ) => [`Absorptance in ${name}`, ...read(mean)!.map((one) => showEstimate(one))]),
    ["Flat absorptance", ...flat.total.map((one) => showNumber(one, 6))],
    ...from === "fields" ? [["1 − R − T", ...mean.balance.map((one) => showEstimate(one))]] : [],
  ];
}

/** What the run itself shows of its errors. */
export function errorTable(average: Average): Html {
  const share = (error: number | null) =>
    isGrating(average.ensemble.surface)
      ? "none"
      : error === null || error === Infinity
      ? "unknown: too few realizations"
      : showPercent(error);
  const defect = energyDefect(average, "unpolarized_to_all");
  return table([], [
    ["Sampling error of the diffuse power", share(powerError(average))],
    ["Sampling error of the DRC, rms over directions", share(relativeError(average))],
    ["Worst solver residual", average.realizations ? showNumber(average.residual, 2) : "no solve"],
    ...defect ? [["Power that leaves, less 1", showEstimate(defect)]] : [],
  ]);
}

/** What `converge` found. Its sampling error is left out, as the run has measured its own. */
export function budgetTable(budget?: Budget): Content {
  if (!budget) {
    return tag(
      "p",
      { class: "note" },
      "The errors from the cutoff and the size were not measured against a reference. " +
        "Run “roughlight converge” with these settings, and then this run again.",
    );
  }
  const { errors, drc, sizeStderr, reciprocity, energy, notes } = budget;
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

export function parameterTable(average: Average): Html {
  const { ensemble: { problem }, solver, band, scan } = average;
  const method = [
    solver.method,
    ..."tolerance" in solver ? [`tolerance ${showNumber(solver.tolerance)}`] : [],
    ..."precision" in solver ? [`${solver.precision} precision`] : [],
    ..."backend" in solver ? [solver.backend] : [],
  ];
  const rows: Content[][] = [
    ["Wavelength", showLength(problem.wavelength)],
    ...isRadar(problem.wavelength)
      ? [["Frequency", formatFrequency(hertzOf(problem.wavelength))]]
      : [],
    ["Media", describeMedia(problem.media)],
    ["Incidence", describeIncidence(average)],
    ["Surface", describeSurface(average)],
    ["Grid", describeGrid(average)],
    ["Ensemble", describeEnsemble(average)],
    ["Seed", average.seed],
    ["Method", method.join(", ")],
  ];
  if (average.resolution) rows.push(["Resolution", describeResolution(average.resolution)]);
  if (band) {
    const [inside, outside] = [band.inside, band.outside].map(showLength);
    const name = average.ensemble.surface.buried ? "rms height of the top" : "rms height";
    rows.push([name, `${inside} within the grid's band, ${outside} beyond it`]);
  }
  if (scan) {
    rows.push(
      ["Scan", `rms ${showLength(scan.rms)} as read`],
      ...scan.steps.map(({ step, detail, removed, rms }) => [
        `Scan: ${step}`,
        `${detail} (removed ${showLength(removed)}, left ${showLength(rms)})`,
      ]),
    );
  }
  return table([], rows);
}

/** Nothing, if there are no items. */
export function wrongBox(items: Content[]): Content {
  if (items.length === 0) return [];
  const list = tag("ul", {}, items.map((item) => tag("li", {}, item)));
  return tag("div", { class: "wrong" }, tag("strong", {}, KNOWN_WRONG), list);
}

export function warningList(warnings: string[]): Content {
  if (warnings.length === 0) return [];
  return tag("ul", { class: "warnings" }, warnings.map((warning) => tag("li", {}, warning)));
}
