/** From pipeline.yaml and the command line's choices to studies, each with all its layers applied. */
import { readInputFile } from "../../formats/read_file.ts";
import { decodeText, quote } from "../../base/text.ts";
import { parseYaml } from "../../formats/yaml.ts";
import { dirname, resolve } from "../../base/path.ts";
import { readDag, type TaskDeclaration } from "./dag.ts";
import { Keys, shapeOf } from "../values/keys.ts";
import {
  child,
  fail,
  isMap,
  type Located,
  members,
  scalarText,
  writtenAt,
} from "../values/located.ts";
import { foldedName } from "../../base/file_names.ts";
import { plainName, studyFolder } from "../values/names.ts";
import { applyLayer, flatten, type Override, takeKeys } from "./overrides.ts";
import { type FigureSettings, pipelineSchema } from "../schema/pipeline_schema.ts";
import { readSelection, type Selection } from "./selection.ts";
import type { SlurmSettings } from "../schema/slurm_schema.ts";
import { suggest } from "../../base/suggest.ts";
import { readSweep, type Sweep, withoutKeys } from "./sweep.ts";
import { validate } from "../values/validate.ts";

export interface Study {
  name: string;
  /** Its keys, as typed, with the profile and `--set` applied. */
  settings: Located;
  sweep: Sweep;
  /** Before a profile and `--set`: where its method stands, and the keys that it does not inherit. */
  written?: { method: string; own: Override[] };
}

export interface Pipeline {
  /** As it was given. */
  file: string;
  /** The absolute folder that relative paths start from. */
  folder: string;
  bytes: Uint8Array;
  /** The file's contents, with its keys in lower case. */
  document: Located;
  profile?: string;
  tasks: TaskDeclaration[];
  /** The selected studies, in the file's order. */
  studies: Study[];
  /** The names of all studies, selected or not. */
  allStudies: string[];
  /** All figures, including those that need studies that are not selected. */
  figures: Record<string, FigureSettings>;
  claims?: Record<string, string | undefined>;
  /** Bytes for the outputs that have a priority. */
  budget?: number;
  slurm: SlurmSettings;
}

export const DEFAULT_PIPELINE = "pipeline.yaml";
export const FIGURES_FOLDER = "figures";
const DEFAULT_PROFILE = "quick";
const RESERVED = [FIGURES_FOLDER, "index.html", "claims.csv"];

const KEYS = new Keys(shapeOf(pipelineSchema));

/** What one study, or one profile's entry for it, says. */
interface Layer {
  overrides: Override[];
  /** Replaces the sweep of the layers under it. */
  sweep?: Sweep;
  /** A profile's keys for every study leave sweeps alone. Other layers pin the keys that they set. */
  isGeneral?: boolean;
}

/**
 * Reads a pipeline. The keys of all studies and profiles are checked here, and the values of the
 * selected studies by `resolvePipeline`.
 *
 * @throws {InputError} with the file, line and cause.
 */
export function loadPipeline(file = DEFAULT_PIPELINE, selection: Selection = {}): Pipeline {
  return parsePipeline(readInputFile(file), file, selection);
}

/** As {@link loadPipeline}, for the contents of `file`. */
export function parsePipeline(
  bytes: Uint8Array,
  file: string,
  selection: Selection = {},
): Pipeline {
  const typed = parseYaml(decodeText(bytes, file), file);
  if (!isMap(typed.value)) {
    fail(typed, [], `this is not a pipeline, which has "studies:"; "roughlight init" writes one`);
  }
  const document = { value: KEYS.fold(typed), locate: typed.locate };
  const { tasks = {}, figures = {}, claims, store, slurm = {} } = validate(
    pipelineSchema,
    document,
  );
  const folder = dirname(resolve(file));
  const studies = new Map(members(child(document, "studies"), "studies"));
  const profiles = new Map(members(child(document, "profiles"), "profiles"));
  const names = [...studies.keys()];
  checkNames(document, "studies", names, studyFolder, RESERVED);
  checkNames(document, "figures", Object.keys(figures), plainName, []);
  if (names.length === 0) fail(document, ["studies"], "studies is empty");

  for (const [name, { study, type }] of Object.entries(figures)) {
    const place = child(document, "figures", name, "study");
    if (!study?.length && type !== "geometry") fail(place, [], `figure ${name} needs a study`);
    study?.forEach((one) => find(studies, one, "study", place));
  }
  for (const [role, name] of Object.entries(claims ?? {})) {
    find(studies, name!, "study", child(document, "claims", role));
  }
  for (const [task, { studies: served = [] }] of Object.entries(tasks)) {
    served.forEach((one) => find(studies, one, "study", child(document, "tasks", task, "studies")));
  }

  const ownLayers = new Map(
    names.map((name) => [name, lineage(studies, name, "study").map(layer)]),
  );
  const profileLayers = new Map([...profiles.keys()].map((name) => [
    name,
    lineage(profiles, name, "profile").map((profile) => readProfile(profile, studies)),
  ]));
  const profile = selection.profile ??
    (profiles.has(DEFAULT_PROFILE) ? DEFAULT_PROFILE : undefined);
  const chosen = profile === undefined
    ? []
    : find(profileLayers, profile, "profile", writtenAt(`${file}: --profile`, profile));
  const only = selection.only?.length ? selection.only : chosen.findLast(({ only }) => only)?.only;
  const command = readSelection({ ...selection, only }, names, folder);

  const selected = command.studies.map((name): Study => {
    const layers = [...ownLayers.get(name)!, ...chosen.flatMap(({ layersFor }) => layersFor(name))];
    const set = command.setFor(name);
    const empty = { value: {}, locate: studies.get(name)!.locate };
    const added = command.sweep.flat().map(({ path, values }) => ({
      path,
      value: values[0].value,
    }));
    const written = layers.reduce<Sweep>(
      (below, { sweep, overrides, isGeneral }) =>
        sweep ?? (isGeneral ? below : withoutKeys(below, overrides)),
      [],
    );
    const inFile = ownLayers.get(name)!.map(({ overrides }) => overrides);
    return {
      name,
      settings: [...layers.map(({ overrides }) => overrides), set].reduce(applyLayer, empty),
      written: { method: inFile.reduce(applyLayer, empty).locate(["method"]), own: inFile.at(-1)! },
      sweep: [...withoutKeys(written, [...set, ...added]), ...command.sweep],
    };
  });
  return {
    file,
    folder,
    bytes,
    document,
    profile,
    tasks: readDag(tasks, child(document, "tasks"), folder),
    studies: selected,
    allStudies: names,
    figures,
    claims,
    budget: store?.budget,
    slurm,
  };
}

