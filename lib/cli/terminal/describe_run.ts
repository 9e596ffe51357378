/** Plans and results, in words and as JSON. */
import { formatNumber } from "../../base/rounding.ts";
import { type Failure, formatBytes, type Store, type TaskCounts } from "../../engine/mod.ts";
import { fromFileUrl } from "../../base/path.ts";
import type { Planned } from "../../study/run/execute.ts";
import type { Point, ResolvedStudy } from "../../study/resolve/point.ts";
import type { Output } from "../../study/run/targets.ts";
import { wrongText } from "./known_wrong.ts";
import { formatDuration } from "./progress.ts";
import { reasonsOf, type Summaries } from "./summaries.ts";
import { alongAxes } from "../../surface/dimensions.ts";

/** Points of one study, and failures, that are listed before the rest are counted. */
export const MOST_LISTED = 12;

/** Aligned columns, the first of them to the left. */
export function table(rows: (string | number)[][]): string {
  const cells = rows.map((row) => row.map(String));
  const widths = cells[0].map((_, i) => Math.max(...cells.map((row) => row[i].length)));
  const pad = (cell: string, i: number) =>
    i === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[i]);
  return cells.map((row) => row.map(pad).join("  ").trimEnd()).join("\n");
}

/** The tasks that have nodes. */
export function usedTasks(tasks: TaskCounts): TaskCounts {
  return Object.fromEntries(
    Object.entries(tasks).filter(([name, { ran, cached }]) => name !== "scan" || ran + cached > 0),
  );
}

export function tasksTable(tasks: TaskCounts, ranTitle: string): string {
  const rows = Object.entries(usedTasks(tasks)).map((
    [name, { ran, cached }],
  ) => [name, ran, cached]);
  return table([["task", ranTitle, "cached"], ...rows]);
}

/** What each point was resolved to. */
export function studiesJson(
  studies: ResolvedStudy[],
  summaries?: Summaries,
): Record<string, unknown> {
  return Object.fromEntries(studies.map(({ name, points }) => [
    name,
    points.map((point) => ({
      folder: point.label,
      incidence: point.problem.incidence,
      method: point.solver.method,
      choice: point.choice,
      ...point.surface.endless
        ? { size: null, points: null, cutoff: null }
        : { size: point.problem.size, points: point.points, cutoff: point.problem.cutoff },
      realizations: point.realizations,
      warnings: point.warnings.map(({ message }) => message),
      known_wrong: reasonsOf(point, summaries),
    })),
  ]));
}

function wrongPoints(studies: ResolvedStudy[], summaries?: Summaries): Point[] {
  return studies.flatMap(({ points }) => points)
    .filter((point) => reasonsOf(point, summaries).length > 0);
}

/** What `--strict` fails for. Without `summaries`, as in a shard, no result is expected. */
export function strictComplaint(
  studies: ResolvedStudy[],
  summaries?: Summaries,
): string | undefined {
  const { length } = wrongPoints(studies, summaries);
  if (length > 0) {
    return `${length} ${length === 1 ? "result is" : "results are"} known to be wrong`;
  }
  const unchecked = summaries &&
    studies.flatMap(({ points }) => points).find((point) => !summaries.get(point)?.known_wrong);
  return unchecked && `${unchecked.label} cannot be checked: no summary.json has its known_wrong`;
}

/** What exports and near fields found wrong with themselves, each after its folder. */
export function fileFindings(
  outputs: Output[],
  store: Store,
  kind: "warnings" | "known_wrong",
): string[] {
  return outputs.flatMap(({ warnsIn, folder, node }) => {
    const text = warnsIn && store.has(node.key) &&
      store.read<Record<string, unknown>>(node.key)[warnsIn];
    if (!text || typeof text !== "string") return [];
    return (JSON.parse(text)[kind] ?? []).map((message: string) => `${folder}: ${message}`);
  });
}

/** Why `auto` chose as it did: one point speaks for all of a study's that took the same method. */
export function choiceLines({ points }: ResolvedStudy): string[] {
  const groups = Map.groupBy(points.filter(({ choice }) => choice), ({ solver }) => solver.method);
  return Array.from(
    groups,
    ([method, [first, ...rest]]) =>
      `${first.label}: auto took ${method}, since ${first.choice}` +
      (rest.length > 0 ? `; so did ${rest.length} more point${rest.length > 1 ? "s" : ""}` : ""),
  );
}

