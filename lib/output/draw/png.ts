/** SVG to PNG, with the packaged font only, so that every machine gives the same bytes. */
import { initWasm, Resvg } from "@resvg/resvg-wasm";
import type { Files } from "../../base/files.ts";
// The font is read as a file. Importing its package has it installed, and its version hashed.
import "dejavu-fonts-ttf/package.json" with { type: "json" };

/** 240 dots an inch at the SVG's nominal size. */
const ZOOM = 2.5;

let font: Promise<Uint8Array> | undefined;

export async function renderPng(svg: string): Promise<Uint8Array> {
  font ??= load();
  const renderer = new Resvg(svg, {
    fitTo: { mode: "zoom", value: ZOOM },
    font: { fontBuffers: [await font], defaultFontFamily: "DejaVu Sans" },
  });
  const image = renderer.render();
  try {
    return image.asPng();
  } finally {
    image.free();
    renderer.free();
  }
}

/** A figure's SVG and, unless that is not wanted, its PNG. */
export async function imageFiles(name: string, svg: string, png = true): Promise<Files> {
  return { [`${name}.svg`]: svg, ...png && { [`${name}.png`]: await renderPng(svg) } };
}

async function load(): Promise<Uint8Array> {
  const read = (specifier: string) => Deno.readFile(new URL(import.meta.resolve(specifier)));
  await initWasm(await read("@resvg/resvg-wasm/index_bg.wasm"));
  return read("dejavu-fonts-ttf/ttf/DejaVuSans.ttf");
}
