/** The files that a figure is written as. */
import type { Files } from "../../base/files.ts";
import type { Printing } from "../common/request.ts";
import { captionText, type Figure, journalSvg, titledSvg } from "./figure.ts";
import { DPI, renderPng } from "./png.ts";
import { COLUMN, WIDTH } from "./svg.ts";

const renderPdf = async (svg: string) => (await import("./pdf.ts")).renderPdf(svg);

/** NAME.svg, and the other forms that are asked for. `draw` lays the figure out for a width. */
export async function figureFiles(
  name: string,
  draw: (width: number) => Figure,
  { png = true, pdf, journal }: Printing & { png?: boolean } = {},
): Promise<Files> {
  const figure = draw(WIDTH);
  const svg = titledSvg(figure);
  const files: Files = { [`${name}.svg`]: svg };
  if (png) files[`${name}.png`] = await renderPng(svg);
  if (pdf) files[`${name}.pdf`] = await renderPdf(svg);
  if (!journal) return files;
  const sized = journal === "wide" ? figure : draw(COLUMN);
  const bare = journalSvg(sized);
  return {
    ...files,
    [`journal/${name}.pdf`]: await renderPdf(bare),
    [`journal/${name}.svg`]: bare,
    [`journal/${name}.txt`]: captionText(sized),
    ...png && { [`journal/${name}.png`]: await renderPng(bare, DPI.print) },
  };
}
