/** Scales, ticks and the frame around a plot. */
import { scaleLinear } from "d3-scale";
import * as math from "../../numerics/math.ts";
import { powerOfTen, showNumber } from "../common/numbers.ts";
import { type Box, element, FONT_SIZE, INK, polyline, stroke, text, textWidth } from "./svg.ts";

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
/** The fewest, so that two of 1, 2 and 5 times a power of ten lie in it. */
const FEWEST_DECADES = 0.7;
/** The share of a logarithmic range that is added at each end. */
const LOG_MARGIN = 0.03;
/** The pixels that a decade needs for ticks at 2 to 9, and at 2 and 5. */
const MINOR_ROOM = { all: 24, some: 10 };
/** The pixels between numbers along each axis, and the lengths of ticks. */
const [SPACING, TICK] = [{ x: 70, y: 48 }, { major: 4.5, minor: 2.5 }];

/** Where a value lies along the axis: 0 at its start and 1 at its end. */
export function fraction({ range: [low, high], log }: Omit<Axis, "label">, value: number): number {
  if (!log) return (value - low) / (high - low);
  return value > 0 ? math.log(value / low) / math.log(high / low) : -Infinity;
}

/**
 * A range that holds the finite values. A linear one is round. A logarithmic one is close around
 * those that are within `decades` of the largest, and so has no empty decade at either end.
 */
export function fitRange(
  values: Iterable<number>,
  log = false,
  decades = DECADES,
): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  const kept = Array.from(values).filter((value) => Number.isFinite(value) && (!log || value > 0));
  for (const value of kept) {
    low = Math.min(low, value);
    high = Math.max(high, value);
  }
  if (low > high) return log ? [0.1, 1] : [0, 1];
  if (log) {
    const floor = high / math.pow(10, decades);
    const least = kept.reduce((least, one) => one >= floor && one < least ? one : least, high);
    const span = math.log10(high / least);
    const margin = math.pow(10, Math.max(LOG_MARGIN * span, (FEWEST_DECADES - span) / 2));
    return [least / margin, high * margin];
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
    const whole = multiples(axis, [1]);
    if (whole.length < 2) return { ticks: multiples(axis, [1, 2, 5]), factor: "" };
    const step = Math.ceil(whole.length / (1.5 * count + 1));
    return { ticks: whole.filter(({ power }) => power % step === 0), factor: "" };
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

/** A logarithmic axis's ticks without numbers: as many as its length in pixels has room for. */
export function minorTicks(axis: Omit<Axis, "label">, length: number): number[] {
  if (!axis.log) return [];
  const decade = length / math.log10(axis.range[1] / axis.range[0]);
  const digits = decade >= MINOR_ROOM.all
    ? [1, 2, 3, 4, 5, 6, 7, 8, 9]
    : decade >= MINOR_ROOM.some
    ? [1, 2, 5]
    : [1];
  return multiples(axis, digits).map(({ at }) => at);
}

/** The digits times each power of ten, within the range. */
function multiples({ range }: Omit<Axis, "label">, digits: number[]): (Tick & { power: number })[] {
  const [first, last] = range.map((end) => Math.floor(math.log10(end) + 1e-9));
  return Array.from({ length: last - first + 1 }, (_, i) => first + i).flatMap((power) =>
    digits.map((digit) => ({
      at: digit * math.pow(10, power),
      label: (digit > 1 ? `${digit}×` : "") + powerOfTen(power),
      power,
    }))
  ).filter(({ at }) => at >= range[0] * (1 - 1e-9) && at <= range[1] * (1 + 1e-9));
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
  const across = axisTicks(x, Math.max(3, box.width / SPACING.x));
  const up = axisTicks(y, Math.max(3, box.height / SPACING.y));
  const left = (at: number) => box.x + box.width * fraction(x, at);
  const top = (at: number) => bottom - box.height * fraction(y, at);
  const marks = (xs: number[], ys: number[], length: number) =>
    [
      ...xs.map((at) => polyline([[left(at), bottom], [left(at), bottom + length]])),
      ...ys.map((at) => polyline([[box.x, top(at)], [box.x - length, top(at)]])),
    ].join("");
  const minor = marks(minorTicks(x, box.width), minorTicks(y, box.height), TICK.minor);
  const [xs, ys] = [across, up].map(({ ticks }) => ticks.map(({ at }) => at));
  const parts = [
    element("rect", { ...box, fill: "none", stroke: INK }),
    stroke(marks(xs, ys, TICK.major)),
    minor && stroke(minor, INK, { "stroke-width": 0.7 }),
  ];
  const [below, beside] = [withFactor(x.label, across.factor), withFactor(y.label, up.factor)];
  const fitted = (label: string, length: number) =>
    Math.max(9, Math.min(FONT_SIZE, (length + 24) / textWidth(label, 1)));
  if (x.label) {
    parts.push(
      ...across.ticks.map(({ at, label }) =>
        text(left(at), bottom + 17, label, { anchor: "middle", size: 11 })
      ),
      text(box.x + box.width / 2, bottom + 34, below, {
        anchor: "middle",
        size: fitted(below, box.width),
      }),
    );
  }
  if (y.label) {
    const widest = Math.max(0, ...up.ticks.map(({ label }) => textWidth(label, 11)));
    parts.push(
      ...up.ticks.map(({ at, label }) =>
        text(box.x - 7, top(at) + 4, label, { anchor: "end", size: 11 })
      ),
      text(box.x - widest - 17, box.y + box.height / 2, beside, {
        anchor: "middle",
        size: fitted(beside, box.height),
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
  const { ticks } = axisTicks(y, Math.max(3, height / SPACING.y));
  return Math.max(0, ...ticks.map(({ label }) => textWidth(label, 11))) + 28;
}
