/** The keys that a study and an entry of `figures` share. */
import * as is from "../values/values.ts";

export const printingKeys = {
  pdf: is.flag.describe("Write the figures as PDF too"),
  journal: is.flagOr("wide").describe(
    "Also write the figures to journal/, a column wide, with their captions as text. wide: two columns",
  ),
};
