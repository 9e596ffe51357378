import type { Task } from "../../lib/engine/graph/task.ts";
import { type HotSpots, hotSpots } from "../../lib/methods/fields/hot_spots.ts";
import type { Wavefield } from "../../lib/methods/fields/wavefield.ts";

/** How one field's |E|² is distributed on its interfaces. */
export default {
  run: ({ interfaces }, { field }) => hotSpots(field, interfaces),
} satisfies Task<{ interfaces: number[] }, { field: Wavefield }, HotSpots>;
