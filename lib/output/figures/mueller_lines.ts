/** A profile's mean Mueller matrix, against the scattering angle. */
import { directions } from "../../optics/geometry/directions.ts";
import { profileCut } from "../../statistics/profile_cells.ts";
import type { Judged } from "../common/checks.ts";
import { showNumber } from "../common/numbers.ts";
import type { FigureRequest } from "../common/request.ts";
import { lightOn, SIDE_NAMES, specularIsDiffuse } from "../common/side.ts";
import { fitRange } from "../draw/axes.ts";
import { COLOURS, drawLineChart } from "../draw/line_chart.ts";
import type { Figure } from "../draw/figure.ts";
import { text } from "../draw/svg.ts";
import { perProjectedArea } from "../tables/tables.ts";
import { conditions } from "./caption.ts";
import { wrongNotice } from "./wrong_notice.ts";

const PANEL = { width: 128, height: 96 };
const [COLUMN, ROW] = [PANEL.width + 40, PANEL.height + 46];

/** More points than fit side by side in a panel are only joined. */
const MOST_MARKED = 40;

const ticksAt = (values: number[]) => values.map((at) => ({ at, label: showNumber(at) }));

export function muellerLines(average: Judged, request: FigureRequest): Figure {
  const { side = "reflected" } = request;
  const { problem } = average.ensemble;
  const name = SIDE_NAMES[side].distribution.toUpperCase();
  const points = profileCut(problem, side)
    .filter(({ specular }) => !specular || specularIsDiffuse(average));
  const elements = perProjectedArea(lightOn(average, side).mueller, directions(problem, side)).value
    .map((row) => points.map(({ probe: [{ direction }] }) => row[direction]));
  const [m11] = elements;
  // An axis with no label at all loses its numbers too.
  const panels = elements.map((values, i) => {
    const [column, row] = [i % 4, Math.floor(i / 4)];
    const box = { x: 66 + column * COLUMN, y: 54 + row * ROW, ...PANEL };
    const title = `M${"₁₂₃₄"[row]}${"₁₂₃₄"[column]}${i ? " / M₁₁" : " (rad⁻¹)"}`;
    return text(box.x, box.y - 5, title) + drawLineChart(box, {
      x: { label: row === 3 ? "Angle (deg)" : "", range: [-90, 90], ticks: ticksAt([-60, 0, 60]) },
      y: i
        ? { label: " ", range: [-1.1, 1.1], ticks: ticksAt([-1, 0, 1]) }
        : { label: " ", range: fitRange(m11, true), log: true },
      curves: [{
        colour: COLOURS[0],
        thickness: 1,
        markers: points.length <= MOST_MARKED,
        small: true,
        x: points.map(({ theta }) => theta),
        y: i ? values.map((value, at) => value / m11[at]) : values,
      }],
    });
  });
  return {
    title: request.title ?? `Mueller matrix of the incoherent ${name}`,
    height: 4 * ROW + 56,
    content: panels,
    caption: [
      conditions({ ...average, ensemble: { ...average.ensemble, estimator: "mean" } }) +
      " Angles are in the x₁x₃ plane, positive forward. Stokes vectors are in each wave's own p, s basis.",
    ],
    notice: wrongNotice(average),
  };
}
