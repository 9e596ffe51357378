/** sweep.csv, and the plot of the powers against the swept value. */
import { significant } from "../../base/rounding.ts";
import { type Cell, formatCsv } from "../../formats/csv.ts";
import type { Side } from "../../optics/geometry/problem.ts";
import type { Average, Estimate } from "../../statistics/ensemble.ts";
import { isGrating } from "../../surface/source.ts";
import { absorbersOf, ALL_MEDIA } from "../common/absorbers.ts";
import type { Judged } from "../common/checks.ts";
import type { SweepRequest } from "../common/request.ts";
import { INCIDENT, SIDE_NAMES } from "../common/side.ts";
import { inDecibels, RADAR_CHANNELS, sigmaNought } from "../common/sigma0.ts";
import { paddedRange } from "../draw/axes.ts";
import type { Figure } from "../draw/figure.ts";
import { drawCharts, onOneScale, type Panel } from "../draw/layout.ts";
import { COLOURS, type Curve, curveExtent } from "../draw/line_chart.ts";
import { markersFor, NEUTRAL, PATTERNS } from "../figures/curve_styles.ts";
import { familyCurve, familyStyles, pointLabel, sweepLayout } from "./sweep_layout.ts";
import { seriesNotice } from "../figures/wrong_notice.ts";

type Quantity = (average: Average, channel: number) => Estimate | null | undefined;

/** A row a point: the swept values, then the powers for p and s incidence, each with its error. */
export function sweepTable({ axes, points }: SweepRequest, averages: Judged[]): string {
  const quantities = sides(averages).flatMap((side): [string, Quantity][] => {
    const name = SIDE_NAMES[side].power;
    return [
      [name, power(side, "total")],
      [`coherent_${name}`, power(side, "coherent")],
      [`incoherent_${name}`, power(side, "incoherent")],
      ...side === "reflected"
        ? [["tis", (average, i) => average.reflected.scatter[i]] as [string, Quantity]]
        : [["haze", (average, i) => average.transmitted?.haze[i]] as [string, Quantity]],
    ];
  });
  if (averages.some(({ transmitted }) => transmitted?.backFace)) {
    quantities.push(
      ["back_face_transmittance", (one, i) => one.transmitted?.backFace?.power[i].total],
      ["back_face_haze", (one, i) => one.transmitted?.backFace?.haze[i]],
    );
  }
  const each = <T>(make: (incident: string) => T[]) => INCIDENT.flatMap(make);
  const sigmas = averages.map(sigmaNought);
  const radar = sigmas.some(Boolean) ? RADAR_CHANNELS : [];
  const media = absorbersOf(averages);
  const absorbers = media.length > 0 ? [ALL_MEDIA, ...media] : [];
  const header = [
    ...axes.map(({ key }) => key),
    ...["folder", "theta_used", "phi_used", "realizations_used"],
    ...quantities.flatMap(([name]) => each((i) => [`${name}_${i}`, `${name}_${i}_stderr`])),
    ...sides(averages).flatMap((side) => each((i) => [`flat_${SIDE_NAMES[side].power}_${i}`])),
    "residual",
    "known_wrong",
    ...radar.flatMap((name) => [`sigma0_${name}_db`, `sigma0_${name}_db_stderr`]),
    ...absorbers.flatMap(({ key }) =>
      each((i) => [`${key}_${i}`, `${key}_${i}_stderr`, `flat_${key}_${i}`])
    ),
  ];
  const rows = averages.map((average, n): Cell[] => {
    const { theta, phi } = average.ensemble.problem.incidence;
    const channel = (incident: string) => average.channels.indexOf(`${incident}_to_all`);
    const numbers = [
      theta,
      phi,
      average.realizations,
      ...quantities.flatMap(([, read]) =>
        each((incident) => {
          const estimate = read(average, channel(incident));
          return [estimate?.value, estimate?.stderr];
        })
      ),
      ...sides(averages).flatMap((side) => each((i) => [average[side]?.flat[channel(i)]])),
      average.residual,
    ];
    const decibels = radar.map((name) => inDecibels(sigmas[n]?.[name]))
      .flatMap((estimate) => [estimate?.value, estimate?.stderr]);
    const { absorptance } = average;
    const absorbed = absorbers.flatMap(({ read }) =>
      INCIDENT.flatMap((_, i) => {
        const mean = absorptance && read(absorptance.mean)?.[i];
        return [mean?.value, mean?.stderr, absorptance && read(absorptance.flat)?.[i]];
      })
    );
    const rounded = [...numbers, average.wrong.length > 0 ? 1 : 0, ...decibels, ...absorbed]
      .map((value) => significant(value ?? NaN, 10));
    return [...points[n].values, points[n].folder, ...rounded];
  });
  return formatCsv(header, rows);
}

/** Total and incoherent power along a sweep. */
export function sweepFigure(request: SweepRequest, averages: Judged[], width: number): Figure {
  const { axes, points } = request;
  const { key, x, positions, families, caption } = sweepLayout(request, averages);
  const diffuse = averages.every(({ ensemble }) => isGrating(ensemble.surface))
    ? "Diffracted"
    : "Incoherent";
  const styles = familyStyles(families);
  const incidentStyle = (i: number, colour: string) => ({
    colour: families.length > 1 ? colour : COLOURS[i],
    ...PATTERNS[i],
    ...markersFor(Math.max(...families.map(([, members]) => members.length))),
  });
  const legend = [
    ...styles,
    ...INCIDENT.map((name, i) => ({ label: `${name} incident`, ...incidentStyle(i, NEUTRAL) })),
  ];
  const parts = averages.some(({ realizations }) => realizations > 0)
    ? ["total", "incoherent"] as const
    : ["incoherent"] as const;
  const columns = parts.map((part) =>
    onOneScale(
      sides(averages).map((side): Panel => {
        const curves = families.flatMap(([, members], f) =>
          INCIDENT.map((incident, i): Curve => {
            const read = (n: number) =>
              power(side, part)(averages[n], averages[n].channels.indexOf(`${incident}_to_all`));
            return {
              ...incidentStyle(i, styles[f].colour),
              ...familyCurve(averages, positions, members, read),
            };
          })
        );
        const label = `${part === "total" ? "Total" : diffuse} ${SIDE_NAMES[side].power}`;
        return { x, y: { label, range: paddedRange(curveExtent(curves)) }, curves };
      }),
    )
  );
  const rows = sides(averages).map((_, row) => columns.map(({ panels }) => panels[row]));
  return {
    title: `Power against ${key}`,
    ...drawCharts(width, legend, rows),
    caption: [
      [caption, ...new Set(columns.map(({ note }) => note))].filter(Boolean).join(
        " ",
      ),
    ],
    notice: seriesNotice(averages, (n) => pointLabel(axes, points[n].values)),
  };
}

function sides(averages: Average[]): Side[] {
  return averages.some(({ transmitted }) => transmitted)
    ? ["reflected", "transmitted"]
    : ["reflected"];
}

function power(side: Side, part: "total" | "coherent" | "incoherent"): Quantity {
  return (average, channel) => average[side]?.power[channel][part];
}
