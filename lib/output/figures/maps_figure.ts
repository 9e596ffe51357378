/** Six angular maps: p and s incidence, into either, p and s polarization. */
import type { Judged } from "../common/checks.ts";
import { fitRange } from "../draw/axes.ts";
import { conditions } from "./caption.ts";
import { discDrawer } from "./disc.ts";
import { type ColourScale, drawColourBar } from "../draw/raster.ts";
import type { FigureRequest } from "../common/request.ts";
import { channelLabel, lightOn, SIDE_NAMES } from "../common/side.ts";
import type { Figure } from "../draw/figure.ts";
import { text } from "../draw/svg.ts";
import { wrongNotice } from "./wrong_notice.ts";

export const MAP_CHANNELS = ["p_to_all", "p_to_p", "p_to_s", "s_to_all", "s_to_p", "s_to_s"];

const PANEL = 196;
const ROW = PANEL + 112;

/** Each map has its own colour scale, which reaches its largest value. */
export function mapsFigure(average: Judged, request: FigureRequest): Figure {
  const { side = "reflected" } = request;
  const name = SIDE_NAMES[side].coefficient.toUpperCase();
  const drawDisc = discDrawer(average, side);
  const panels = MAP_CHANNELS.map((channel, i) => {
    const [column, row] = [i % 3, Math.floor(i / 3)];
    const box = { x: 54 + column * (PANEL + 29), y: 54 + row * ROW, width: PANEL, height: PANEL };
    const values = lightOn(average, side).diffuse.value[average.channels.indexOf(channel)];
    const scale = intensityScale(`${name} (sr⁻¹)`, values, request.scale === "log");
    return [
      text(box.x, box.y - 7, `(${"abcdef"[i]}) ${channelLabel(channel)}`),
      drawDisc(box, values, scale, [true, column === 0]),
      drawColourBar({ x: box.x + 10, y: box.y + PANEL + 44, width: PANEL - 20, height: 9 }, scale),
    ].join("");
  });
  return {
    title: request.title ?? `Incoherent ${name} in all directions`,
    height: 2 * ROW + 34,
    content: panels,
    caption: [
      `${conditions(average)} The white dot is the specular direction.`,
    ],
    notice: wrongNotice(average),
  };
}

export function intensityScale(label: string, values: Float64Array, log: boolean): ColourScale {
  const top = values.reduce((most, value) => Math.max(most, value), 0);
  if (!log) return { label, range: [0, top || 1] };
  // The darkest tenth lies on the zeros of polarization and speckle, and would waste the colours.
  const lit = values.filter((value) => value > 0).sort();
  return { label, range: fitRange(lit.subarray(Math.floor(lit.length / 10)), true), log };
}
