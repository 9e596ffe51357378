/** A figure's parts, and the two forms that are made of them. */
import { element, svgFigure, svgSheet, TITLE, WIDTH } from "./svg.ts";

/** Markup that lies between y = {@link TITLE} and `height`. */
export interface Drawing {
  /** {@link WIDTH}, unless given. */
  width?: number;
  height: number;
  content: string[];
}

export interface Figure extends Drawing {
  title: string;
  /** Its paragraphs. */
  caption: string[];
  /** For a result that is known to be wrong: a heading and the reasons. */
  notice?: string[];
}

/** Two columns of 86 mm. Letters of 12 pixels are then 8.1 points high. */
const PRINTED_WIDTH = 172;

/** With the title above and the caption below. The drawing must be {@link WIDTH} wide. */
export function titledSvg({ title, height, content, caption, notice }: Figure): string {
  return svgFigure(title, height, content, caption, notice);
}

/** The drawing alone, at its printed size. A notice's heading stays, so that no copy can lose that. */
export function journalSvg({ title, width = WIDTH, height, content, notice = [] }: Figure): string {
  const millimetres = PRINTED_WIDTH * width / WIDTH;
  return svgSheet(
    { title, width, height: height - TITLE, notice: notice.slice(0, 1), millimetres },
    [
      element("g", { transform: `translate(0 ${-TITLE})` }, ...content),
    ],
  );
}

/** The words that {@link journalSvg} leaves out, as one paragraph under any notice. */
export function captionText({ title, caption, notice = [] }: Figure): string {
  const opening = /[.?!]$/.test(title) || !title ? title : `${title}.`;
  return [...notice, [opening, ...caption].join(" ").trim()].join("\n\n") + "\n";
}
