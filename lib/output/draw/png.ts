/** SVG to PNG. */
import { initWasm, Resvg } from "@resvg/resvg-wasm";
import { loadFont, readPackaged } from "./font.ts";
import { chunk, joined, word } from "./png_chunks.ts";

/** Dots an inch: for a screen, and what journals ask of line art. */
export const DPI = { screen: 240, print: 600 };

const METRES_AN_INCH = 0.0254;
/** The signature and IHDR. */
const HEADER_BYTES = 33;

let ready: Promise<void> | undefined;

/** The file states its resolution, so that it prints at the SVG's size. */
export async function renderPng(svg: string, dpi = DPI.screen): Promise<Uint8Array> {
  await (ready ??= readPackaged("@resvg/resvg-wasm/index_bg.wasm").then(initWasm));
  const renderer = new Resvg(svg, {
    dpi: 96,
    fitTo: { mode: "zoom", value: dpi / 96 },
    font: { fontBuffers: [await loadFont()], defaultFontFamily: "DejaVu Sans" },
  });
  const image = renderer.render();
  try {
    const png = image.asPng();
    const density = word(Math.round(dpi / METRES_AN_INCH));
    return joined([
      png.subarray(0, HEADER_BYTES),
      chunk("pHYs", [...density, ...density, 1]),
      png.subarray(HEADER_BYTES),
    ]);
  } finally {
    image.free();
    renderer.free();
  }
}
