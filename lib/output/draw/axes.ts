/** Scales, ticks and the frame around a plot. */
import { scaleLinear } from "d3-scale";
import * as math from "../../numerics/math.ts";
import { powerOfTen, showNumber } from "../common/numbers.ts";
import { type Box, element, INK, polyline, stroke, text, textWidth } from "./svg.ts";

export interface Tick {
  at: number;
  label: string;
}

export interface Axis {
  label: string;
  range: readonly [number, number];
  log?: boolean;
  /** Round values, unless given. */
  ticks?: Tick[];
}

/** The most decades that a fitted logarithmic range spans. */
const DECADES = 6;
/** As many for a BRDF from the beam to the horizon. */
export const WIDE_DECADES = 10;

/** Where a value lies along the axis: 0 at its start and 1 at its end. */
export function fraction({ range: [low, high], log }: Omit<Axis, "label">, value: number): number {
  if (!log) return (value - low) / (high - low);
  return value > 0 ? math.log(value / low) / math.log(high / low) : -Infinity;
}

/** A round range that holds the finite values. A logarithmic one ignores those that are not positive. */
export function fitRange(
  values: Iterable<number>,
  log = false,
  decades = DECADES,
): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (!Number.isFinite(value) || (log && value <= 0)) continue;
    low = Math.min(low, value);
    high = Math.max(high, value);
  }
  if (low > high) return log ? [0.1, 1] : [0, 1];
  if (log) {
    const top = Math.ceil(math.log10(high));
    return [
      math.pow(10, Math.min(top - 1, Math.max(top - decades, Math.floor(math.log10(low))))),
      math.pow(10, top),
    ];
  }
  if (high - low <= 1e-9 * Math.abs(high)) {
    return high === 0 ? [0, 1] : fitRange([0.99 * high, 1.01 * high]);
  }
  return scaleLinear().domain([low, high]).nice(8).domain();
}

/** A linear range a little wider than the values, so that the frame hides no error bar at its ends. */
export function paddedRange(values: number[]): [number, number] {
  const finite = values.filter(Number.isFinite).sort((a, b) => a - b);
  const [low, high] = [finite[0], finite.at(-1)!];
  return high - low > 1e-9 * Math.abs(high)
    ? [low - (high - low) / 30, high + (high - low) / 30]
    : fitRange(values);
}

/** About `count` ticks. `factor` is the power of ten that their labels leave out, or "". */
export function axisTicks(
  axis: Omit<Axis, "label">,
  count: number,
): { ticks: Tick[]; factor: string } {
  if (axis.ticks) return { ticks: axis.ticks, factor: "" };
  if (axis.log) {
    const [low, high] = axis.range.map(math.log10);
    const step = Math.ceil((high - low) / (count + 1));
    const ticks: Tick[] = [];
    for (let power = Math.floor(high + 1e-9); power >= low - 1e-9; power -= step) {
      ticks.push({ at: math.pow(10, power), label: powerOfTen(power) });
    }
    return { ticks, factor: "" };
  }
  const size = Math.floor(math.log10(Math.max(...axis.range.map(Math.abs))));
  const power = size < -1 || size > 4 ? size : 0;
  const values: number[] = scaleLinear().domain(axis.range).ticks(count);
  const step = (values[1] - values[0] || axis.range[1] - axis.range[0]) / math.pow(10, power);
  const places = Math.min(12, Math.max(0, -Math.floor(math.log10(step) + 1e-6)));
  return {
    ticks: values.map((at) => ({
      at,
      label: at === 0
        ? showNumber(0)
        : (at / math.pow(10, power)).toFixed(places).replace("-", "−"),
    })),
    factor: power ? powerOfTen(power) : "",
  };
}

/** The point of the box at which a pair of values is drawn. Far outliers are brought nearer. */
export function locate(box: Box, x: Axis, y: Axis, at: [number, number]): [number, number] {
  const near = (share: number) => Math.min(20, Math.max(-20, share));
  return [
    box.x + box.width * near(fraction(x, at[0])),
    box.y + box.height * (1 - near(fraction(y, at[1]))),
  ];
}

/**
 * The box's frame, with ticks and labels to its left and below it, where they need about 60 and 40
 * pixels. An axis with an empty label gets ticks without numbers.
 */
export function drawAxes(box: Box, x: Axis, y: Axis): string {
  const bottom = box.y + box.height;
  const across = axisTicks(x, Math.max(3, box.width / 90));
  const up = axisTicks(y, Math.max(3, box.height / 55));
  const left = (at: number) => box.x + box.width * fraction(x, at);
  const top = (at: number) => bottom - box.height * fraction(y, at);
  const marks = [
    ...across.ticks.map(({ at }) => polyline([[left(at), bottom], [left(at), bottom + 4]])),
    ...up.ticks.map(({ at }) => polyline([[box.x, top(at)], [box.x - 4, top(at)]])),
  ];
  const parts = [element("rect", { ...box, fill: "none", stroke: INK }), stroke(marks.join(""))];
  if (x.label) {
    parts.push(
      ...across.ticks.map(({ at, label }) =>
        text(left(at), bottom + 17, label, { anchor: "middle", size: 11 })
      ),
      text(box.x + box.width / 2, bottom + 34, withFactor(x.label, across.factor), {
        anchor: "middle",
      }),
    );
  }
  if (y.label) {
    const widest = Math.max(0, ...up.ticks.map(({ label }) => textWidth(label, 11)));
    parts.push(
      ...up.ticks.map(({ at, label }) =>
        text(box.x - 7, top(at) + 4, label, { anchor: "end", size: 11 })
      ),
      text(box.x - widest - 17, box.y + box.height / 2, withFactor(y.label, up.factor), {
        anchor: "middle",
        vertical: true,
      }),
    );
  }
  return parts.join("");
}

/** Puts the ticks' power of ten into the label's closing unit: "DRC (10⁻³ sr⁻¹)". */
export function withFactor(label: string, factor: string): string {
  if (!factor) return label;
  const unit = label.match(/^(.*)\(([^()]*)\)$/);
  return unit ? `${unit[1]}(${factor} ${unit[2]})` : `${label} (×${factor})`;
}

/** The pixels that an upright axis of this length needs to its left. */
export function leftMargin(y: Axis, height: number): number {
  if (!y.label) return 4;
  const { ticks } = axisTicks(y, Math.max(3, height / 55));
  return Math.max(0, ...ticks.map(({ label }) => textWidth(label, 11))) + 28;
}
