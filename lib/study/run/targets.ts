/** The nodes whose files a run writes: tables, figures, the report, and users' own. */
import manifest from "../../../deno.json" with { type: "json" };
import { ancestry, codeName } from "../../engine/graph/node.ts";
import { adoptionsAmong, describeAdoption } from "../../engine/runs/adoptions.ts";
import type { Node } from "../../engine/mod.ts";
import type {
  FigureRequest,
  PlotRequest,
  Printing,
  ReportRequest,
} from "../../output/common/request.ts";
import { EXPORTS_RECORD } from "../../output/exports/export_names.ts";
import { variantOf } from "../load/dag.ts";
import { type Dag, type Inputs, PointNodes, studyNode } from "./expand.ts";
import { FIGURES_FOLDER, type Pipeline } from "../load/load.ts";
import { fail } from "../values/located.ts";
import { plainName } from "../values/names.ts";
import type { Point, ResolvedStudy } from "../resolve/point.ts";
import { biasNodes } from "./bias_nodes.ts";
import { figureRefusal } from "./figure_refusal.ts";
import { describeSeries, isSeries } from "./series_figure.ts";
import { trialNodes } from "./trial_nodes.ts";
import { fieldLinks, fieldOutputs } from "./field_nodes.ts";

/** A node that returns files, and where they go. */
export interface Output {
  /** What it is part of: `study NAME`, `figure NAME` or `report`. */
  owner: string;
  /** The studies that it is computed from. */
  studies: string[];
  /** From the top of the output. */
  folder: string;
  node: Node;
  /** The point whose summary.json it holds. */
  summarizes?: Point;
  /** The one of its files that is JSON with `warnings`, for the terminal. */
  warnsIn?: string;
}

export const REPORT = "report";
export const studyOwner = (name: string) => `study ${name}`;
export const figureOwner = (name: string) => `figure ${name}`;

/** Sweeps with more points than this have their points' figures as SVG only, by default. */
const MOST_POINTS_WITH_PNG = 4;

const messages = ({ warnings }: Point) => warnings.map(({ message }) => message);
const wrongFindings = ({ point }: PointNodes) =>
  point.warnings.filter(({ wrong }) => wrong).map(({ message }) => message);
/** What any of the points asks for. */
const printingOf = (points: PointNodes[]): Printing => ({
  pdf: points.map(({ point }) => point.printing.pdf).find(Boolean),
  journal: points.map(({ point }) => point.printing.journal).find(Boolean),
});
const scanOf = (one: PointNodes) => one.point.scan && one.whole("scan");
const byName = (a: string, b: string) => a < b ? -1 : 1;

