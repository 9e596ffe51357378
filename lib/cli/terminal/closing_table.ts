/** The tables that end a run: what each point reflects, transmits and sends back to a radar. */
import { isRadar } from "../../base/frequencies.ts";
import { formatNumber } from "../../base/rounding.ts";
import { NO_LIGHT } from "../../output/common/flat.ts";
import { showPercent } from "../../output/common/numbers.ts";
import { isWrongOnPurpose, ON_PURPOSE } from "../../output/common/on_purpose.ts";
import type { ClaimStudies } from "../../output/common/request.ts";
import { RADAR_CHANNELS, type RadarChannel } from "../../output/common/sigma0.ts";
import { steepness } from "../../output/common/steepness.ts";
import { pointValues } from "../../output/report/point_values.ts";
import type { Point, ResolvedStudy } from "../../study/resolve/point.ts";
import { choiceLines, MOST_LISTED, wrongLines } from "./describe_run.ts";
import { type ByIncident, type Power, reasonsOf, type Summaries } from "./summaries.ts";
import type { Summary } from "./summaries.ts";
import { fittedTable, type Row, wrapped } from "./fitted_text.ts";

interface Column {
  head: string;
  /** A column in which no point has a value is left out. */
  cell: (summary: Summary, point: Point) => string | undefined;
  /** What it means, where that is not plain. */
  note?: string;
}

/** Marks a flat surface's power, which stands in where the method gives no total. */
const FLAT = "*";

const REFLECTED: Column[] = [
  { head: "method", cell: (_, { solver }) => solver.method },
  {
    head: "theta",
    cell: (_, { problem: { incidence: { theta } } }) => formatNumber(theta, theta > 89 ? 7 : 4),
  },
  { head: "surfaces", cell: (_, { realizations }) => realizations ? `${realizations}` : undefined },
  ...sideColumns("R", "reflected", ({ reflectance }) => reflectance),
  {
    head: "mesh",
    cell: ({ resolution }) => resolution && showPercent(resolution.error),
    note: "mesh: the rigorous method's estimate of its own error in the diffuse light.",
  },
];

const TRANSMITTED: Column[] = [
  ...sideColumns("T", "transmitted", ({ transmittance }) => transmittance),
  {
    head: "T(air)",
    cell: ({ back_face }) => powerText(back_face?.transmittance, "unpolarized"),
    note: "air: unpolarized light that has passed the back face.",
  },
  { head: "haze(air)", cell: ({ back_face }) => shareText(back_face?.haze) },
];

const RADAR: Column[] = RADAR_CHANNELS.map((name) => ({
  head: `${name.toUpperCase()}(dB)`,
  cell: ({ sigma0_db }, { problem }) =>
    isRadar(problem.wavelength) ? decibelsText(sigma0_db, name) : undefined,
}));

const TABLES: [title: string, columns: Column[]][] = [
  ["reflected", REFLECTED],
  ["transmitted", TRANSMITTED],
  ["backscatter", RADAR],
];

/** In lines of at most `width` columns, as far as the numbers allow. */
export function closingTable(
  studies: ResolvedStudy[],
  summaries: Summaries,
  width: number,
  roles?: ClaimStudies,
): string {
  const tables = TABLES.map(([title, all]) => {
    const has = ({ cell }: Column, point: Point) =>
      cell(summaries.get(point) ?? {}, point) !== undefined;
    const columns = all.filter((one) =>
      studies.some(({ points }) => points.some((point) => has(one, point)))
    );
    const rows = studies.flatMap((study) => {
      const points = study.points.filter((point) => columns.some((one) => has(one, point)));
      return studyRows(study, points, columns, summaries);
    });
    return { title, columns, rows };
  }).filter(({ columns }) => columns.length > 0);
  const hasFlat = tables.some(({ rows }) =>
    rows.some(({ cells }) => cells.some((cell) => cell.endsWith(FLAT)))
  );
  const notes = [
    ...new Set(tables.flatMap(({ columns }) => columns.flatMap(({ note }) => note ?? []))),
    ...hasFlat ? [`${FLAT} The flat surface's: first-order theory gives no total.`] : [],
  ];
  const paragraph = (lines: string[]) => lines.map((line) => wrapped(line, width)).join("\n");
  return [
    ...tables.map(({ title, columns, rows }) =>
      fittedTable([{ label: title, cells: columns.map(({ head }) => head) }, ...rows], width)
    ),
    paragraph([...notes, ...studies.flatMap(choiceLines)]),
    paragraph(wrongLines(studies, summaries)),
    paragraph(studies.flatMap((study) => onPurposeLine(study, summaries, roles))),
  ].filter(Boolean).join("\n\n");
}

