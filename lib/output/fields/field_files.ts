/** One realization's near field, as files. */
import type { Files } from "../../base/files.ts";
import { significant } from "../../base/rounding.ts";
import { formatNpz } from "../../formats/npz.ts";
import type { Fields, NearField } from "../../methods/fields/near_field.ts";
import type { Printing } from "../common/request.ts";
import { figureFiles } from "../draw/figure_files.ts";
import { describeAccuracy, fieldNotice } from "./field_accuracy.ts";
import { fieldArrays } from "./field_arrays.ts";
import {
  type FieldDrawing,
  horizontalFigure,
  intensitiesOf,
  interfaceFigure,
  largest,
  verticalFigure,
} from "./field_figures.ts";
import { fieldWarnings, isFieldWrong } from "../../methods/fields/field_doubts.ts";

export interface FieldStyle extends Printing {
  /** What was solved. */
  caption: string;
  draw: "all" | "svg" | "none";
}

function peaks(fields: Fields): { p: number; s: number } {
  const [p, s] = intensitiesOf(fields).map((values) => significant(largest(values), 6));
  return { p, s };
}

export async function fieldFiles(field: NearField, style: FieldStyle): Promise<Files> {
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
  if (style.draw === "none") return files;
  const add = async (name: string, drawing: (width: number) => FieldDrawing) => {
    const draw = (width: number) => {
      const { note, ...parts } = drawing(width);
      const words = [note, style.caption, describeAccuracy(resolution)].filter(Boolean).join(" ");
      return { ...parts, caption: [words], notice: fieldNotice(resolution) };
    };
    Object.assign(files, await figureFiles(name, draw, { ...style, png: style.draw === "all" }));
  };
  for (const one of interfaces) {
    await add(`interface${one.index}`, (width) => interfaceFigure(field, one, width));
  }
  for (const [i, cut] of horizontal.entries()) {
    await add(`horizontal${i}`, (width) => horizontalFigure(field, cut, width));
  }
  for (const [i, cut] of vertical.entries()) {
    await add(`vertical${i}`, (width) => verticalFigure(field, cut, width));
  }
  return files;
}
