/** SVG as text. Lengths are CSS pixels, written to two decimals so that files stay small. */

export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

export type Attributes = Record<string, string | number | undefined>;

/** A figure's width: 7.5 inches, a printed page's text width, or a journal's two columns. */
export const WIDTH = 720;
/** One of a journal's columns. */
export const COLUMN = WIDTH / 2;
/** The height that a drawing leaves free for its title. */
export const TITLE = 30;
export const FONT_SIZE = 12;
export const INK = "#222";
/** Kept for results that are known to be wrong. */
export const ALARM = "#b00020";

/** Text made safe for XML and HTML, in content and in quoted attributes. */
export function escapeText(content: string): string {
  return content.toWellFormed()
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/(?![\t\n])[\p{Cc}\uFFFE\uFFFF]/gu, "\uFFFD");
}

export function pixels(length: number): number {
  return Math.round(length * 100) / 100;
}

/** Attributes are escaped. Children are markup already. */
export function element(name: string, attributes: Attributes, ...children: string[]): string {
  const list = Object.entries(attributes).map(([key, value]) =>
    value === undefined
      ? ""
      : ` ${key}="${typeof value === "number" ? pixels(value) : escapeText(value)}"`
  ).join("");
  return children.length ? `<${name}${list}>${children.join("")}</${name}>` : `<${name}${list}/>`;
}

export interface TextStyle {
  anchor?: "start" | "middle" | "end";
  size?: number;
  colour?: string;
  /** Reads from bottom to top. */
  vertical?: boolean;
}

export function text(x: number, y: number, content: string, style: TextStyle = {}): string {
  return element("text", {
    x,
    y,
    "text-anchor": style.anchor,
    "font-size": style.size,
    fill: style.colour,
    transform: style.vertical ? `rotate(-90 ${pixels(x)} ${pixels(y)})` : undefined,
  }, escapeText(content));
}

/** DejaVu Sans's characters by their width in ems, rounded up. Others are as wide as a digit. */
const EMS: [RegExp, number][] = [
  [/[ .,:;|/'ijlIJ]/, 0.33],
  [/[-()[\]frt²³¹ᵢⱼ\u2070-\u209f]/, 0.41],
  [/[cs°εz]/, 0.54],
  [/[mMW%]/, 0.98],
  [/[wω→×±−=+<>]/, 0.84],
  [/[A-Z]/, 0.72],
];
const DIGIT = 0.637;

/** A close estimate of a text's width. */
export function textWidth(content: string, size = FONT_SIZE): number {
  let ems = 0;
  for (const one of content) ems += EMS.find(([kind]) => kind.test(one))?.[1] ?? DIGIT;
  return ems * size;
}

/** The path data of a line through the points. */
export function polyline(points: readonly (readonly [number, number])[]): string {
  return points.map(([x, y], i) => `${i ? "L" : "M"}${pixels(x)} ${pixels(y)}`).join("");
}

export function stroke(d: string, colour = INK, more: Attributes = {}): string {
  return element("path", { d, fill: "none", stroke: colour, ...more });
}

/** Hides all of the children that lies outside the shape. */
export function clipped(shape: string, ...children: string[]): string {
  const id = `clip${shape.match(/[\d.]+/g)!.join("_")}`;
  return element("clipPath", { id }, shape) +
    element("g", { "clip-path": `url(#${id})` }, ...children);
}

/**
 * A whole figure, {@link WIDTH} wide. The title takes the top {@link TITLE} pixels, the content ends
 * at `height`, and the caption's paragraphs are wrapped under it.
 */
export function svgFigure(
  title: string,
  height: number,
  content: string[],
  caption: string[] = [],
  notice: string[] = [],
): string {
  const lines = caption.flatMap((paragraph) => wrap(paragraph, WIDTH - 24, 10));
  const size = Math.min(14, 14 * (WIDTH - 24) / textWidth(title, 14));
  return svgSheet({ title, width: WIDTH, height: height + 14 * lines.length + 10, notice }, [
    text(WIDTH / 2, 21, title, { anchor: "middle", size }),
    ...content,
    ...lines.map((line, i) => text(12, height + 12 + 14 * i, line, { size: 10, colour: "#444" })),
  ]);
}

export interface Sheet {
  /** The document's name, which is not drawn. */
  title: string;
  width: number;
  height: number;
  /** A heading and its paragraphs, for a red band above the drawing and a red frame around it. */
  notice: string[];
  /** The printed width in millimetres. Left out, there are 96 pixels to the inch. */
  millimetres?: number;
}

/** An SVG document: the drawing on white. */
export function svgSheet(sheet: Sheet, drawing: string[]): string {
  const { title, width, notice, millimetres } = sheet;
  const band = noticeBand(notice, width);
  const height = Math.ceil(band.height + sheet.height);
  const printed = (length: number) =>
    millimetres ? `${pixels(length * millimetres / width)}mm` : length;
  const frame = { width, height, fill: "none", stroke: ALARM, "stroke-width": 6 };
  return element(
    "svg",
    {
      xmlns: "http://www.w3.org/2000/svg",
      "xmlns:xlink": "http://www.w3.org/1999/xlink",
      width: printed(width),
      height: printed(height),
      viewBox: `0 0 ${width} ${height}`,
      "font-family": "DejaVu Sans,Verdana,sans-serif",
      "font-size": FONT_SIZE,
      fill: INK,
    },
    element("title", {}, escapeText([...notice.slice(0, 1), title].join(". "))),
    // Only browsers know "pixelated". The query hides it from renderers that would fall back to blur.
    element("style", {}, "@media all{image{image-rendering:pixelated}}"),
    element("rect", { width, height, fill: "#fff" }),
    ...notice.length === 0 ? drawing : [
      band.svg,
      element("g", { transform: `translate(0 ${band.height})` }, ...drawing),
      element("rect", frame),
    ],
  ) + "\n";
}

function noticeBand(
  [heading, ...paragraphs]: string[],
  width: number,
): { svg: string; height: number } {
  if (heading === undefined) return { svg: "", height: 0 };
  const lines = paragraphs.flatMap((paragraph) => wrap(paragraph, width - 24, 11));
  const height = 36 + 15 * lines.length;
  const size = Math.min(17, 17 * (width - 24) / textWidth(heading, 17));
  const svg = element("rect", { width, height, fill: ALARM }) +
    text(12, 23, heading, { size, colour: "#fff" }) +
    lines.map((line, i) => text(12, 41 + 15 * i, line, { size: 11, colour: "#fff" })).join("");
  return { svg, height };
}

/** Lines that fit the width. They break between words, but not inside an equation. */
export function wrap(paragraph: string, width: number, size = FONT_SIZE): string[] {
  const lines: string[] = [];
  for (const word of paragraph.split(/(?<![=±→+−]) (?![=±→+−] )/)) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length && textWidth(longer, size) <= width) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}
