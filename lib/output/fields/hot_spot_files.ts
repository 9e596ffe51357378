/** The distribution of |E|² on the surface over an ensemble, as files. */
import type { Files } from "../../base/files.ts";
import { significant } from "../../base/rounding.ts";
import { formatCsv } from "../../formats/csv.ts";
import { BINS, type Distribution, type HotSpots } from "../../methods/fields/hot_spots.ts";
import * as math from "../../numerics/math.ts";
import type { Estimate } from "../../statistics/ensemble.ts";
import { estimate } from "../../statistics/estimate.ts";
import { fitRange } from "../draw/axes.ts";
import type { Drawing } from "../draw/figure.ts";
import { figureFiles } from "../draw/figure_files.ts";
import { drawCharts } from "../draw/layout.ts";
import { COLOURS, type Curve } from "../draw/line_chart.ts";
import { describeAccuracy, fieldNotice } from "./field_accuracy.ts";
import type { FieldStyle } from "./field_files.ts";
import { fieldWarnings, isFieldWrong } from "../../methods/fields/field_doubts.ts";

interface MeanDistribution extends Pick<Distribution, "interface" | "side" | "incident"> {
  /** For each bin: the share of the area in it, and in it or any higher one. */
  share: Estimate[];
  beyond: Estimate[];
  mean: Estimate;
  /** The mean of the realizations' largest values, and the largest of all with its realization. */
  peak: Estimate;
  highest: { value: number; realization: number };
}

/** The figure leaves out the values that only this share of the area lies below. */
const DIM = 1e-3;

const edgeOf = (bin: number): number => math.pow(10, BINS.first + bin / BINS.perDecade);

function meanOf(all: Distribution[]): MeanDistribution {
  const over = (read: (one: Distribution) => number): Estimate =>
    estimate(Float64Array.from(all, read));
  const bins = (read: (shares: Float64Array, bin: number) => number): Estimate[] =>
    Array.from({ length: BINS.count }, (_, bin) => over(({ shares }) => read(shares, bin)));
  const realization = all.reduce((best, { peak }, i) => peak > all[best].peak ? i : best, 0);
  return {
    interface: all[0].interface,
    side: all[0].side,
    incident: all[0].incident,
    share: bins((shares, bin) => shares[bin]),
    beyond: bins((shares, bin) => shares.subarray(bin).reduce((sum, one) => sum + one)),
    mean: over(({ mean }) => mean),
    peak: over(({ peak }) => peak),
    highest: { value: all[realization].peak, realization },
  };
}

/** A row for each bin from the first to the last that has any area. */
function table(means: MeanDistribution[]): string {
  const header = [
    "interface",
    "side",
    "incident",
    "from",
    "to",
    "share",
    "share_stderr",
    "share_beyond",
    "share_beyond_stderr",
  ];
  const rows = means.flatMap(({ share, beyond, ...one }) => {
    const isUsed = ({ value }: Estimate): boolean => value > 0;
    const [first, last] = [share.findIndex(isUsed), share.findLastIndex(isUsed)];
    return Array.from({ length: last + 1 - first }, (_, i) => {
      const bin = first + i;
      const edges = [bin === 0 ? 0 : edgeOf(bin), bin === BINS.count - 1 ? NaN : edgeOf(bin + 1)];
      const numbers = [share[bin], beyond[bin]].flatMap((
        { value, stderr },
      ) => [value, stderr ?? NaN]);
      return [
        one.interface,
        one.side,
        one.incident,
        ...[...edges, ...numbers].map((n) => significant(n, 6)),
      ];
    });
  });
  return formatCsv(header, rows);
}

function chart(means: MeanDistribution[], width: number): Drawing {
  const lit = means.filter(({ highest }) => highest.value > edgeOf(1));
  const interfaces = [...new Set(means.map((one) => one.interface))];
  const styleOf = ({ side, incident }: MeanDistribution) => ({
    label: `${incident} incident, ${side}`,
    colour: COLOURS[incident === "p" ? 0 : 1],
    dash: side === "above" ? "solid" as const : "dashed" as const,
  });
  const curves = lit.map((one): Curve & { x: number[]; y: number[] } => {
    const first = Math.max(1, one.beyond.findLastIndex(({ value }) => value >= 1 - DIM));
    const shown = one.beyond.slice(first).filter(({ value }) => value > 0);
    return {
      ...styleOf(one),
      x: shown.map((_, i) => edgeOf(first + i)),
      y: shown.map(({ value }) => Math.min(1, value)),
      stderr: shown.map(({ stderr }) => stderr ?? NaN),
    };
  });
  const across = fitRange(curves.flatMap(({ x }) => x), true);
  const up = [fitRange(curves.flatMap(({ y }) => y), true)[0], 1.5] as const;
  const styles = [...new Map(lit.map(styleOf).map((one) => [one.label, one])).values()];
  const rows = interfaces.map((index) => [{
    x: { label: `|E|²/|E₀|² on interface ${index}`, range: across, log: true },
    y: { label: "Share of the area with more", range: up, log: true },
    curves: curves.filter((_, i) => lit[i].interface === index),
  }]);
  return drawCharts(width, styles, rows);
}

export async function hotSpotFiles(all: HotSpots[], style: FieldStyle): Promise<Files> {
  const means = all[0].distributions.map((_, i) =>
    meanOf(all.map(({ distributions }) => distributions[i]))
  );
  const [resolution] = all.flatMap((one) => one.resolution ?? []).sort((a, b) => b.error - a.error);
  const warnings = fieldWarnings(resolution);
  const summary = {
    known_wrong: isFieldWrong(resolution) ? warnings : [],
    realizations: all.length,
    resolution,
    distributions: means.map(({ share: _, beyond: _b, ...rest }) => rest),
    warnings,
  };
  const files = {
    "hot_spots.csv": table(means),
    "hot_spots.json": JSON.stringify(summary, null, 2) + "\n",
  };
  if (style.draw === "none") return files;
  const count = all.length === 1
    ? "1 realization."
    : `${all.length} realizations. Bands are ± one standard error. The least accurate:`;
  const draw = (width: number) => ({
    title: "How strong the field gets on the surface",
    ...chart(means, width),
    caption: [`${style.caption} ${count} ${describeAccuracy(resolution)}`],
    notice: fieldNotice(resolution),
  });
  const forms = { ...style, png: style.draw === "all" };
  return { ...files, ...await figureFiles("hot_spots", draw, forms) };
}
