/** The reflected power against δ/a, beside the flat surface's. */
import { InputError } from "../../base/input_error.ts";
import { significant } from "../../base/rounding.ts";
import { formatCsv } from "../../formats/csv.ts";
import type { Average } from "../../statistics/ensemble.ts";
import type { Judged } from "../common/checks.ts";
import { showLength, showNumber, showPercent } from "../common/numbers.ts";
import type { FigureRequest } from "../common/request.ts";
import { type Axis, fraction, paddedRange } from "../draw/axes.ts";
import type { Figure } from "../draw/figure.ts";
import { panelLetter } from "../draw/layout.ts";
import {
  type Curve,
  curveExtent,
  drawLegend,
  drawLineChart,
  type LineStyle,
} from "../draw/line_chart.ts";
import { ALARM, type Box, element, text, TITLE, WIDTH } from "../draw/svg.ts";
import { describeGrid, describeIncidence, describePoints, describeSeries } from "./caption.ts";
import { NEUTRAL, nthStyle } from "./curve_styles.ts";
import { mediaOf, varies } from "./series.ts";
import { seriesNotice } from "./wrong_notice.ts";

type Family = [name: string, averages: Judged[]];

const INCIDENT = ["p", "s"];
const FLAT: LineStyle = { label: "flat (Fresnel)", colour: NEUTRAL, thickness: 0.7 };
/** In pixels: the room around a panel, and its height beside another and above it. */
const ROOM = { left: 62, right: 10, above: 18, below: 42 };
const HEIGHT = { beside: 270, stacked: 190 };
/** Reflectance above 1 is shaded once a point is this far above it, which rounding is not. */
const VISIBLY_ABOVE = 1e-4;

/** δ/a, with the shorter correlation length. Undefined for a spectrum that has none. */
export function steepness(
  { ensemble: { surface } }: Pick<Average, "ensemble">,
): number | undefined {
  if (surface.kind !== "spectrum" || !("correlation" in surface.spectrum)) return undefined;
  return significant(surface.spectrum.rms / Math.min(...surface.spectrum.correlation), 9);
}

export function energyFigure(averages: Judged[], request: FigureRequest, width: number): Figure {
  const all = families(averages, request.curves);
  const slopes = paddedRange([0, ...averages.map((average) => steepness(average)!)]);
  const panels = INCIDENT.map((incident) => curvesOf(all, incident, slopes));
  const x = { label: "rms height over correlation length, δ/a", range: slopes };
  const y = {
    label: "Reflected over incident power",
    range: paddedRange(curveExtent(panels.flat())),
  };
  const isUnphysical = panels.flat()
    .some((curve) => Array.from(curve.y).some((value) => value > 1 + VISIBLY_ABOVE));
  const legend = drawLegend({ x: 6, y: TITLE + 2, width: width - 12 }, [...panels[0], FLAT]);
  const [columns, height] = width < WIDTH ? [1, HEIGHT.stacked] : [2, HEIGHT.beside];
  const [top, pitch] = [TITLE + 2 + legend.height, ROOM.above + height + ROOM.below];
  const charts = panels.flatMap((curves, i) => {
    const box = {
      x: ROOM.left + i % columns * width / columns,
      y: top + ROOM.above + Math.floor(i / columns) * pitch,
      width: width / columns - ROOM.left - ROOM.right,
      height,
    };
    return [
      text(box.x, box.y - 6, `${panelLetter(i)} ${INCIDENT[i]} light`),
      isUnphysical ? shadeAboveOne(box, y) : "",
      drawLineChart(box, { x, y, curves }),
    ];
  });
  const label = (average: Judged) =>
    `${all.find(([, family]) => family.includes(average))![0]}, ` +
    `δ/a = ${showNumber(steepness(average)!)}`;
  return {
    title: request.title ?? "Reflected power",
    width,
    height: top + pitch * panels.length / columns,
    content: [legend.svg, ...charts],
    caption: [captionOf(averages)],
    notice: seriesNotice(averages, (n) => label(averages[n])),
  };
}

