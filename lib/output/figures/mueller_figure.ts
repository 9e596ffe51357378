/** The mean Mueller matrix in all directions, with its depolarization index. */
import { directions } from "../../optics/geometry/directions.ts";
import type { Judged } from "../common/checks.ts";
import { conditions } from "./caption.ts";
import { discDrawer } from "./disc.ts";
import { intensityScale } from "./maps_figure.ts";
import { type ColourScale, drawColourBar } from "../draw/raster.ts";
import type { FigureRequest } from "../common/request.ts";
import { lightOn, SIDE_NAMES } from "../common/side.ts";
import type { Figure } from "../draw/figure.ts";
import { text } from "../draw/svg.ts";
import { wrongNotice } from "./wrong_notice.ts";
import { depolarization, perProjectedArea } from "../tables/tables.ts";

const PANEL = 116;
const [COLUMN, ROW] = [PANEL + 10, PANEL + 26];

export function muellerFigure(average: Judged, request: FigureRequest): Figure {
  const { side = "reflected" } = request;
  const name = SIDE_NAMES[side].distribution.toUpperCase();
  const modes = directions(average.ensemble.problem, side);
  const mueller = perProjectedArea(lightOn(average, side).mueller, modes);
  const [m11] = mueller.value;
  const drawDisc = discDrawer(average, side);
  const place = (column: number, row: number) => ({
    x: 52 + column * COLUMN,
    y: 52 + row * ROW,
    width: PANEL,
    height: PANEL,
  });
  const { scale: intensity, note } = intensityScale(average, side, [m11], {
    label: `M₁₁, ${name} (sr⁻¹)`,
    log: request.scale === "log",
  });
  const signed: ColourScale = { label: "Mᵢⱼ / M₁₁", range: [-1, 1], diverging: true };
  const panels = mueller.value.map((values, i) => {
    const [column, row] = [i % 4, Math.floor(i / 4)];
    const box = place(column, row);
    const shown = i ? values.map((value, at) => value / m11[at]) : values;
    return text(box.x, box.y - 5, `M${"₁₂₃₄"[row]}${"₁₂₃₄"[column]}${i ? " / M₁₁" : ""}`) +
      drawDisc(box, shown, i ? signed : intensity, [row === 3, column === 0]);
  });

  const index = depolarization(mueller);
  const least = index.reduce((low, value) => value < low ? value : low, 0.9);
  const purity: ColourScale = {
    label: "Depolarization index",
    range: [Math.floor(10 * least) / 10, 1],
  };
  const last = place(4.2, 3);
  const bar = (row: number) => ({ ...place(4.3, row), width: 10 });
  return {
    title: request.title ?? `Mueller matrix of the incoherent ${name}`,
    height: 4 * ROW + 68,
    content: [
      ...panels,
      drawColourBar(bar(0), intensity),
      drawColourBar(bar(1), signed),
      drawColourBar(bar(2), purity),
      text(last.x, last.y - 5, "Depolarization"),
      drawDisc(last, index, purity, [true, false]),
    ],
    caption: [
      conditions({ ...average, ensemble: { ...average.ensemble, estimator: "mean" } }) +
      ` Stokes vectors are in each wave's own p, s basis. An index of 1 means no depolarization. ${note}`
        .trimEnd(),
    ],
    notice: wrongNotice(average),
  };
}
