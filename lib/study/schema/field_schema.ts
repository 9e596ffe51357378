/** The keys of a study's `fields`. */
import { z } from "zod";
import { STUDY_LIMITS } from "../values/limits.ts";
import * as is from "../values/values.ts";
import { LEVELS } from "../../methods/rigorous/mesh.ts";

/** The most points along an axis of a map. */
const MOST_FIELD_POINTS = 8192;

const some = <T>(member: z.ZodType<T>) =>
  z.union([z.array(member).max(STUDY_LIMITS.list), member.transform((one) => [one])]);

const cut = z.strictObject({
  along: is.choice(["x1", "x2"]).describe("The axis that it runs along. Default x1"),
  at: is.lengthOrZero.describe("Its place on the other axis. Default: through the hottest spot"),
}).partial();

export const fieldsSchema = z.union([
  z.strictObject({
    realizations: some(is.whole(0, STUDY_LIMITS.realizations)).describe(
      "Whose fields are written, from 0. Default 0",
    ),
    interfaces: some(is.whole(0, STUDY_LIMITS.list + 1)).describe(
      "On both sides of these, from the top. Default 0",
    ),
    horizontal: some(is.signedLength).describe("The heights x₃ of horizontal cuts"),
    vertical: some(cut).describe("Vertical cuts. Default: one along x₁"),
    x3: z.tuple([is.signedLength, is.signedLength]).describe("The range of vertical cuts"),
    points: is.perAxis(is.whole(2, MOST_FIELD_POINTS)).describe("Of the maps, or [N1, N2]"),
    rows: is.whole(2, MOST_FIELD_POINTS).describe("Of vertical cuts. Default 160"),
    accuracy: is.fraction.describe("The rms error of E on the surface to refine to. Default 2%"),
    cutoff: is.real("a number above zero, in units of ω/c", (q) => q > 0).describe(
      "Of the fields' solve. Default: chosen",
    ),
    levels: some(is.whole(LEVELS.least, LEVELS.most)).describe("Likewise"),
    distribution: z.union([is.whole(1, STUDY_LIMITS.realizations), is.flag])
      .describe("The distribution of |E|² on the interfaces: true, or a number of realizations"),
  }).partial(),
  is.flag,
]);
