/** Six angular maps: p and s incidence, into either, p and s polarization. */
import type { Side } from "../../optics/geometry/problem.ts";
import type { Judged } from "../common/checks.ts";
import { showNumber } from "../common/numbers.ts";
import type { FigureRequest } from "../common/request.ts";
import { channelLabel, lightOn, SIDE_NAMES, specularIsDiffuse } from "../common/side.ts";
import { fitRange, WIDE_DECADES } from "../draw/axes.ts";
import type { Figure } from "../draw/figure.ts";
import { panelLetter } from "../draw/layout.ts";
import { type ColourScale, drawColourBar, floorNote } from "../draw/raster.ts";
import { text } from "../draw/svg.ts";
import { conditions } from "./caption.ts";
import { discDrawer, discGrid } from "./disc.ts";
import { hasGrazingMap } from "./grazing_figure.ts";
import { wrongNotice } from "./wrong_notice.ts";

export const MAP_CHANNELS = ["p_to_all", "p_to_p", "p_to_s", "s_to_all", "s_to_p", "s_to_s"];

const PANEL = 184;
const [COLUMN, ROW] = [PANEL + 14, PANEL + 28];
/** A specular cell that is this many times as bright as any other is left off the colour scale. */
const GLARE = 1000;

/** The maps share one colour scale. */
export function mapsFigure(average: Judged, request: FigureRequest): Figure {
  const { side = "reflected" } = request;
  const name = SIDE_NAMES[side].coefficient.toUpperCase();
  const drawDisc = discDrawer(average, side);
  const { value } = lightOn(average, side).diffuse;
  const maps = MAP_CHANNELS.map((channel) => value[average.channels.indexOf(channel)]);
  const { scale, note } = intensityScale(average, side, maps, {
    label: `Incoherent ${name} (sr⁻¹)`,
    log: request.scale === "log",
  });
  const [left, top] = [50, 52];
  const panels = maps.map((values, i) => {
    const [column, row] = [i % 3, Math.floor(i / 3)];
    const box = { x: left + column * COLUMN, y: top + row * ROW, width: PANEL, height: PANEL };
    return text(box.x, box.y - 6, `${panelLetter(i)} ${channelLabel(MAP_CHANNELS[i])}`) +
      drawDisc(box, values, scale, [row === 1, column === 0]);
  });
  const bar = { x: left + 3 * COLUMN, y: top, width: 11, height: ROW + PANEL };
  return {
    title: request.title ?? `Incoherent ${name} in all directions`,
    height: top + ROW + PANEL + 42,
    content: [...panels, drawColourBar(bar, scale)],
    caption: [`${conditions(average)} ${note}`.trim()],
    notice: wrongNotice(average),
  };
}

/** One scale for maps of the disc, and what a caption says of their specular direction. */
export function intensityScale(
  average: Judged,
  side: Side,
  maps: Float64Array[],
  { label, log }: { label: string; log: boolean },
): { scale: ColourScale; note: string } {
  const { specular } = discGrid(average, side);
  const beam = specularIsDiffuse(average) ? Math.max(...maps.map((map) => map[specular] || 0)) : 0;
  const lit = Float64Array.from(
    maps.flatMap((map) => Array.from(map.filter((value, i) => value > 0 && i !== specular))),
  ).sort();
  const rest = lit.at(-1) ?? 0;
  const glares = beam > GLARE * rest;
  const top = glares && rest > 0 ? rest : Math.max(rest, beam);
  // The darkest tenth lies on the zeros of polarization and speckle, and would waste the colours.
  const range = log
    ? fitRange([...lit.subarray(Math.floor(lit.length / 10)), top], true, WIDE_DECADES)
    : [0, top || 1] as const;
  const off = glares
    ? `. The lobe around it is far narrower than a cell, and ${
      rest > 0 ? "off the scale at" : "reaches"
    } ${showNumber(beam, 2)} sr⁻¹`
    : "";
  const closer = side === "reflected" && hasGrazingMap(average)
    ? " The figure brdf_grazing shows that lobe."
    : "";
  const scale = { label, range, log };
  const dot = `The white dot is the specular direction${off}.${glares ? closer : ""}`;
  return { scale, note: [specular < 0 ? "" : dot, floorNote(scale)].filter(Boolean).join(" ") };
}