function find<T>(all: Map<string, T>, name: string, kind: string, place: Located): T {
  return all.get(name) ??
    fail(place, [], `there is no ${kind} ${quote(name)}: ${suggest(name, [...all.keys()])}`);
}

/** Names become folders and files, also where letter case does not tell those apart. */
function checkNames(
  document: Located,
  key: string,
  names: string[],
  toFile: (name: string) => string,
  reserved: string[],
): void {
  const taken = new Map(reserved.map((name) => [name, `the output's own ${name}`]));
  for (const name of names) {
    const file = foldedName(toFile(name));
    const other = taken.get(file);
    if (other) fail(document, [key, name], `${quote(name)} clashes with ${other}`, "key");
    taken.set(file, quote(name));
  }
}

/** A study or profile, after all that it extends. */
function lineage(all: Map<string, Located>, name: string, kind: string): Located[] {
  const line = new Map<string, Located>();
  for (let source = all.get(name)!;;) {
    const { rest, taken: { extends: parent } } = takeKeys(source, `${kind} ${name}`, ["extends"]);
    line.set(name, rest);
    if (!parent) return [...line.values()].reverse();
    name = scalarText(parent.value);
    if (line.has(name)) {
      fail(parent, [], `extends has a cycle: ${[...line.keys(), name].join(" → ")}`);
    }
    source = find(all, name, kind, parent);
  }
}

function layer(source: Located): Layer {
  const { rest, taken: { sweep } } = takeKeys(source, "a study", ["sweep"]);
  return { overrides: flatten(rest), sweep: sweep && readSweep(sweep) };
}

interface Profile {
  /** The layers that it puts on a study: those for all studies, then that study's own. */
  layersFor(study: string): Layer[];
  /** The studies that it runs, unless `--only` names others. Empty for all. */
  only?: string[];
}

function readOnly(source: Located, studies: Map<string, Located>): string[] {
  const { value } = source;
  if (value === null) return [];
  const items = Array.isArray(value) ? value.map((_, i) => child(source, i)) : [source];
  if (items.length === 0) fail(source, [], "only needs a study's name, or null for all studies");
  return items.map((item) => {
    const name = scalarText(item.value);
    find(studies, name, "study", item);
    return name;
  });
}

function readProfile(source: Located, studies: Map<string, Located>): Profile {
  const { rest, taken } = takeKeys(source, "a profile", ["studies", "only"]);
  for (const [key, inner] of members(rest, "a profile")) {
    if (studies.has(key) && isMap(inner.value) && !/^(surface|film|incidence|dense)$/.test(key)) {
      fail(inner, [], `a profile's keys for one study go under "studies:"`, "key");
    }
  }
  const general = { ...layer(rest), isGeneral: true };
  const own = new Map(
    (taken.studies ? members(taken.studies, "studies") : []).map(([name, one]) => {
      find(studies, name, "study", writtenAt(one.locate([], "key"), name));
      return [name, layer(one)];
    }),
  );
  return {
    layersFor: (study) => own.has(study) ? [general, own.get(study)!] : [general],
    only: taken.only && readOnly(taken.only, studies),
  };
}
