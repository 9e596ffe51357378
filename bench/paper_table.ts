/** The paper's Table I, beside the fast method and this machine's dense LU. */
import { fitRange } from "../lib/output/draw/axes.ts";
import { COLOURS, type Curve, drawLegend, drawLineChart } from "../lib/output/draw/line_chart.ts";
import { renderPng } from "../lib/output/draw/png.ts";
import { svgFigure } from "../lib/output/draw/svg.ts";
import type { Baseline } from "./baseline.ts";
import { probe } from "./probes.ts";
import { figure, printTable } from "./table.ts";

/** Nordam, Letnes and Simonsen's wall times on 12 cores, and their matrix in GB. */
const PAPER = [
  { points: 199, setUp: 10, solve: 58, gigabytes: 1.8 },
  { points: 239, setUp: 28, solve: 171, gigabytes: 3.8 },
  { points: 279, setUp: 56, solve: 429, gigabytes: 7.0 },
  { points: 319, setUp: 97, solve: 946, gigabytes: 12.0 },
  { points: 369, setUp: 154, solve: 1916, gigabytes: 19.2 },
  { points: 399, setUp: 266, solve: 3625, gigabytes: 29.4 },
];

type Times = { setUp: number; solve: number };
type Row = {
  paper: typeof PAPER[number];
  fast: Times & { unknowns: number; megabytes: number };
  dense: Times;
  mark: string;
};

const PLOT = "out/bench/scaling";

export async function paperTable({ dense: measured }: Baseline): Promise<void> {
  const rows: Row[] = [];
  for (const paper of PAPER) {
    const fast = await probe("solves", {
      material: "silver",
      points: paper.points,
      count: 8,
      warmUp: 3,
    });
    const ratio = fast.unknowns / measured.unknowns;
    const dense = { setUp: measured.setUp * ratio ** 2, solve: measured.solve * ratio ** 3 };
    rows.push({ paper, fast, dense, mark: paper.points === measured.points ? "" : "*" });
  }
  printTable(
    "Table I: silver, wall seconds. Fast: 1 core. Dense: all cores, * scaled by N² or N³. Paper: 12 cores",
    [
      "Nx",
      "Unknowns",
      "Fast set-up",
      "Fast solve",
      "Fast MB",
      "Dense set-up",
      "Dense LU",
      "Dense GB",
      "Paper set-up",
      "Paper LU",
      "Paper GB",
    ],
    rows.map(({ paper, fast, dense, mark }) => [
      paper.points,
      fast.unknowns.toLocaleString("en"),
      fast.setUp,
      fast.solve,
      fast.megabytes,
      figure(dense.setUp) + mark,
      figure(dense.solve) + mark,
      8 * fast.unknowns ** 2 / 1e9,
      ...[paper.setUp, paper.solve, paper.gigabytes].map((value) => value.toLocaleString("en")),
    ]),
  );

  const labels = {
    paper: "The paper, 12 cores",
    dense: `Dense LU here, ${navigator.hardwareConcurrency} cores`,
    fast: "The fast method, 1 core",
  };
  const curves = (["paper", "dense", "fast"] as const).map((
    name,
    i,
  ): Curve & { label: string } => ({
    x: PAPER.map(({ points }) => points),
    y: rows.map((row) => row[name].setUp + row[name].solve),
    colour: COLOURS[i],
    markers: true,
    label: labels[name],
  }));
  const chart = drawLineChart({ x: 80, y: 64, width: 600, height: 320 }, {
    x: { label: "Points along each axis", range: [180, 420] },
    y: {
      label: "Wall seconds a realization",
      range: fitRange(curves.flatMap(({ y }) => Array.from(y)), true),
      log: true,
    },
    curves,
  });
  const svg = svgFigure("Time to solve one silver surface", 430, [
    chart,
    drawLegend({ x: 80, y: 36, width: 600 }, curves).svg,
  ], [
    `Dense LU was measured at ${measured.points} points, and is scaled by N³ elsewhere.`,
  ]);
  Deno.mkdirSync("out/bench", { recursive: true });
  Deno.writeTextFileSync(`${PLOT}.svg`, svg);
  Deno.writeFileSync(`${PLOT}.png`, await renderPng(svg));
  console.log(`\nThe plot is ${PLOT}.png`);
}
