/** The one font of PNGs and PDFs. It is packaged, so that every machine gives the same bytes. */
// The font is read as a file. Importing its package has it installed, and its version hashed.
import "dejavu-fonts-ttf/package.json" with { type: "json" };

let font: Promise<Uint8Array> | undefined;

export const readPackaged = (specifier: string): Promise<Uint8Array> =>
  Deno.readFile(new URL(import.meta.resolve(specifier)));

export const loadFont = (): Promise<Uint8Array> =>
  font ??= readPackaged("dejavu-fonts-ttf/ttf/DejaVuSans.ttf");
