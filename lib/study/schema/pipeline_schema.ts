/** The keys at the top of pipeline.yaml. Studies and profiles are checked once they are merged. */
import { z } from "zod";
import { CLAIM_ROLES, FIGURE_TYPES } from "../../output/common/request.ts";
import { printingKeys } from "./printing_schema.ts";
import { slurmSchema } from "./slurm_schema.ts";
import * as is from "../values/values.ts";

/** How often a task runs. */
export const SCOPES = ["realization", "blocks", "point", "study", "figures"] as const;

const named = <T>(member: z.ZodType<T>) => z.record(z.string(), member);

const task = z.strictObject({
  module: is.text.describe("A TypeScript file whose default export is the task"),
  scope: is.choice(SCOPES).describe("What it runs once for. Default point"),
  inputs: is.listOf(is.text).describe("The tasks whose outputs it reads"),
  parameters: is.listOf(is.text).describe("The study's settings that it is handed"),
  options: named(z.unknown()).describe("Parameters of its own, which a study can change"),
  files: named(is.text).describe("Files that it reads, by the name that it knows them by"),
  studies: is.listOf(is.text).describe("The studies that it writes files for. Default: all"),
  priority: is.whole(1, 100)
    .describe("Store its outputs only while the budget lasts, lower numbers first"),
  memory: is.byteSize.describe("What one run of it needs, such as 500 MB"),
}).partial();

const figure = z.strictObject({
  type: is.choice(FIGURE_TYPES),
  study: is.listOf(is.text).describe("The study to draw, or a list").optional(),
  title: is.text.optional(),
  note: is.text.describe("Your own words, to end the caption").optional(),
  labels: named(is.text).describe("What to call each study's curves, by its name").optional(),
  side: is.choice(["reflected", "transmitted"]).optional(),
  overlay: is.flag.describe("Draw first-order theory too").optional(),
  scale: is.choice(["linear", "log"]).optional(),
  pdf: printingKeys.pdf.optional(),
  journal: printingKeys.journal.optional(),
});

export const pipelineSchema = z.strictObject({
  version: is.real("the value 1, the only version that this roughlight reads", (n) => n === 1)
    .describe("The version of this file's format: 1").optional(),
  tasks: named(task).describe("Your own tasks, and changes to the built-in ones").optional(),
  studies: named(z.unknown()).describe("The studies, by name"),
  figures: named(figure).describe("Figures besides each study's standard ones").optional(),
  claims: z.strictObject(Object.fromEntries(CLAIM_ROLES.map((role) => [role, is.text.optional()])))
    .describe("The studies that test the paper's claims").optional(),
  profiles: named(z.unknown()).describe("Named sets of overrides. Default: quick").optional(),
  slurm: slurmSchema.describe("The jobs of run --executor slurm").optional(),
  store: z.strictObject({
    budget: is.byteSize.describe("Disk for surfaces, moments and operators").optional(),
  }).optional(),
});

export type TaskSettings = z.output<typeof task>;
export type FigureSettings = z.output<typeof figure>;
