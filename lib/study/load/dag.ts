/** `tasks:`: which tasks there are, what each reads, and how often it runs. */
import { quote } from "../../base/text.ts";
import { fromFileUrl, relative, resolve, sep } from "../../base/path.ts";
import { PACKAGE_ROOT } from "../../engine/graph/packages.ts";
import { METHODS } from "../../methods/choose_method.ts";
import type { Point } from "../resolve/point.ts";
import { child, fail, type Located, members } from "../values/located.ts";
import { PARAMETERS } from "./parameters.ts";
import type { SCOPES, TaskSettings } from "../schema/pipeline_schema.ts";
import { suggest } from "../../base/suggest.ts";

export type Scope = typeof SCOPES[number];

export interface TaskDeclaration {
  name: string;
  /** An absolute path. */
  module: string;
  /** The modules that stand in for it, by name, and the name that a point asks for. */
  variants?: Record<string, string>;
  variantName?: (point: Point) => string | undefined;
  scope: Scope;
  inputs: string[];
  parameters: string[];
  options: Record<string, unknown>;
  /** Absolute paths. */
  files: Record<string, string>;
  studies?: string[];
  priority?: number;
  memory?: number;
  /** Whether it is a user's task that no other reads, so that it returns files to write. */
  writesFiles: boolean;
}

/** A module that starts with this is one of roughlight's own, wherever that is installed. */
const PACKAGE = "roughlight/";

/** The tasks of a pipeline that declares none. */
export const BUILT_IN_TASKS: Record<string, TaskSettings> = {
  scan: { scope: "point", parameters: ["scan"] },
  surface: {
    scope: "realization",
    inputs: ["scan"],
    parameters: ["surface", "seed", "realization"],
    priority: 1,
  },
  moments: { scope: "realization", inputs: ["surface"], parameters: ["grid"], priority: 2 },
  assemble: {
    scope: "realization",
    inputs: ["surface", "moments"],
    parameters: ["setup", "offset", "solver"],
    priority: 3,
  },
  solve: {
    scope: "realization",
    inputs: ["surface", "moments", "assemble"],
    parameters: ["setup", "incidence", "solver"],
  },
  average: {
    scope: "blocks",
    inputs: ["solve", "scan"],
    parameters: ["problem", "surface", "estimator", "polarizations", "cones", "solver", "seed"],
  },
  plot: { scope: "figures", inputs: ["average"] },
};

/** `average` is handed these whatever it declares, and only where a study has them. */
const DETECTORS = ["directions", "detectors", "backFace"];

const isBuiltIn = (name: string) => Object.hasOwn(BUILT_IN_TASKS, name);

/**
 * The built-in tasks with a pipeline's own, inputs first. A declaration under a built-in name
 * replaces the fields that it gives.
 */
export function readDag(
  declared: Record<string, TaskSettings>,
  source: Located,
  folder: string,
): TaskDeclaration[] {
  const all = new Map<string, TaskSettings>();
  for (const [name, task] of Object.entries(BUILT_IN_TASKS)) {
    all.set(name, { module: `${PACKAGE}tasks/${name}.ts`, ...task });
  }
  for (const [name, task] of Object.entries(declared)) {
    if (!/^[a-z][\w-]*$/i.test(name) || name === "blocks" || name in Object.prototype) {
      const rule = `letters, digits, "_" and "-", starting with a letter, and not a reserved word`;
      fail(source, [name], `the name of task ${quote(name)} must be ${rule}`, "key");
    }
    all.set(name, { ...all.get(name), ...task });
  }
  const read = new Set([...all.values()].flatMap(({ inputs = [] }) => inputs));
  const tasks = new Map<string, TaskDeclaration>();
  for (const name of inputsFirst(all, source)) {
    const place = child(source, name);
    const { module, scope, inputs = [], parameters = [], files = {}, ...rest } = all.get(name)!;
    const upstream = inputs.map((input) => tasks.get(input)!);
    const file = existing(module ?? fail(place, [], `task ${name} needs a module`), place, [
      "module",
    ]);
    const task: TaskDeclaration = {
      options: {},
      ...rest,
      name,
      module: file,
      ...methodVariants(file),
      scope: scope ?? "point",
      inputs,
      parameters: name === "average" ? [...new Set([...parameters, ...DETECTORS])] : parameters,
      files: Object.fromEntries(
        Object.entries(files).map(([key, file]) => [key, existing(file, place, ["files", key])]),
      ),
      writesFiles: !isBuiltIn(name) && !read.has(name),
    };
    checkTask(task, upstream, place);
    tasks.set(name, task);
  }
  return [...tasks.values()];

  function existing(name: string, place: Located, path: string[]): string {
    const file = path[0] === "module" && name.startsWith(PACKAGE)
      ? resolve(PACKAGE_ROOT, name.slice(PACKAGE.length))
      : resolve(folder, name);
    try {
      if (Deno.statSync(file).isFile) return path[0] === "module" ? unlinked(file) : file;
    } catch { /* Reported below. */ }
    return fail(place, path, `there is no file ${quote(name)}: looked for ${file}`);
  }
}