/** The flat surfaces' lines, and over them a curve for each family. */
function curvesOf(all: Family[], incident: string, [from, to]: Axis["range"]): Curve[] {
  const flats = new Set(all.map(([, [first]]) => significant(reflected(first, incident)[2], 9)));
  return [
    ...Array.from(flats, (flat) => ({ ...FLAT, label: undefined, x: [from, to], y: [flat, flat] })),
    ...all.map(([label, family], f): Curve => {
      const rows = family.map((average) => reflected(average, incident));
      return {
        label,
        ...nthStyle(f),
        x: family.map((average) => steepness(average)!),
        y: rows.map(([value]) => value),
        stderr: rows.map(([, stderr]) => stderr),
        markers: true,
        crossed: family.map(({ wrong }) => wrong.length > 0),
      };
    }),
  ];
}

function shadeAboveOne(box: Box, y: Axis): string {
  const height = box.height * (1 - Math.max(0, fraction(y, 1)));
  const style = { size: 11, colour: ALARM };
  return element("rect", { ...box, height, fill: "#fbe9e9" }) +
    (height >= 18 ? text(box.x + 6, box.y + 14, "unphysical", style) : "");
}

function captionOf(averages: Judged[]): string {
  const lengths = ({ ensemble: { surface, problem } }: Average) =>
    `λ = ${showLength(problem.wavelength)}` +
    (surface.kind === "spectrum" && "correlation" in surface.spectrum
      ? `, a = ${showNumber(Math.min(...surface.spectrum.correlation) / problem.wavelength)}λ`
      : "");
  const grid = varies(averages, describeGrid) ? describePoints : describeGrid;
  const errors = averages.flatMap(({ resolution }) => resolution?.error ?? []);
  return describeSeries(averages, [lengths, describeIncidence, grid]) +
    (errors.length > 0
      ? ` Rigorous points have an estimated error of up to ${showPercent(Math.max(...errors))} ` +
        "of their diffuse light. That method conserves energy on any mesh."
      : "");
}

export function energyTable(averages: Judged[], { curves }: FigureRequest): string {
  const columns = ["reflectance_?", "reflectance_?_stderr", "flat_?"];
  return formatCsv(
    [
      ...["curve", "epsilon_re", "epsilon_im", "rms_over_correlation", "realizations"],
      ...INCIDENT.flatMap((incident) => columns.map((name) => name.replace("?", incident))),
      "known_wrong",
    ],
    families(averages, curves).flatMap(([, family], f) =>
      family.map((average) => [
        f + 1,
        ...average.ensemble.problem.media.substrate,
        steepness(average),
        average.realizations,
        ...INCIDENT.flatMap((incident) => reflected(average, incident))
          .map((value) => significant(value, 9)),
        average.wrong.length > 0 ? 1 : 0,
      ])
    ),
  );
}

/** The reflectance, its standard error, and the flat surface's. NaN where unknown. */
function reflected({ reflected, channels }: Average, incident: string): number[] {
  const channel = channels.indexOf(`${incident}_to_all`);
  const { total } = reflected.power[channel];
  return [total?.value ?? NaN, total?.stderr ?? NaN, reflected.flat[channel]];
}

/**
 * The averages that share a flat surface's problem and what the user set for them, which `given`
 * names. Each family is in order of δ/a.
 */
function families(averages: Judged[], given: string[] = []): Family[] {
  if (averages.some((average) => steepness(average) === undefined)) {
    throw new InputError("cannot plot against δ/a: the spectrum has no correlation length");
  }
  const wavelength = ({ ensemble }: Average) => `λ = ${showLength(ensemble.problem.wavelength)}`;
  const parts = [
    mediaOf,
    ...[describeIncidence, wavelength].filter((one) => varies(averages, one)),
  ];
  const name = (average: Average, n: number) =>
    [...parts.map((describe) => describe(average)), given[n]].filter(Boolean).join(", ");
  return [...Map.groupBy(averages, name)]
    .map(([label, family]) => [label, family.toSorted((a, b) => steepness(a)! - steepness(b)!)]);
}
