/** sweep.csv, and the plot against the swept value. */
import { interpolateViridis } from "d3-scale-chromatic";
import { significant } from "../../base/rounding.ts";
import { type Cell, formatCsv } from "../../formats/csv.ts";
import type { Side } from "../../optics/geometry/problem.ts";
import type { Average, Estimate } from "../../statistics/ensemble.ts";
import { type Axis, fitRange, paddedRange } from "../draw/axes.ts";
import { describeGrid, describeIncidence, describeLight, describeMedia } from "./caption.ts";
import { describeSeries, describeSurface } from "./caption.ts";
import { drawCharts, onOneScale, type Panel } from "../draw/layout.ts";
import { COLOURS, type Curve, curveExtent } from "../draw/line_chart.ts";
import { markersFor, NEUTRAL, PATTERNS } from "./curve_styles.ts";
import type { Judged } from "../common/checks.ts";
import { figureUnit, showLength, showNumber } from "../common/numbers.ts";
import type { SweepAxis, SweepPoint, SweepRequest } from "../common/request.ts";
import { SIDE_NAMES } from "../common/side.ts";
import type { Figure } from "../draw/figure.ts";
import { seriesNotice } from "./wrong_notice.ts";
import { formatFrequency, hertzUnit } from "../../base/frequencies.ts";
import { inDecibels, RADAR_CHANNELS, sigmaNought } from "../common/sigma0.ts";
import { isGrating } from "../../surface/source.ts";
import { absorbersOf, ALL_MEDIA } from "../common/absorbers.ts";

/** More families of curves than this are named at even steps, and the rest lie between in colour. */
export const MOST_NAMED = 12;

/** Other keys that are zipped with one of these mostly follow from it. */
const SPECTRAL = ["wavelength", "frequency"];

/** What a figure calls the usual swept keys, and their symbols. Others go by their own names. */
const KEY_NAMES = new Map<string, [name: string, symbol: string]>([
  ["incidence.theta", ["angle of incidence", "θ₀"]],
  ["incidence.phi", ["azimuth of incidence", "φ₀"]],
  ["wavelength", ["wavelength", "λ"]],
  ["frequency", ["frequency", "f"]],
  ["epsilon", ["permittivity", "ε"]],
  ["surface.rms", ["rms height", "δ"]],
  ["surface.correlation", ["correlation length", "a"]],
  ["surface.size", ["surface size", "L"]],
  ["film.thickness", ["film thickness", "d"]],
]);

const INCIDENT = ["p", "s"];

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

/**
 * How a sweep is plotted: against the axis with the most values, or the `preferred` one if that
 * varies. Other axes make families, each with its label and its points in order along x.
 */
export function sweepLayout(
  { axes, points }: SweepRequest,
  averages: Average[],
  preferred?: string,
): { key: string; x: Axis; positions: number[]; families: [string, number[]][] } {
  const column = (axis: number) => points.map(({ values }) => values[axis]);
  const numeric = (axis: number) => column(axis).every((value) => typeof value === "number");
  const variety = (...some: number[]) =>
    new Set(points.map(({ values }) => JSON.stringify(some.map((axis) => values[axis])))).size;
  const rank = (axis: number) =>
    axes[axis].key === preferred && variety(axis) > 1
      ? points.length + 1
      : variety(axis) + (numeric(axis) ? 0.5 : 0) + (SPECTRAL.includes(axes[axis].key) ? 0.25 : 0);
  const indices = axes.map((_, axis) => axis);
  const [main] = indices.toSorted((a, b) => rank(b) - rank(a));
  // An axis that is zipped with the main one makes no families.
  const others = indices.filter((axis) => variety(main, axis) > variety(main));
  // Snapping moves the angles from those that were asked for.
  const angle = (["theta", "phi"] as const).find((name) => axes[main].key === `incidence.${name}`);
  const used = angle && averages.map(({ ensemble }, n) => {
    const found = ensemble.problem.incidence[angle];
    return found + 360 * Math.round((Number(points[n].values[main]) - found) / 360);
  });
  const { axis: x, positions } = sweptAxis(axes[main], used ?? column(main));
  const symbols = others.map((i) => ({
    ...axes[i],
    key: KEY_NAMES.get(axes[i].key)?.[1] ?? axes[i].key,
  }));
  const families = [...Map.groupBy(
    points.map((_, n) => n).sort((a, b) => positions[a] - positions[b]),
    (n) => pointLabel(symbols, others.map((i) => points[n].values[i])),
  )];
  const { key } = axes[main];
  return { key: KEY_NAMES.get(key)?.[0] ?? key, x, positions, families };
}

