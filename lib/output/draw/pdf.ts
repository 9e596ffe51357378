/**
 * SVG to PDF, for the elements that `svg.ts` writes. Lines stay vectors and text stays text, in an
 * embedded subset of the font. PDFKit takes a while to load, so import this only when it is needed.
 */
import { XMLParser } from "fast-xml-parser";
import { zlibSync } from "fflate";
import PDFDocument from "pdfkit";
import { loadFont } from "./font.ts";
import { joined } from "./png_chunks.ts";

type Attributes = Record<string, string>;

interface SvgElement {
  name: string;
  attributes: Attributes;
  children: SvgElement[];
  text: string;
}

const POINTS = { pixel: 72 / 96, millimetre: 72 / 25.4 };
/** The share of a text's width that lies before its anchor. */
const BEFORE_ANCHOR: Record<string, number> = { start: 0, middle: 0.5, end: 1 };
/** The attributes that pass from an element to its children. */
const INHERITED = /^(fill|stroke|font-size|text-anchor)/;
const UNDRAWN = ["title", "style"];

/** A document whose bytes depend on nothing but its content. */
class RepeatableDocument extends PDFDocument {
  declare info: object;

  constructor(options: object, title: string) {
    // The file's ID is a digest of these entries, and needs a date.
    const info = { Title: title, Creator: "roughlight", CreationDate: new Date(0) };
    super({ ...options, info, compress: false, pdfVersion: "1.4" });
    Object.defineProperty(this.info, "CreationDate", { enumerable: false });
  }

  /** Its XMP record would only repeat the title, and add the date. */
  endMetadata(): void {}

  /** PDFKit would compress with the runtime's zlib, whose output differs between versions. */
  ref(data?: object) {
    const object = super.ref(data);
    const finalize = object.finalize.bind(object);
    object.finalize = () => {
      if (object.buffer.length > 0 && !object.data.Filter) {
        object.buffer = [zlibSync(joined(object.buffer))];
        object.data.Filter = "FlateDecode";
      }
      finalize();
    };
    return object;
  }
}

/** One page, of the SVG's printed size. */
export async function renderPdf(svg: string): Promise<Uint8Array> {
  const root = parse(svg);
  const size = [root.attributes.width, root.attributes.height].map((length) =>
    parseFloat(length) * (length.endsWith("mm") ? POINTS.millimetre : POINTS.pixel)
  );
  const title = root.children.find(({ name }) => name === "title")?.text ?? "";
  const document: PDFDocument = new RepeatableDocument(
    { size, margin: 0, font: await loadFont() },
    title,
  );
  document.scale(size[0] / numbers(root.attributes.viewBox)[2]).miterLimit(4);
  drawElement(document, root, {}, new Map());
  document.end();
  return joined(await Array.fromAsync(document));
}

function parse(svg: string): SvgElement {
  // deno-lint-ignore no-explicit-any
  const convert = ({ ":@": attributes = {}, ...content }: any): SvgElement => {
    const [[name, nodes]] = Object.entries<Record<string, string>[]>(content);
    return {
      name,
      attributes,
      children: nodes.filter((node) => !("#text" in node)).map(convert),
      text: nodes.map((node) => node["#text"] ?? "").join("")
        .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code)).replace(/[ \t\n]+/g, " "),
    };
  };
  const parser = new XMLParser({
    preserveOrder: true,
    ignoreAttributes: false,
    attributeNamePrefix: "",
    parseTagValue: false,
    processEntities: false,
  });
  return convert(parser.parse(svg)[0]);
}

function drawElement(
  document: PDFDocument,
  element: SvgElement,
  inherited: Attributes,
  clips: Map<string, SvgElement>,
): void {
  const { name, attributes, children } = element;
  if (UNDRAWN.includes(name)) return;
  if (name === "clipPath") return void clips.set(`url(#${attributes.id})`, children[0]);
  const style = { ...inherited, ...attributes };
  document.save();
  if (attributes.transform) document.transform(...matrixOf(attributes.transform));
  if (attributes["clip-path"]) outline(document, clips.get(attributes["clip-path"])!).clip();
  if (name === "svg" || name === "g") {
    const passed = Object.fromEntries(Object.entries(style).filter(([key]) => INHERITED.test(key)));
    for (const child of children) drawElement(document, child, passed, clips);
  } else if (name === "text") drawText(document, element.text, style);
  else if (name === "image") {
    const [x, y, width, height] = boxOf(attributes);
    document.image(attributes["xlink:href"], x, y, { width, height });
  } else if (name !== "path" || attributes.d) drawShape(document, element, style);
  document.restore();
}

function drawText(document: PDFDocument, content: string, style: Attributes): void {
  document.fontSize(Number(style["font-size"])).fillColor(colourOf(style.fill));
  const shift = BEFORE_ANCHOR[style["text-anchor"] ?? "start"] * document.widthOfString(content);
  document.text(content, Number(style.x) - shift, Number(style.y), {
    lineBreak: false,
    baseline: "alphabetic",
  });
}

function drawShape(document: PDFDocument, element: SvgElement, style: Attributes): void {
  const [fills, strokes] = [style.fill, style.stroke].map((paint) => paint && paint !== "none");
  const opacity = (paint: string) => style[`${paint}-opacity`] && Number(style[`${paint}-opacity`]);
  if (fills) document.fillColor(colourOf(style.fill), opacity("fill"));
  if (strokes) {
    document.strokeColor(colourOf(style.stroke), opacity("stroke"))
      .lineWidth(Number(style["stroke-width"] ?? 1));
    if (style["stroke-linecap"]) document.lineCap(style["stroke-linecap"]);
    if (style["stroke-linejoin"]) document.lineJoin(style["stroke-linejoin"]);
    if (style["stroke-dasharray"]) document.dash(numbers(style["stroke-dasharray"]));
  }
  outline(document, element);
  const rule = style["fill-rule"] === "evenodd" ? "*" : "";
  document.addContent(fills ? (strokes ? "B" : "f") + rule : strokes ? "S" : "n");
}

function outline(document: PDFDocument, { name, attributes }: SvgElement): PDFDocument {
  if (name === "path") return document.path(attributes.d);
  if (name === "rect") return document.rect(...boxOf(attributes));
  if (name === "circle") return document.circle(...["cx", "cy", "r"].map((at) => +attributes[at]));
  throw new Error(`cannot put an SVG <${name}> in a PDF`);
}

function matrixOf(transform: string): number[] {
  const values = numbers(transform);
  if (/^translate\([^)]*\)$/.test(transform)) return [1, 0, 0, 1, values[0], values[1] ?? 0];
  const [, x, y] = values;
  if (/^rotate\(-90 [^)]*\)$/.test(transform)) return [0, -1, 1, 0, x - y, x + y];
  throw new Error(`cannot put the SVG transform ${transform} in a PDF`);
}

const colourOf = (paint: string) => paint.startsWith("rgb") ? numbers(paint) : paint;

const boxOf = (attributes: Attributes): number[] =>
  ["x", "y", "width", "height"].map((key) => Number(attributes[key] ?? 0));

const numbers = (list: string): number[] => list.match(/-?[\d.]+/g)!.map(Number);