/** Adds all that a run needs to the graph. The order of the file's keys changes no node. */
export function expandRun(dag: Dag, pipeline: Pipeline, studies: ResolvedStudy[]): Output[] {
  const nodes = new Map(
    studies.map(({ name, points }) => [name, points.map((point) => new PointNodes(dag, point))]),
  );
  const task = dag.tasks.get("plot")!;
  const listed = listFigures(pipeline, studies, nodes);
  const tried = new Map(
    listed.flatMap(({ request, points }) => request.places ? points : [])
      .map((one) => [one, trialNodes(dag.graph, one)]),
  );
  const biases = new Map([...nodes.values()].flat().map((one) => [one.point, biasNodes(dag, one)]));
  const plot = (request: PlotRequest, label: string, points: PointNodes[], more: Inputs = {}) => {
    const showsTrials = request.kind === "figure" ? request.places : request.kind === "report";
    const trials = showsTrials && tried.size > 0
      ? points.map((one) => tried.get(one) ?? [])
      : undefined;
    return dag.graph.add({
      task: task.name,
      label,
      parameters: {
        ...task.options,
        ...request,
        wrong: points.map(wrongFindings),
        tried: trials?.map(({ length }) => length),
      },
      inputs: {
        ...Object.fromEntries(
          task.inputs.map((input) => [
            input,
            points.filter((one) => one.has(input)).map((one) => one.whole(input)),
          ]),
        ),
        ...more,
        ...trials && { trials: trials.flat() },
      },
      files: task.files,
      estimate: points[0]?.estimates.plot,
    });
  };

  const outputs = studies.flatMap((study) => {
    const points = nodes.get(study.name)!;
    const usual = points.length <= MOST_POINTS_WITH_PNG ? "all" : "svg";
    const made: Omit<Output, "owner" | "studies">[] = [];
    for (const one of points) {
      const { label: folder, overlay, draw = usual, printing } = one.point;
      const { choice } = one.point;
      const tables = { kind: "tables", warnings: messages(one.point), choice } as const;
      const node = plot(tables, `${folder}, tables`, [one], { bias: biases.get(one.point) });
      made.push({ folder, node, summarizes: one.point });
      made.push(...fieldOutputs(dag.graph, one, draw));
      if (draw === "none") continue;
      const standard = { kind: "standard", overlay, png: draw === "all", ...printing } as const;
      made.push({ folder, node: plot(standard, `${folder}, figures`, [one]) });
    }
    if (study.axes.length > 0) {
      const places = study.points.map(({ folder, values }) => ({ folder, values }));
      const request = {
        kind: "sweep",
        axes: study.axes,
        points: places,
        ...printingOf(points),
      } as const;
      made.push({ folder: study.folder, node: plot(request, `${study.folder}, sweep`, points) });
    }
    const exported = points.filter(({ point }) => point.exports);
    for (const [inner, group] of Map.groupBy(exported, ({ point }) => point.exports!.folder)) {
      const folder = inner ? `${study.folder}/${inner}` : study.folder;
      const request = { kind: "exports", formats: group[0].point.exports!.formats } as const;
      const node = plot(request, `${folder}, exports`, group, { prepared: scanOf(group[0]) });
      made.push({ folder, node, warnsIn: EXPORTS_RECORD });
    }
    return made.concat(ownOutputs(dag, study, points)).map((one) => ({
      ...one,
      owner: studyOwner(study.name),
      studies: [study.name],
    }));
  });

  const sorted = studies.toSorted((a, b) => byName(a.name, b.name));
  const all = sorted.flatMap(({ name }) => nodes.get(name)!);
  const index = new Map(all.map((one, i) => [one.point, i]));
  const figures = listed.map(({ name, request, points }) => {
    const node = plot(request, `figure ${request.name}`, points);
    const { study = [] } = pipeline.figures[name];
    outputs.push({ owner: figureOwner(name), studies: study, folder: FIGURES_FOLDER, node });
    const averages = points.map(({ point }) => index.get(point)!);
    return { figure: request, folder: FIGURES_FOLDER, averages };
  });
  const claims = Object.entries(pipeline.claims ?? {}).filter(([, study]) => nodes.has(study!));
  const report: ReportRequest = {
    kind: "report",
    studies: sorted.map(({ name, folder, axes, points }) => ({
      name,
      folder,
      axes,
      overlay: points.some(({ overlay }) => overlay),
      points: points.map((point) => ({
        folder: point.folder,
        values: point.values,
        average: index.get(point)!,
        warnings: messages(point),
        solvedTwice: biases.get(point)?.length,
        exports: point.exports,
        draw: point.draw,
        fields: fieldLinks(point),
        budget: dag.budgetOf(all[index.get(point)!]),
      })),
    })),
    figures,
    claims: claims.length > 0 ? Object.fromEntries(claims) : undefined,
    provenance: {
      roughlight: manifest.version,
      ...codeDigests(dag, all),
      ...adoptedSolves(dag, all),
    },
  };
  const bias = all.flatMap(({ point }) => biases.get(point) ?? []);
  const node = plot(report, REPORT, all, bias.length > 0 ? { bias } : {});
  return [...outputs, { owner: REPORT, studies: [...nodes.keys()], folder: "", node }];
}