function onPurposeLine(
  { name, folder, points }: ResolvedStudy,
  summaries: Summaries,
  roles?: ClaimStudies,
): string[] {
  const slopes = points.filter((point) => reasonsOf(point, summaries).length > 0)
    .map((point) => steepness({ ensemble: point }));
  return isWrongOnPurpose(name, slopes, roles)
    ? [`That is expected of ${folder}, which ${ON_PURPOSE}.`]
    : [];
}

/** A sweep has a line with its keys, and under that its first points by their values. */
function studyRows(
  { folder, axes }: ResolvedStudy,
  points: Point[],
  columns: Column[],
  summaries: Summaries,
): Row[] {
  if (points.length === 0) return [];
  const isWrong = (point: Point) => reasonsOf(point, summaries).length > 0;
  const rows = points.slice(0, MOST_LISTED).map((point) => ({
    label: axes.length > 0
      ? `  ${pointValues(axes, point.values).replace(/\p{Cc}/gu, " ")}`
      : folder,
    cells: columns.map(({ cell }) => cell(summaries.get(point) ?? {}, point) ?? "-"),
    mark: isWrong(point) ? "WRONG" : undefined,
  }));
  if (axes.length === 0) return rows;
  const rest = points.slice(MOST_LISTED);
  const wrong = rest.filter(isWrong).length;
  const more = `  … and ${rest.length} more in sweep.csv${wrong > 0 ? `, ${wrong} WRONG` : ""}`;
  return [
    { label: `${folder}, by ${axes.map(({ key }) => key).join(", ")}:`, cells: [] },
    ...rows,
    ...rest.length > 0 ? [{ label: more, cells: [] }] : [],
  ];
}

function sideColumns(
  symbol: string,
  side: "reflected" | "transmitted",
  power: (summary: Summary) => Power | undefined,
): Column[] {
  return [
    { head: `${symbol}(p)`, cell: (summary) => powerText(power(summary), "p") },
    { head: `${symbol}(s)`, cell: (summary) => powerText(power(summary), "s") },
    {
      head: "scatter",
      cell: ({ total_integrated_scatter: scatter }) =>
        shareText(scatter?.[side])?.concat(noiseText(scatter![side]!)),
      note: "scatter: the diffuse share of that light, unpolarized, ± its standard error.",
    },
    {
      head: "haze",
      cell: ({ haze }) => shareText(haze?.[side]),
      note: "haze: the share that is over 2.5° from the beam.",
    },
  ];
}

function powerText(power: Power | undefined, incident: "p" | "s" | "unpolarized") {
  const show = (value?: number | null) =>
    value && Math.abs(value) < 1e-3 ? value.toExponential(2) : value?.toFixed(5);
  return show(power?.[incident]) ?? show(power?.flat?.[incident])?.concat(FLAT);
}

function shareText(share?: ByIncident): string | undefined {
  const value = share?.unpolarized;
  if (typeof value !== "number") return undefined;
  if (Math.abs(value) < NO_LIGHT) return "0";
  return Math.abs(value) < 1e-3 ? value.toExponential(2) : value.toPrecision(3);
}

/** `±4%`, or nothing where there is no sampling error or it is unknown. */
function noiseText({ unpolarized: value, stderr }: ByIncident): string {
  if (!stderr?.unpolarized || !value || Math.abs(value) < NO_LIGHT) return "";
  const percent = 100 * stderr.unpolarized / Math.abs(value);
  return `±${percent < 1 ? formatNumber(percent, 1) : Math.round(percent)}%`;
}

/** σ⁰ with its standard error: `-14.2±0.6`. */
function decibelsText(sigma: Summary["sigma0_db"], name: RadarChannel): string | undefined {
  const stderr = sigma?.stderr[name];
  return stderr ? `${sigma[name]!.toFixed(1)}±${stderr.toFixed(1)}` : sigma?.[name]?.toFixed(2);
}