/** One of roughlight's own modules has one path, even if it is reached through a link. */
function unlinked(module: string): string {
  const inside = relative(Deno.realPathSync(PACKAGE_ROOT), Deno.realPathSync(module));
  return inside.startsWith(`tasks${sep}`) ? resolve(PACKAGE_ROOT, inside) : module;
}

/** For a built-in module, each method's own, so that no method's code is in another's keys. */
function methodVariants(module: string): Pick<TaskDeclaration, "variants" | "variantName"> {
  const variants: Record<string, string> = {};
  for (const { name, tasks } of METHODS) {
    for (const [task, url] of Object.entries(tasks)) {
      if (module === resolve(PACKAGE_ROOT, "tasks", `${task}.ts`)) {
        variants[name] = fromFileUrl(url);
      }
    }
  }
  return { variants, variantName: methodName };
}

const methodName = ({ solver }: Point): string => solver.method;

/** The variant that a point runs, or undefined for the task's own module. */
export function variantOf(task: TaskDeclaration, point: Point): string | undefined {
  const name = task.variantName?.(point);
  return name !== undefined && Object.hasOwn(task.variants!, name) ? name : undefined;
}

function inputsFirst(all: Map<string, TaskSettings>, source: Located): string[] {
  const done = new Set<string>();
  const visit = (name: string, trail: string[]): void => {
    if (done.has(name)) return;
    if (trail.includes(name)) {
      const cycle = trail.slice(trail.indexOf(name));
      const written = cycle.find((task) => child(source, task, "inputs").value) ?? name;
      const message = `the tasks form a cycle: ${[...cycle, name].join(" needs ")}`;
      fail(source, [written, "inputs"], message);
    }
    all.get(name)!.inputs?.forEach((input, i) => {
      if (!all.has(input)) {
        const message = `there is no task ${quote(input)}: ${suggest(input, [...all.keys()])}`;
        fail(source, [name, "inputs", i], message);
      }
      visit(input, [...trail, name]);
    });
    done.add(name);
  };
  for (const name of all.keys()) visit(name, []);
  return [...done];
}

/** The scopes whose outputs a task of each scope can read. */
const READS: Record<Scope, Scope[]> = {
  realization: ["realization", "blocks", "point"],
  blocks: ["realization", "blocks", "point"],
  point: ["realization", "blocks", "point"],
  study: ["blocks", "point", "study"],
  figures: ["blocks", "point"],
};

function checkTask(task: TaskDeclaration, inputs: TaskDeclaration[], place: Located): void {
  const { name, scope, parameters, options } = task;
  const fixed = isBuiltIn(name) ? BUILT_IN_TASKS[name].scope : undefined;
  if (fixed ? scope !== fixed : scope === "figures") {
    const cause = fixed ? `must keep the scope ${fixed}` : "cannot have the scope of plot";
    fail(place, ["scope"], `task ${name} ${cause}`);
  }
  inputs.forEach((input, i) => {
    if (READS[scope].includes(input.scope)) return;
    const message = `${name}, of scope ${scope}, cannot read ${input.name}, of scope ` +
      `${input.scope}: it can read the scopes ${READS[scope].join(", ")}`;
    fail(place, ["inputs", i], message);
  });
  const known = [...Object.keys(PARAMETERS), ...scope === "realization" ? ["realization"] : []];
  parameters.forEach((parameter, i) => {
    const refuse = (cause: string) => fail(place, ["parameters", i], cause);
    if (scope === "figures") refuse(`${name} is told what to draw, and takes no parameters`);
    if (known.includes(parameter)) return;
    if (parameter === "realization") refuse("only a task of scope realization has a realization");
    refuse(`there is no parameter ${quote(parameter)}: ${suggest(parameter, known)}`);
  });
  const clash = Object.keys(options).find((key) => [...parameters, "level"].includes(key));
  if (clash) fail(place, ["options", clash], `the name ${quote(clash)} is taken`, "key");
  if (task.studies && !task.writesFiles) {
    fail(place, ["studies"], "only a task that no other reads can be limited to some studies");
  }
}

/** Checks that each of a study's `options` belongs to a task. */
export function checkOptions(options: Located, tasks: TaskDeclaration[]): void {
  const known = tasks.flatMap((task) => Object.keys(task.options));
  for (const [key, value] of members(options, "options")) {
    if (known.includes(key)) continue;
    fail(value, [], `no task has the option ${quote(key)}: ${suggest(key, known)}`, "key");
  }
}