/** Of the tasks that the figures come from. A user's other tasks must not redo the report. */
function codeDigests({ graph, tasks }: Dag, points: PointNodes[]): Record<string, string> {
  const used = new Set(["plot"]);
  for (const name of used) tasks.get(name)!.inputs.forEach((input) => used.add(input));
  const variants = new Map(Array.from(used, (task) => [
    task,
    new Set(points.map(({ point }) => variantOf(tasks.get(task)!, point))),
  ]));
  // The steps behind `scan` are declared nowhere.
  for (
    const { task, variant } of ancestry(
      points.filter((one) => one.point.scan).map((one) => one.whole("scan")),
    )
  ) {
    variants.set(task, (variants.get(task) ?? new Set()).add(variant));
  }
  return Object.fromEntries(
    [...variants].flatMap(([task, names]) =>
      Array.from(names, (variant) => [
        `code of ${task}${names.size > 1 && variant ? ` (${variant})` : ""}`,
        graph.tasks.get(codeName({ task, variant }))!.code.hash,
      ])
    ),
  );
}

function adoptedSolves({ adoptions }: Dag, points: PointNodes[]): Record<string, string> {
  if (adoptions.length === 0) return {};
  const keys = ancestry(points.map((one) => one.whole("average"))).map(({ key }) => key);
  const texts = adoptionsAmong(adoptions, keys).map(describeAdoption);
  return texts.length > 0 ? { "adopted solves": texts.join(". ") } : {};
}

/** The files of users' tasks. */
function ownOutputs(dag: Dag, study: ResolvedStudy, points: PointNodes[]) {
  const writers = [...dag.tasks.values()]
    .filter(({ writesFiles, studies }) => writesFiles && (studies?.includes(study.name) ?? true));
  return writers.flatMap(({ name, scope }) => {
    if (scope === "study") {
      return { folder: study.folder, node: studyNode(dag, name, study, points) };
    }
    return points.filter((one) => one.has(name)).flatMap((one) => {
      const { label, realizations } = one.point;
      if (scope !== "realization") return { folder: label, node: one.whole(name) };
      return Array.from(
        { length: realizations },
        (_, i) => ({ folder: `${label}/${name}/${i}`, node: one.realization(name, i) }),
      );
    });
  });
}

/** The figures whose studies are all selected. One that shows one average is drawn for each point. */
function listFigures(
  pipeline: Pipeline,
  studies: ResolvedStudy[],
  nodes: Map<string, PointNodes[]>,
) {
  return Object.keys(pipeline.figures).sort(byName).flatMap((name) => {
    const { study = [], labels: _, ...settings } = pipeline.figures[name];
    if (!study.every((one) => nodes.has(one))) return [];
    const points = study.flatMap((one) => nodes.get(one)!);
    const dark = points.find(({ point }) => !point.problem.transmission);
    if (settings.side === "transmitted" && dark) {
      const message = `figure ${name} needs "transmission: true" in ${dark.point.label}`;
      fail(pipeline.document, ["figures", name, "side"], message);
    }
    const refusal = points.map(({ point }) => figureRefusal(settings.type, point)).find(Boolean);
    if (refusal) fail(pipeline.document, ["figures", name, "type"], `figure ${name}: ${refusal}`);
    const series = describeSeries(pipeline, name, studies);
    const figure = (file: string, points: PointNodes[]) => {
      // The sketch needs no study, and then follows them all.
      const printing = printingOf(study.length > 0 ? points : [...nodes.values()].flat());
      const request: FigureRequest = {
        kind: "figure",
        name: plainName(file),
        ...printing,
        ...settings,
        ...series,
      };
      return { name, request, points };
    };
    if (isSeries(settings.type) || points.length <= 1) return [figure(name, points)];
    return points.map((one) => {
      const { label, folder } = one.point;
      return figure(`${name}__${study.length > 1 ? label.replace("/", "__") : folder}`, [one]);
    });
  });
}
