import type { Files } from "../../lib/base/files.ts";
import type { Task } from "../../lib/engine/graph/task.ts";
import type { HotSpots } from "../../lib/methods/fields/hot_spots.ts";
import type { FieldStyle } from "../../lib/output/fields/field_files.ts";
import { hotSpotFiles } from "../../lib/output/fields/hot_spot_files.ts";

/** The realizations' distributions of |E|², as a table and a figure of their mean. */
export default {
  run: ({ style }, { spots }) => hotSpotFiles(spots, style),
} satisfies Task<{ style: FieldStyle }, { spots: HotSpots[] }, Files>;
