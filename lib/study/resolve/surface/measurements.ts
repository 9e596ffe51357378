/** Measures of a pipeline's surfaces. A sweep's points mostly share them, so each is taken once. */
import type { Measured } from "../../../methods/settle.ts";
import type { Pair } from "../../../numerics/complex.ts";
import { extremesOf } from "../../../surface/height_statistics.ts";
import { type GridMeasures, gridMeasures } from "../../../surface/spectrum_measures.ts";
import { Texture } from "../../../surface/texture.ts";
import type { Part, Roughness } from "./roughness.ts";

export class Measurements {
  #grids = new Map<string, GridMeasures>();
  #textures = new Map<string, Measured>();

  grid({ id, spectrum, size }: Part, points: Pair): GridMeasures {
    const key = `${id} ${points}`;
    if (!this.#grids.has(key)) this.#grids.set(key, gridMeasures(spectrum, size, points));
    return this.#grids.get(key)!;
  }

  async texture(
    { id, spectrum, size, tiles }: Roughness,
    points: Pair,
    wavelength: number,
  ): Promise<Measured> {
    const key = `${id} ${points} ${wavelength}`;
    if (!this.#textures.has(key)) {
      const each = (await tiles?.on(points) ?? []).map((tile) => extremesOf(tile, tile.size));
      const most = (part: "height" | "slope") => each.reduce((a, b) => Math.max(a, b[part]), 0);
      this.#textures.set(key, {
        texture: Texture.ofSpectrum(spectrum, size, points, wavelength),
        extremes: { height: most("height"), slope: most("slope") },
      });
    }
    return this.#textures.get(key)!;
  }
}
