/** The reduced Rayleigh equation's error over slope and height, with a panel for each material. */
import { InputError } from "../../base/input_error.ts";
import { significant } from "../../base/rounding.ts";
import { formatCsv } from "../../formats/csv.ts";
import { SETTLED } from "../../methods/hypothesis/verdicts.ts";
import type { Judged } from "../common/checks.ts";
import { ENERGY_WARNS, type Findings, findingsOf, type Place } from "../common/error_cells.ts";
import { showNumber, showPercent } from "../common/numbers.ts";
import type { FigureRequest } from "../common/request.ts";
import { type Axis, drawAxes, fraction } from "../draw/axes.ts";
import { cropLine } from "../draw/crop.ts";
import type { Figure } from "../draw/figure.ts";
import { panelLetter } from "../draw/layout.ts";
import { type ColourScale, drawColourBar, palette } from "../draw/raster.ts";
import {
  type Box,
  element,
  INK,
  polyline,
  stroke,
  text,
  textWidth,
  TITLE,
  WIDTH,
} from "../draw/svg.ts";
import { describeIncidence } from "./caption.ts";
import { mediaOf, varies } from "./series.ts";
import { seriesNotice } from "./wrong_notice.ts";

interface Cell extends Place, Findings {
  average: Judged;
}

const SCALE: ColourScale = {
  label: "Error of the diffuse light (%)",
  range: [0.1, 100],
  log: true,
  ticks: [0.1, 1, 10, 100].map((at) => ({ at, label: String(at) })),
};
/** The palette is dark below this share of its range. */
const DARK = 0.62;
const ENERGY_COLOUR = "#e8112d";
/** In pixels: the room around a panel, for the colour bar and for the key, and between hatch lines. */
const ROOM = { left: 66, gap: 16, above: 22, below: 44, bar: 76, key: 26, hatch: 8 };
const PANEL_HEIGHT = 220;
/** Which way a verdict's hatch lines lean. */
const HATCHING = { converged: [], unsettled: [1], diverges: [1, -1], unsolved: [] };

export function errorMapFigure(averages: Judged[], request: FigureRequest): Figure {
  const panels = panelsOf(averages, request);
  const cells = panels.flatMap(([, own]) => own);
  const [slopes, heights] = (["slope", "height"] as const)
    .map((key) => [...new Set(cells.map((cell) => cell[key]))].sort((a, b) => a - b));
  const columns = Math.min(2, panels.length);
  const span = (WIDTH - ROOM.left - ROOM.bar + ROOM.gap) / columns;
  const pitch = ROOM.above + PANEL_HEIGHT + ROOM.below;
  const top = TITLE + ROOM.key;
  const content = panels.flatMap(([name, own], n) => {
    const box = {
      x: ROOM.left + span * (n % columns),
      y: top + ROOM.above + pitch * Math.floor(n / columns),
      width: span - ROOM.gap,
      height: PANEL_HEIGHT,
    };
    const heading = panels.length > 1 ? `${panelLetter(n)} ${name}` : name;
    return [
      text(box.x, box.y - 6, heading),
      drawCells(box, own, slopes, heights, n % columns === 0),
    ];
  });
  const bar = { x: WIDTH - ROOM.bar + 12, y: top + ROOM.above, width: 12, height: PANEL_HEIGHT };
  const label = (n: number) =>
    `δ/a = ${request.places![n].slope}, δ = ${request.places![n].height}λ`;
  return {
    title: request.title ?? "The error of the reduced Rayleigh equation",
    height: top + pitch * Math.ceil(panels.length / columns),
    content: [drawKey(cells), ...content, drawColourBar(bar, SCALE)],
    caption: [captionOf(cells)],
    notice: seriesNotice(averages, label, ""),
  };
}

function panelsOf(averages: Judged[], { places }: FigureRequest): [string, Cell[]][] {
  if (!places || averages.some(({ trials }) => !trials?.length)) {
    throw new InputError("cannot map the Rayleigh equation's error: it was not tried on a result");
  }
  const parts = [mediaOf, ...varies(averages, describeIncidence) ? [describeIncidence] : []];
  const cells = averages.map((average, n) => ({
    ...places[n],
    ...findingsOf(average.trials!),
    average,
  })).sort((a, b) => a.height - b.height || a.slope - b.slope);
  const nameOf = (average: Judged) => parts.map((describe) => describe(average)).join(", ");
  return [...new Set(averages.map(nameOf))]
    .map((name) => [name, cells.filter(({ average }) => nameOf(average) === name)]);
}

