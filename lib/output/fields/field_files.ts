/** One realization's near field, as files. */
import type { Files } from "../../base/files.ts";
import { significant } from "../../base/rounding.ts";
import { formatNpz } from "../../formats/npz.ts";
import type { Fields, NearField } from "../../methods/fields/near_field.ts";
import { imageFiles } from "../draw/png.ts";
import { svgFigure } from "../draw/svg.ts";
import { describeAccuracy, fieldNotice } from "./field_accuracy.ts";
import { fieldArrays } from "./field_arrays.ts";
import {
  type Drawing,
  horizontalFigure,
  intensitiesOf,
  interfaceFigure,
  largest,
  verticalFigure,
} from "./field_figures.ts";
import { fieldWarnings, isFieldWrong } from "../../methods/fields/field_doubts.ts";

export interface FieldStyle {
  /** What was solved. */
  caption: string;
  draw: "all" | "svg" | "none";
}

function peaks(fields: Fields): { p: number; s: number } {
  const [p, s] = intensitiesOf(fields).map((values) => significant(largest(values), 6));
  return { p, s };
}

export async function fieldFiles(field: NearField, { caption, draw }: FieldStyle): Promise<Files> {
  const { resolution, interfaces, horizontal, vertical } = field;
  const warnings = fieldWarnings(resolution);
  const summary = {
    known_wrong: isFieldWrong(resolution) ? warnings : [],
    resolution,
    interfaces: interfaces.map(({ index, above, below }) => ({
      index,
      peak_above: peaks(above),
      peak_below: peaks(below),
    })),
    horizontal: horizontal.map((cut) => ({ x3: cut.x3, peak: peaks(cut) })),
    vertical: vertical.map((cut) => ({ along: cut.along, at: cut.at, peak: peaks(cut) })),
    warnings,
  };
  const files: Files = {
    "fields.npz": formatNpz(fieldArrays(field)),
    "fields.json": JSON.stringify(summary, null, 2) + "\n",
  };
  const drawings: [string, Drawing][] = draw === "none" ? [] : [
    ...interfaces.map((
      one,
    ): [string, Drawing] => [`interface${one.index}`, interfaceFigure(field, one)]),
    ...horizontal.map((
      cut,
      i,
    ): [string, Drawing] => [`horizontal${i}`, horizontalFigure(field, cut)]),
    ...vertical.map((cut, i): [string, Drawing] => [`vertical${i}`, verticalFigure(field, cut)]),
  ];
  for (const [name, { title, height, content, note }] of drawings) {
    const words = [note, caption, describeAccuracy(resolution)].filter(Boolean).join(" ");
    const svg = svgFigure(title, height, content, [words], fieldNotice(resolution));
    Object.assign(files, await imageFiles(name, svg, draw === "all"));
  }
  return files;
}
