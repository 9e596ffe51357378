/** One average's tables in the report: powers, parameters and warnings. */
import { sidesOf } from "../../optics/geometry/problem.ts";
import type { Average } from "../../statistics/ensemble.ts";
import { describeResolution } from "../common/resolution.ts";
import { describeEnsemble, describeGrid, describeIncidence } from "../figures/caption.ts";
import { describeMedia, describeSurface } from "../figures/caption.ts";
import { KNOWN_WRONG } from "../figures/wrong_notice.ts";
import { showEstimate, showLength, showNumber } from "../common/numbers.ts";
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
  return table(
    ["Incident light", ...names.map((name) => name.replace("_", " "))],
    rows.filter(([, ...cells]) => cells.some((cell) => cell !== showEstimate(null))),
  );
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
    ...average.realizations > 0 && !isGrating(average.ensemble.surface)
      ? [["Seed", average.seed]]
      : [],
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
