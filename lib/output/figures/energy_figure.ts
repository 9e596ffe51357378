/** The reflected power against δ/a, beside the flat surface's. */
import { InputError } from "../../base/input_error.ts";
import { significant } from "../../base/rounding.ts";
import { formatCsv } from "../../formats/csv.ts";
import { MOST_ENERGY_DEFECT } from "../../methods/common/known_wrong.ts";
import type { Average } from "../../statistics/ensemble.ts";
import type { Judged } from "../common/checks.ts";
import {
  showLength,
  showLengthTo,
  showNumber,
  showPercent,
  tellingDigits,
} from "../common/numbers.ts";
import type { FigureRequest } from "../common/request.ts";
import { steepness } from "../common/steepness.ts";
import { type Axis, fraction, paddedRange } from "../draw/axes.ts";
import type { Figure } from "../draw/figure.ts";
import { drawCharts, type Panel } from "../draw/layout.ts";
import { type Curve, curveExtent, type LineStyle } from "../draw/line_chart.ts";
import { ALARM, type Box, element, text, WIDTH } from "../draw/svg.ts";
import { describeGrid, describeIncidence, describePoints, describeSeries } from "./caption.ts";
import { NEUTRAL, nthStyle } from "./curve_styles.ts";
import { mediaOf, varies } from "./series.ts";
import { seriesNotice } from "./wrong_notice.ts";
import { INCIDENT } from "../common/side.ts";

type Family = [name: string, averages: Judged[]];

const FLAT: LineStyle = { label: "flat (Fresnel)", colour: NEUTRAL, thickness: 0.7 };
/** Reflectance above 1 is shaded once a point is this far above it, which rounding is not. */
const VISIBLY_ABOVE = 1e-4;

/** First-order theory gives no total. */
const isSolved = ({ realizations }: Average): boolean => realizations > 0;

/** Those that set the axis and the caption. */
const drawnOf = (averages: Judged[]): Judged[] =>
  averages.some(isSolved) ? averages.filter(isSolved) : averages;

export function energyFigure(averages: Judged[], request: FigureRequest, width: number): Figure {
  const all = families(averages, request.curves);
  const slopes = paddedRange([0, ...drawnOf(averages).map((average) => steepness(average)!)]);
  const panels = INCIDENT.map((incident) => curvesOf(all, incident, slopes));
  const x = { label: "rms height over correlation length, δ/a", range: slopes };
  const y = {
    label: "Reflected over incident power",
    range: paddedRange(curveExtent(panels.flat())),
  };
  const isUnphysical = panels.flat()
    .some((curve) => Array.from(curve.y).some((value) => value > 1 + VISIBLY_ABOVE));
  const wrong = averages.filter(({ wrong }) => wrong.length > 0);
  // Such points are what the figure is drawn to show, and its shading says why they are wrong.
  const isExplained = wrong.length > 0 && wrong.every(onlyGainsEnergy);
  const words = isExplained
    ? ["above 1: unphysical", "× known to be wrong"]
    : ["above 1: unphysical"];
  const charts = panels.map((curves, i): Panel => ({
    name: `${INCIDENT[i]} light`,
    ...{ x, y, curves },
    backdrop: isUnphysical ? (box) => shadeAboveOne(box, y, words) : undefined,
  }));
  const label = (average: Judged) =>
    `${all.find(([, family]) => family.includes(average))![0]}, ` +
    `δ/a = ${showNumber(steepness(average)!)}`;
  const notice = seriesNotice(averages, (n) => label(averages[n]));
  const reason = ` ${notice[0]}. They reflect more light than they receive.`;
  return {
    title: request.title ?? "Reflected power",
    ...drawCharts(
      width,
      [...panels[0], FLAT],
      width < WIDTH ? charts.map((one) => [one]) : [charts],
    ),
    caption: [captionOf(averages) + (isExplained ? reason : "")],
    notice: isExplained ? [] : notice,
  };
}

function onlyGainsEnergy(average: Judged): boolean {
  return average.wrong.length === 1 &&
    INCIDENT.some((incident) => reflected(average, incident)[0] > 1 + MOST_ENERGY_DEFECT);
}

/** The flat surfaces' lines, and over them a curve for each family. */
function curvesOf(all: Family[], incident: string, [from, to]: Axis["range"]): Curve[] {
  const flats = new Set(all.map(([, [first]]) => significant(reflected(first, incident)[2], 9)));
  return [
    ...Array.from(flats, (flat) => ({ ...FLAT, label: undefined, x: [from, to], y: [flat, flat] })),
    ...all.filter(([, family]) => family.some(isSolved)).map(([label, family], f): Curve => {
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

/** The words go in the top left corner, which the curves leave free, even if it is not shaded. */
function shadeAboveOne(box: Box, y: Axis, words: string[]): string {
  const height = box.height * (1 - Math.max(0, fraction(y, 1)));
  const style = { size: 11, colour: ALARM };
  return element("rect", { ...box, height, fill: "#fbe9e9" }) +
    words.map((line, n) => text(box.x + 6, box.y + 14 * (n + 1), line, style)).join("");
}

function captionOf(averages: Judged[]): string {
  const drawn = drawnOf(averages);
  const wavelength = ({ ensemble }: Average) => `λ = ${showLength(ensemble.problem.wavelength)}`;
  const both = (average: Average) => {
    const { surface, problem } = average.ensemble;
    return wavelength(average) +
      (surface.kind === "spectrum" && "correlation" in surface.spectrum
        ? `, a = ${showNumber(Math.min(...surface.spectrum.correlation) / problem.wavelength)}λ`
        : "");
  };
  const lengths = varies(drawn, both) ? wavelength : both;
  const grid = varies(drawn, describeGrid) ? describePoints : describeGrid;
  const errors = averages.flatMap(({ resolution }) => resolution?.error ?? []);
  return describeSeries(drawn, [lengths, describeIncidence, grid]) +
    (errors.length > 0
      ? ` Rigorous points have an estimated error of up to ${showPercent(Math.max(...errors))} ` +
        "of their diffuse light, which their conserving energy does not test."
      : "") +
    (!averages.every(isSolved)
      ? " First-order theory gives no total reflectance, so its points are left out."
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
  const digits = tellingDigits(averages.map(({ ensemble }) => ensemble.problem.wavelength));
  const wavelength = ({ ensemble }: Average) =>
    `λ = ${showLengthTo(ensemble.problem.wavelength, digits)}`;
  const parts = [
    mediaOf,
    ...[describeIncidence, wavelength].filter((one) => varies(averages, one)),
  ];
  const name = (average: Average, n: number) =>
    [...parts.map((describe) => describe(average)), given[n]].filter(Boolean).join(", ");
  return [...Map.groupBy(averages, name)]
    .map(([label, family]) => [label, family.toSorted((a, b) => steepness(a)! - steepness(b)!)]);
}