/** Every value has a column or a row of the same size. */
function drawCells(
  box: Box,
  cells: Cell[],
  slopes: number[],
  heights: number[],
  isFirst: boolean,
): string {
  const [width, height] = [box.width / slopes.length, box.height / heights.length];
  const boxOf = (cell: Place): Box => ({
    x: box.x + width * slopes.indexOf(cell.slope),
    y: box.y + box.height - height * (heights.indexOf(cell.height) + 1),
    width,
    height,
  });
  const at = (slope?: number, height?: number) =>
    cells.find((cell) => cell.slope === slope && cell.height === height);
  const border = cells.flatMap((cell) => {
    const { x, y } = boxOf(cell);
    const differs = (other?: Cell) => other?.warns !== undefined && cell.warns === !other.warns;
    const right = at(slopes[slopes.indexOf(cell.slope) + 1], cell.height);
    const above = at(cell.slope, heights[heights.indexOf(cell.height) + 1]);
    return [
      differs(right) ? polyline([[x + width, y], [x + width, y + height]]) : "",
      differs(above) ? polyline([[x, y], [x + width, y]]) : "",
    ];
  }).join("");
  const axis = (label: string, values: number[], room: number, needed: number): Axis => ({
    label,
    range: [0, values.length],
    ticks: values.map((value, i) => ({ at: i + 0.5, label: showNumber(value) }))
      .filter((_, i) => i % Math.ceil(needed / room) === 0),
  });
  return cells.map((cell) => drawCell(boxOf(cell), cell)).join("") +
    drawAxes(
      box,
      axis("Slope, δ/a", slopes, width, textWidth("0.000", 11)),
      axis(isFirst ? "rms height, δ/λ" : "", heights, height, 13),
    ) + (border && energyLine(border));
}

function drawCell(box: Box, cell: Cell): string {
  const { verdict, leastError, referenceError } = cell;
  const share = Math.min(1, Math.max(0, fraction(SCALE, 100 * leastError)));
  const floor = Math.max(referenceError, SCALE.range[0] / 100);
  const isSolved = verdict !== "unsolved";
  const [fill, ink] = isSolved ? [colourAt(share), share < DARK ? "#fff" : INK] : ["#ddd", INK];
  const words = !isSolved
    ? "×"
    : leastError < floor
    ? `<${showNumber(100 * floor, 1)}`
    : showNumber(100 * leastError, leastError < 0.01 ? 1 : 2);
  const [x, y, room] = [box.x + box.width / 2, box.y + box.height / 2, textWidth(words, 11) + 4];
  const fits = room <= box.width && box.height >= 16;
  // The outline closes the hairline that viewers leave between cells.
  return element("rect", { ...box, fill, stroke: fill, "stroke-width": 0.5 }) +
    hatching(box, verdict, ink) +
    (cell.warns ? warningDot(box.x + box.width - 8, box.y + 8) : "") +
    (fits
      ? element("rect", { x: x - room / 2, y: y - 7, width: room, height: 14, fill }) +
        text(x, y + 4, words, { anchor: "middle", size: 11, colour: ink })
      : "");
}

function colourAt(share: number): string {
  const colours = palette();
  const at = 3 * Math.round(share * (colours.length / 3 - 1));
  return `#${colours.slice(at, at + 3).toHex()}`;
}

function hatching(box: Box, verdict: Cell["verdict"], ink: string): string {
  const d = HATCHING[verdict].flatMap((lean) =>
    Array.from({ length: Math.ceil((box.width + box.height) / ROOM.hatch) }, (_, i) => {
      const left = box.x - box.height + ROOM.hatch * i;
      const [start, end] = lean > 0 ? [left, left + box.height] : [left + box.height, left];
      return cropLine(box, [[start, box.y + box.height], [end, box.y]]).map(polyline).join("");
    })
  ).join("");
  return d && stroke(d, ink, { "stroke-width": 0.45 });
}

function energyLine(d: string): string {
  const pen = (width: number) => ({ "stroke-width": width, "stroke-linecap": "round" });
  return stroke(d, "#fff", pen(4.6)) + stroke(d, ENERGY_COLOUR, pen(2.6));
}

function warningDot(cx: number, cy: number): string {
  return element("circle", { cx, cy, r: 3, fill: ENERGY_COLOUR, stroke: "#fff" });
}

