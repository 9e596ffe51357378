/** The BRDF against the distance from specular, on logarithmic axes, where a power law is straight. */
import { significant } from "../../base/rounding.ts";
import { formatCsv } from "../../formats/csv.ts";
import { toRadians } from "../../numerics/angles.ts";
import * as math from "../../numerics/math.ts";
import { incidentVector, isConical, modeSpacing } from "../../optics/geometry/lattice.ts";
import { refractiveIndex, type Side } from "../../optics/geometry/problem.ts";
import type { Average } from "../../statistics/ensemble.ts";
import { channelIndex } from "../../statistics/polarization.ts";
import { InputError } from "../../base/input_error.ts";
import type { Judged } from "../common/checks.ts";
import { clearOfHorizon, markedPoints, planeLight, type Trace } from "./plane_light.ts";
import type { FigureRequest } from "../common/request.ts";
import { densityUnit, incidentNames, SIDE_NAMES } from "../common/side.ts";
import { fitRange, WIDE_DECADES } from "../draw/axes.ts";
import { drawCharts } from "../draw/layout.ts";
import { COLOURS, type Curve, type Mark } from "../draw/line_chart.ts";
import { PATTERNS } from "./curve_styles.ts";
import type { Figure } from "../draw/figure.ts";
import { conditions } from "./caption.ts";
import { wrongNotice } from "./wrong_notice.ts";

/** The axis starts a decade before the BRDF has changed by this share, and no later than `START`. */
const [PLATEAU, START] = [0.05, 0.1];
/** A smaller distance is the specular direction's own, but for rounding. */
const ROUNDING = 1e-14;
const DIGITS = { place: 10, value: 8, stderr: 5 };

/** (q − k)/n along the plane of incidence, at each of a trace's angles. */
function offsets({ ensemble: { problem } }: Average, side: Side, { theta }: Trace): number[] {
  if (isConical(problem)) {
    throw new InputError(
      "cannot plot against the distance from specular: a profile that is lit from off its axis scatters out of the plane of incidence",
    );
  }
  const beam = math.hypot(...incidentVector(problem)) / refractiveIndex(problem.media, side);
  return theta.map((angle) => math.sin(toRadians(angle)) - beam).map((x) =>
    Math.abs(x) < ROUNDING ? 0 : x
  );
}

export function nearSpecularFigure(
  average: Judged,
  request: FigureRequest,
  width: number,
): Figure {
  const { side = "reflected" } = request;
  const name = SIDE_NAMES[side].distribution.toUpperCase();
  const light = planeLight(average, side, "distribution");
  const [{ line, points, notes }, marked] = [light, markedPoints(average, light)];
  const branches = (trace: Trace): Curve[] => {
    const all = offsets(average, side, trace);
    return (["p", "s"] as const).flatMap((incident, i) =>
      [1, -1].map((sign): Curve => {
        const on = all.map((_, at) => at).filter((at) => sign * all[at] > 0);
        const pick = (rows: Float64Array[]) =>
          on.map((at) => rows[channelIndex(incident, "all")][at]);
        return {
          label: `${incident}, ${sign > 0 ? "forward" : "backward"}`,
          colour: COLOURS[sign > 0 ? i : 2 + i],
          ...PATTERNS[sign > 0 ? i : 2 + i],
          x: on.map((at) => Math.abs(all[at])),
          y: pick(trace.value),
          stderr: pick(trace.stderr),
        };
      })
    );
  };
  const curves = branches(line);
  const dots = (marked ? branches(marked) : []).map((one): Curve => ({
    ...one,
    // Joined points have their errors as a band.
    stderr: points ? one.stderr : [],
    markers: "only",
    small: true,
  }));
  const { problem } = average.ensemble;
  const step = Math.max(...modeSpacing(problem)) / refractiveIndex(problem.media, side);
  const rows = (["p", "s"] as const).map((incident) => line.value[channelIndex(incident, "all")]);
  const values = rows.flatMap((row) =>
    Array.from(row).filter((_, i) => clearOfHorizon(problem, side, line.theta[i]))
  );
  const up = fitRange([...values, ...dots.flatMap(({ y }) => Array.from(y))], true, WIDE_DECADES);
  const start = axisStart(average, side, line);
  // The axis ends where the last curve leaves the chart.
  const farthest = curves.flatMap(({ x, y }) => Array.from(x).filter((_, i) => y[i] >= up[0]))
    .reduce((most, x) => Math.max(most, x), 10 * start);
  const range = [start, 1.15 * farthest] as const;
  const marks: Mark[] = points && average.realizations > 0 && step > range[0] && step < range[1]
    ? [{ at: step, label: "lattice step", side: "left" }]
    : [];
  const styles = curves.map((one) => ({ ...one, markers: dots.length > 0, small: true }));
  const drawing = drawCharts(width, styles, [[{
    x: { label: "Distance from specular, |Δ sin θ|", range, log: true },
    y: { label: `Incoherent ${name} (${densityUnit(average)})`, range: up, log: true },
    curves: [...curves, ...dots],
    marks,
  }]]);
  return {
    title: request.title ?? `Incoherent ${name} against the distance from specular`,
    ...drawing,
    caption: [[conditions(average), "In the plane of incidence.", ...notes].join(" ")],
    notice: wrongNotice(average),
  };
}

function axisStart(average: Average, side: Side, line: Trace): number {
  const values = line.value[channelIndex("unpolarized", "all")];
  const outward = offsets(average, side, line).map((x, i) => ({ x: Math.abs(x), y: values[i] }))
    .filter(({ x }) => x > 0).sort((a, b) => a.x - b.x);
  const knee = outward.find(({ y }) => Math.abs(y - outward[0].y) > PLATEAU * outward[0].y)?.x ??
    START;
  const start = Math.min(Math.max(Math.min(knee, START) / 10, outward[0]?.x ?? 0), START);
  return math.pow(10, Math.floor(math.log10(start)));
}

/** The curves' points. `distance` is (q − k)/n, and so is negative backward. */
export function nearSpecularTable(average: Average, side: Side): string {
  const { line } = planeLight(average, side, "distribution");
  const names = incidentNames(average).map((incident) => `${incident}_to_all`);
  const rows = names.map((name) => average.channels.indexOf(name));
  return formatCsv(
    ["theta", "distance", ...names, ...names.map((name) => `${name}_stderr`)],
    offsets(average, side, line).map((distance, i) => [
      significant(line.theta[i], DIGITS.place),
      significant(distance, DIGITS.place),
      ...rows.map((row) => significant(line.value[row][i], DIGITS.value)),
      ...rows.map((row) => significant(line.stderr[row][i], DIGITS.stderr)),
    ]),
  );
}
