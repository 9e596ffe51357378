/** What a run reads back of its points' summary.json, to print it. */
import type { Store } from "../../engine/mod.ts";
import type { RadarChannel } from "../../output/common/sigma0.ts";
import type { Point, ResolvedStudy } from "../../study/resolve/point.ts";
import type { Output } from "../../study/run/targets.ts";

type Values = Partial<Record<"p" | "s" | "unpolarized", number | null>>;
export type ByIncident = Values & { stderr?: Values };
export type Power = ByIncident & { flat?: Values };
type BySide = { reflected?: ByIncident; transmitted?: ByIncident };
type Decibels = Record<RadarChannel, number | null>;

/** A user's own `plot` task may leave out any of it. */
export interface Summary {
  reflectance?: Power;
  transmittance?: Power;
  total_integrated_scatter?: BySide;
  haze?: BySide;
  back_face?: { transmittance?: Power; haze?: ByIncident };
  warnings?: string[];
  resolution?: { error: number };
  known_wrong?: string[];
  sigma0_db?: Decibels & { stderr: Decibels } | null;
}

export type Summaries = Map<Point, Summary>;

export function readSummaries(outputs: Output[], store: Store): Summaries {
  const summaries: Summaries = new Map();
  for (const { summarizes, node } of outputs) {
    if (!summarizes || !store.has(node.key)) continue;
    const text = store.read<Record<string, unknown>>(node.key)["summary.json"];
    if (typeof text === "string") summaries.set(summarizes, JSON.parse(text));
  }
  return summaries;
}

/** Why a point is known to be wrong: by its summary, or else by what was found before the run. */
export function reasonsOf(point: Point, summaries?: Summaries): string[] {
  return summaries?.get(point)?.known_wrong ??
    point.warnings.filter(({ wrong }) => wrong).map(({ message }) => message);
}

/** The warnings that were not `given` before the run. One that a sweep's points share comes once. */
export function laterWarnings(
  studies: ResolvedStudy[],
  summaries: Summaries,
  given: Set<string>,
): string[] {
  return studies.flatMap(({ folder, points }) => {
    const all = points.flatMap((point) =>
      (summaries.get(point)?.warnings ?? []).filter((message) => !given.has(message))
        .map((message) => ({ point, message }))
    );
    return Array.from(Map.groupBy(all, ({ message }) => message), ([message, [first, ...rest]]) => {
      if (rest.length === 0) return `${first.point.label}: ${message}`;
      return rest.length + 1 === points.length
        ? `${folder}: ${message}`
        : `${first.point.label} and ${rest.length} more: ${message}`;
    });
  });
}