function drawKey(cells: Cell[]): string {
  const swatch = (verdict: Cell["verdict"]) => (box: Box) =>
    element("rect", { ...box, fill: verdict === "unsolved" ? "#ddd" : "none", stroke: INK }) +
    hatching(box, verdict, INK);
  const energy = ({ x, y, width, height }: Box) =>
    energyLine(polyline([[x + 4, y], [x + 4, y + height]])) +
    warningDot(x + width - 6, y + height / 2);
  const entries: [string, (box: Box) => string][] = [
    ["converged", swatch("converged")],
    ["not settled", swatch("unsettled")],
    ["diverges", swatch("diverges")],
  ];
  if (cells.some(({ verdict }) => verdict === "unsolved")) {
    entries.push(["no solution", swatch("unsolved")]);
  }
  if (cells.some(({ warns }) => warns)) entries.push(["energy conservation warns", energy]);
  const spans = entries.map(([label]) => 44 + textWidth(label, 11));
  let x = (WIDTH - spans.reduce((a, b) => a + b)) / 2;
  return entries.map(([label, draw], i) => {
    const box = { x, y: TITLE + 6, width: 22, height: 14 };
    x += spans[i];
    return draw(box) + text(box.x + 28, box.y + 11, label, { size: 11 });
  }).join("");
}

function captionOf(cells: Cell[]): string {
  const averages = cells.map(({ average }) => average);
  const span = (values: number[], show: (value: number) => string) =>
    [...new Set([Math.min(...values), Math.max(...values)].map(show))].join(" to ");
  const counts = span(cells.map(({ surfaces }) => surfaces), String);
  const sizes = averages.map(({ ensemble: { problem } }) => problem.size[0] / problem.wavelength);
  const transmits = averages.some(({ transmitted }) => transmitted);
  return [
    `Numbers are the relative 2-norm of the error of the diffuse ${
      transmits ? "efficiencies, on the worse side" : "reflected efficiencies"
    }, in percent, against the rigorous method on the same surfaces.`,
    `That reference's own estimated error is at most ${
      showPercent(Math.max(...cells.map(({ referenceError }) => referenceError)))
    }, as a cell's mean.`,
    `The equation's cutoff was raised until a step changed the light by under ${
      showPercent(SETTLED)
    }.`,
    "In hatched cells that never happened on some surface, and the number is the least error at any " +
    "cutoff that was tried: without a reference to choose by, it could be much larger.",
    "The equation diverges where, on some surface, the highest cutoff is much worse than that. A " +
    "cell that is only not settled may converge at a higher one.",
    cells.some(({ warns }) => warns !== undefined)
      ? `A dot marks where, at the best cutoff and with absorption removed, R + T misses 1 by over ` +
        `${showPercent(ENERGY_WARNS)}, and the red line bounds those cells.`
      : "Energy was not tested.",
    (varies(averages, describeIncidence) ? "" : `${describeIncidence(averages[0])}. `) +
    `Each cell is the mean of ${counts} surface${counts === "1" ? "" : "s"}, ` +
    `${span(sizes, (size) => `${showNumber(size, 2)}λ`)} wide.`,
  ].join(" ");
}

export function errorMapTable(averages: Judged[], request: FigureRequest): string {
  const rounded = (value: number) => Number.isFinite(value) ? significant(value, 4) : NaN;
  return formatCsv(
    [
      ...["panel", "epsilon_re", "epsilon_im", "rms_over_correlation", "rms_over_wavelength"],
      ...["size_over_wavelength", "surfaces", "surfaces_converged", "verdict", "error"],
      ...["least_error", "power_error", "cutoff", "highest_cutoff", "highest_error"],
      ...["reference_error", "energy_defect", "energy_warns", "known_wrong"],
    ],
    panelsOf(averages, request).flatMap(([, cells], n) =>
      cells.map((cell) => {
        const { media, size, wavelength } = cell.average.ensemble.problem;
        return [
          ...[n + 1, ...media.substrate, cell.slope, cell.height, rounded(size[0] / wavelength)],
          ...[cell.surfaces, cell.converged, cell.verdict],
          ...[
            cell.verdict === "converged" ? cell.leastError : NaN,
            ...[cell.leastError, cell.powerError, cell.cutoff, cell.highestCutoff],
            ...[cell.highestError, cell.referenceError, cell.energyDefect],
          ].map(rounded),
          cell.warns === undefined ? null : Number(cell.warns),
          cell.average.wrong.length > 0 ? 1 : 0,
        ];
      })
    ),
  );
}