/** A heading and the reasons, if any point is known to be wrong. */
export function wrongLines(studies: ResolvedStudy[], summaries?: Summaries): string[] {
  const wrong = wrongPoints(studies, summaries);
  if (wrong.length === 0) return [];
  const reasons = wrong.slice(0, MOST_LISTED)
    .flatMap((point) => reasonsOf(point, summaries).map((reason) => `${point.label}: ${reason}`));
  if (wrong.length > MOST_LISTED) reasons.push(`… and ${wrong.length - MOST_LISTED} more points`);
  return wrongText(reasons).split("\n");
}

/**
 * A row for each point, with the angle and grid that it uses. Points that are known to be wrong
 * before they are solved are marked, and their reasons follow.
 */
export function studiesTable(studies: ResolvedStudy[]): string {
  const head = ["study", "method", "theta", "phi", "points", "cutoff", "realizations"];
  const wrong = new Set(wrongPoints(studies));
  const mark = (text: string) => wrong.size > 0 ? [text] : [];
  const rows = studies.flatMap(({ points }) => {
    const listed = points.slice(0, MOST_LISTED).map((point) => {
      const { incidence: { theta, phi }, cutoff } = point.problem;
      return [
        point.label,
        point.solver.method,
        formatNumber(theta, theta > 89 ? 7 : 4),
        formatNumber(phi),
        ...point.surface.endless
          ? ["-", "-"]
          : [alongAxes(point.problem.size, point.points).join("×"), formatNumber(cutoff, 3)],
        point.realizations || "-",
        ...mark(wrong.has(point) ? "WRONG" : ""),
      ];
    });
    const more = points.length - listed.length;
    if (more === 0) return listed;
    const hidden = points.slice(MOST_LISTED).filter((point) => wrong.has(point)).length;
    const rest = head.map((_, i) => i === 0 ? `… and ${more} more` : "");
    return [...listed, [...rest, ...mark(hidden > 0 ? `${hidden} WRONG` : "")]];
  });
  return [
    table([[...head, ...mark("")], ...rows]),
    ...studies.flatMap(choiceLines),
    ...wrong.size > 0 ? ["", ...wrongLines(studies)] : [],
  ].join("\n");
}

export function planJson({ plan, studies, predicted }: Planned, jobs: number) {
  return {
    tasks: usedTasks(plan.tasks),
    estimate: {
      core_seconds: plan.seconds,
      seconds: plan.wallSeconds(jobs),
      jobs,
      disk_bytes: Math.round(plan.bytes),
      memory_bytes: Math.round(plan.memory),
      counts_predicted: predicted,
    },
    studies: studiesJson(studies),
  };
}

export function planText({ plan, studies, predicted }: Planned, jobs: number): string {
  const estimate = plan.nodes.length === 0 ? "Everything is cached." : `Estimated time: ` +
    `${formatDuration(plan.wallSeconds(jobs))} on ${jobs} ${jobs === 1 ? "core" : "cores"}. ` +
    `Disk: ${formatBytes(plan.bytes)} more in the store. ` +
    `Memory: ${formatBytes(plan.memory)} a worker.`;
  const note = predicted ? "\nCounts that precision has not yet settled are predictions." : "";
  return [studiesTable(studies), tasksTable(plan.tasks, "to run"), estimate + note].join("\n\n");
}

export function failuresText(failures: Failure[], blocked: number): string {
  const lines = failures.slice(0, MOST_LISTED)
    .map((one) => `error: ${one.task} failed (${one.label}): ${one.message}${ownLine(one)}`);
  if (failures.length > MOST_LISTED) lines.push(`… and ${failures.length - MOST_LISTED} more`);
  lines.push(
    `${failures.length} failed, and ${blocked} that need them did not run. Their files are left ` +
      "out, and all finished work is stored.",
  );
  return lines.join("\n");
}

/** The innermost line of a user's own code that a failure passed through, if there is one. */
function ownLine({ stack = "", badInput }: Failure): string {
  const root = new URL("../../../", import.meta.url).href;
  const place = stack.match(/file:\/\/\S+:\d+:\d+/g)
    ?.find((url) => !["lib/", "tasks/"].some((folder) => url.startsWith(root + folder)));
  return place && !badInput ? `\n  at ${fromFileUrl(place)}` : "";
}
