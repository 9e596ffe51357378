import type { Files } from "../../lib/base/files.ts";
import type { Task } from "../../lib/engine/graph/task.ts";
import { type FieldRequest, nearField } from "../../lib/methods/fields/near_field.ts";
import type { Wavefield } from "../../lib/methods/fields/wavefield.ts";
import { fieldFiles, type FieldStyle } from "../../lib/output/fields/field_files.ts";

/** A field on its interfaces and cuts, as arrays and figures. */
export default {
  run: ({ request, style }, { field }) => fieldFiles(nearField(field, request), style),
} satisfies Task<{ request: FieldRequest; style: FieldStyle }, { field: Wavefield }, Files>;
