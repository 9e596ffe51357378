/** The `roughlight` command. Each command's module is loaded only when it is asked for. */
import manifest from "../../deno.json" with { type: "json" };
import { InputError } from "../base/input_error.ts";
import { suggest } from "../base/suggest.ts";
import { vectorBits } from "../numerics/machine/vector_bits.ts";
import { columns, formatHelp, parseArguments } from "./options/arguments.ts";
import type { Command } from "./options/command.ts";

/** Each command is the default export of the file of its name in `commands/`. */
const COMMANDS: Record<string, string> = {
  run: "Run a pipeline's studies and write their figures, tables and report",
  solve: "Solve one height map at one angle",
  inspect: "Show what a height map or a material file holds",
  init: "Write a short pipeline.yaml to start from",
  converge: "Estimate a study's errors, and recommend settings",
  fit: "Find a study's roughness, or other keys, from measured scatter",
  status: "Show what is cached and what is left to run",
  explain: "Say which parameter, file or code makes tasks rerun",
  graph: "Draw the task graph as Mermaid or DOT",
  gc: "Remove stored results that no named run needs",
  verify: "Check the store for damage",
  adopt: "Take over the solves of an older roughlight, if a sample agrees",
  export: "Write a past run's files from the store",
  archive: "Pack a run into an RO-Crate zip",
  restore: "Check an archive and fill a store from it",
  merge: "Merge stores, such as those of shards",
};

const HELP = `Usage: roughlight COMMAND [options]

Polarized light scattering from two-dimensional rough surfaces.

Commands:
${columns(Object.entries(COMMANDS))}

Example:
  roughlight init && roughlight run

"roughlight COMMAND --help" describes a command, and "roughlight --version" prints the version.
Exit status: 0 done, 1 a run or check failed, 2 bad input.`;

const isHelp = (word: string) => word === "--help" || word === "-h";

async function dispatch([name, ...args]: string[]): Promise<number> {
  if (name === undefined) throw new InputError(HELP);
  if (name === "help" && args.length > 0) return dispatch([args[0], "--help"]);
  if (name === "help" || isHelp(name)) {
    console.log(HELP);
    return 0;
  }
  if (name === "--version" || name === "-V") {
    console.log(`roughlight ${manifest.version}`);
    return 0;
  }
  if (!Object.hasOwn(COMMANDS, name)) {
    throw new InputError(`unknown command "${name}": ${suggest(name, Object.keys(COMMANDS))}`);
  }
  const command: Command = (await import(import.meta.resolve(`./commands/${name}.ts`))).default;
  if (args.some(isHelp)) {
    console.log(formatHelp(name, command));
    return 0;
  }
  const { options, operands } = parseArguments(command, args);
  // Or else every task that runs a kernel would fail of it.
  const setting = vectorBits();
  if ("fault" in setting) throw new InputError(setting.fault);
  return await command.run(options, operands);
}

/** Whether an error is the machine's (a full disk, a permission), so that a trace would not help. */
function isEnvironmental(error: Error): boolean {
  return error.name === "StoreError" || "code" in error && /^E[A-Z]+$/.test(String(error.code));
}

try {
  Deno.exit(await dispatch(Deno.args));
} catch (error) {
  if (!(error instanceof InputError || error instanceof Error && isEnvironmental(error))) {
    throw error;
  }
  console.error(error.message);
  Deno.exit(error instanceof InputError ? 2 : 1);
}
