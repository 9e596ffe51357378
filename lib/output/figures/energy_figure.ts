/** The reflected power against δ/a, beside the flat surface's. */
import { significant } from "../../base/rounding.ts";
import { formatCsv } from "../../formats/csv.ts";
import { InputError } from "../../base/input_error.ts";
import type { Average } from "../../statistics/ensemble.ts";
import { paddedRange } from "../draw/axes.ts";
import {
  describeGrid,
  describeIncidence,
  describeMedia,
  describePoints,
  describeSeries,
} from "./caption.ts";
import { COLOURS, type Curve, curveExtent, drawLegend, drawLineChart } from "../draw/line_chart.ts";
import type { Judged } from "../common/checks.ts";
import { showLength, showNumber } from "../common/numbers.ts";
import type { Figure } from "../draw/figure.ts";
import { WIDTH } from "../draw/svg.ts";
import { seriesNotice } from "./wrong_notice.ts";

const INCIDENT = ["p", "s"];

/** δ/a, with the shorter correlation length. Undefined for a spectrum that has none. */
export function steepness({ ensemble: { surface } }: Average): number | undefined {
  if (surface.kind !== "spectrum" || !("correlation" in surface.spectrum)) return undefined;
  return significant(surface.spectrum.rms / Math.min(...surface.spectrum.correlation), 9);
}

export function energyFigure(averages: Judged[], title = "Reflected power"): Figure {
  const curves = families(averages).flatMap(([label, family], f) =>
    INCIDENT.flatMap((incident, i): Curve[] => {
      const colour = COLOURS[(2 * f + i) % COLOURS.length];
      const x = family.map((average) => steepness(average)!);
      const rows = family.map((average) => reflected(average, incident));
      return [{
        label: `${label}, ${incident}`,
        colour,
        x,
        y: rows.map(([value]) => value),
        stderr: rows.map(([, stderr]) => stderr),
        markers: true,
        crossed: family.map(({ wrong }) => wrong.length > 0),
      }, { colour, dash: "dashed", x: [0, Math.max(...x)], y: [rows[0][2], rows[0][2]] }];
    })
  );
  const legend = drawLegend({ x: 20, y: 32, width: WIDTH - 40 }, [
    ...curves,
    { label: "flat (Fresnel)", colour: "#555", dash: "dashed" },
  ]);
  const box = { x: 76, y: 32 + legend.height, width: WIDTH - 100, height: 330 };
  const chart = drawLineChart(box, {
    x: {
      label: "rms height over correlation length, δ/a",
      range: paddedRange([0, ...curves.flatMap(({ x }) => Array.from(x))]),
    },
    y: { label: "Reflected over incident power", range: paddedRange(curveExtent(curves)) },
    curves,
  });
  const lengths = ({ ensemble: { surface, problem } }: Average) =>
    `λ = ${showLength(problem.wavelength)}` +
    (surface.kind === "spectrum" && "correlation" in surface.spectrum
      ? `, a = ${showNumber(Math.min(...surface.spectrum.correlation) / problem.wavelength)}λ`
      : "");
  const caption = describeSeries(averages, [lengths, describeIncidence, describeGrid]);
  const label = (average: Average) =>
    `${describeMedia(average.ensemble.problem.media)}, δ/a = ${showNumber(steepness(average)!)}`;
  const notice = seriesNotice(averages, (n) => label(averages[n]));
  return {
    title,
    height: box.y + box.height + 44,
    content: [legend.svg, chart],
    caption: [caption],
    notice,
  };
}

export function energyTable(averages: Judged[]): string {
  const columns = ["reflectance_?", "reflectance_?_stderr", "flat_?"];
  return formatCsv(
    [
      ...["curve", "epsilon_re", "epsilon_im", "rms_over_correlation", "realizations"],
      ...INCIDENT.flatMap((incident) => columns.map((name) => name.replace("?", incident))),
      "known_wrong",
    ],
    families(averages).flatMap(([, family], f) =>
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

/** The averages that share a flat surface's problem, in order of δ/a, each under its name. */
function families(averages: Judged[]): [string, Judged[]][] {
  if (averages.some((average) => steepness(average) === undefined)) {
    throw new InputError("cannot plot against δ/a: the spectrum has no correlation length");
  }
  const wavelength = ({ ensemble }: Average) => `λ = ${showLength(ensemble.problem.wavelength)}`;
  const grouped = (grid: (average: Average) => string): [string, Judged[]][] => {
    const varying = [describeIncidence, wavelength, grid]
      .filter((describe) => new Set(averages.map(describe)).size > 1);
    const name = (average: Average) =>
      [describeMedia(average.ensemble.problem.media), ...varying.map((part) => part(average))]
        .join(", ");
    return [...Map.groupBy(averages, name)]
      .map(([label, family]) => [label, family.toSorted((a, b) => steepness(a)! - steepness(b)!)]);
  };
  // Under `auto` the method and the cutoff change along a curve. So they set curves apart only
  // where one would otherwise have two points at the same δ/a.
  const whole = grouped((one) => describePoints(one) + (one.realizations ? "" : ", first order"));
  const overlaps = whole.some(([, family]) => new Set(family.map(steepness)).size < family.length);
  return overlaps ? grouped(describeGrid) : whole;
}