/** What all of a sweep's points share. */
export function sweepCaption(averages: Average[]): string {
  return describeSeries(averages, [
    describeLight,
    ({ ensemble }) => describeMedia(ensemble.problem.media),
    describeIncidence,
    describeSurface,
    describeGrid,
  ]);
}

export function familyStyles(families: [string, number[]][]): { label: string; colour: string }[] {
  return families.map(([label], f) => ({
    label: f % Math.ceil(families.length / MOST_NAMED) === 0 ? label : "",
    colour: families.length > COLOURS.length
      ? interpolateViridis(0.9 * f / (families.length - 1))
      : COLOURS[f],
  }));
}

/** Total and incoherent power along a sweep. */
export function sweepFigure(request: SweepRequest, averages: Judged[], width: number): Figure {
  const { axes, points } = request;
  const { key, x, positions, families } = sweepLayout(request, averages);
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
            const estimates = members.map((n) =>
              power(side, part)(averages[n], averages[n].channels.indexOf(`${incident}_to_all`))
            );
            return {
              ...incidentStyle(i, styles[f].colour),
              x: members.map((n) => positions[n]),
              y: estimates.map((estimate) => estimate?.value ?? NaN),
              stderr: estimates.map((estimate) => estimate?.stderr ?? NaN),
              crossed: members.map((n) => averages[n].wrong.length > 0),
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
      [sweepCaption(averages), ...new Set(columns.map(({ note }) => note))].filter(Boolean).join(
        " ",
      ),
    ],
    notice: seriesNotice(averages, (n) => pointLabel(axes, points[n].values)),
  };
}

/** Values that are text are as in folders, which may have a radar's lengths in nm and rad/µm. */
function readable(text: string): string {
  return text.replace(/(?<=^|_)(\d{5,}(\.\d+)?)nm(?=_|$)/g, (_, nm) => showLength(nm / 1e9))
    .replace(
      /(?<=^|_)(0\.00\d+|[\d.]+e-\d+)rad_um(?=_|$)/g,
      (_, q) => `${showNumber(q * 1e6)} rad/m`,
    );
}

/** A point as people read it: "surface.rms = 11.45 nm, epsilon = −7.5". */
export function pointLabel(axes: SweepAxis[], values: SweepPoint["values"]): string {
  return axes.map(({ key, unit }, i) => {
    const value = values[i];
    if (typeof value === "string") return `${key} = ${readable(value)}`;
    if (unit === "Hz") return `${key} = ${formatFrequency(value, 6)}`;
    return `${key} = ${
      unit === "m" ? showLength(value) : `${showNumber(value, 6)} ${unit}`.trim()
    }`;
  }).join(", ");
}

/** Numbers go on a linear axis, or a logarithmic one if they span decades. Text goes in a row. */
function sweptAxis(
  { key, unit }: SweepAxis,
  values: SweepPoint["values"],
): { axis: Axis; positions: number[] } {
  const words =
    KEY_NAMES.get(key)?.join(" ").replace(/^(?!rms)./, (first) => first.toUpperCase()) ?? key;
  if (values.every((value) => typeof value === "number")) {
    const sorted = values.toSorted((a, b) => a - b);
    const [name, size] = unit === "m"
      ? figureUnit(sorted.at(-1)!)
      : unit === "Hz"
      ? hertzUnit(sorted.at(-1)!)
      : [unit, 1];
    const positions = values.map((value) => value / size);
    const log = sorted[0] > 0 && sorted.at(-1)! < 1e5 * sorted[0] &&
      sorted.at(-1)! > 5 * sorted[sorted.length >> 1];
    const label = name ? `${words} (${name})` : words;
    return {
      axis: { label, range: log ? fitRange(positions, log) : paddedRange(positions), log },
      positions,
    };
  }
  const names = [...new Set(values)];
  const ticks = names.map((name, at) => ({ at, label: readable(String(name)) }))
    .filter(({ at }) => at % Math.ceil(names.length / 4) === 0);
  return {
    axis: { label: words, range: [-0.5, names.length - 0.5], ticks },
    positions: values.map((value) => names.indexOf(value)),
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
