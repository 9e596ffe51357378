/** pipeline.schema.json, for editors. `deno task schema` writes it. */
import { shapeOf } from "../values/keys.ts";
import { isMap, valueAt } from "../values/located.ts";
import { pipelineSchema } from "./pipeline_schema.ts";
import { rangeSchema } from "../values/range.ts";
import { settingsSchema } from "./study_schema.ts";

type Schema = Record<string, unknown>;

const ref = (name: string) => ({ $ref: `#/definitions/${name}` });
const mapOf = (member: Schema) => ({ type: "object", additionalProperties: member });
const listOf = (member: Schema) => ({ type: "array", items: member });

/** A study's keys as they may be written: dotted, or null to remove one. */
function asWritten(schema: Schema): Schema {
  if (!isMap(schema.properties)) return schema;
  const properties = Object.entries(schema.properties as Record<string, Schema>)
    .map(([key, { description, ...inner }]) => [
      key,
      { description, anyOf: [asWritten(inner), { type: "null" }] },
    ]);
  const patternProperties = { "^[a-z_]+\\.": {} };
  return { ...schema, properties: Object.fromEntries(properties), patternProperties };
}

/** The schema is looser than the loader, which also checks units, ranges and combinations. */
export function jsonSchema(): Schema {
  const { $schema: _, ...range } = shapeOf(rangeSchema) as Schema;
  const settings = shapeOf(settingsSchema) as Schema;
  const incidence = valueAt(settings, ["properties", "incidence"]) as Schema;
  const one = structuredClone(incidence);
  for (const key of ["theta", "phi"]) {
    const angles = incidence.properties as Record<string, Schema>;
    const { description, ...angle } = angles[key];
    angles[key] = { description, anyOf: [angle, listOf(angle), ref("range")] };
  }
  const { $schema: __, ...study } = asWritten(settings);
  const keys = study.properties as Record<string, Schema>;
  (keys.incidence.anyOf as Schema[]).push(listOf(one));
  keys.extends = { description: "The study or profile to start from", type: "string" };
  keys.sweep = {
    description: "A list or range for each dotted key. They multiply, except those under zip",
    anyOf: [mapOf({ anyOf: [{ type: "array" }, ref("range"), { type: "object" }] }), {
      type: "null",
    }],
  };

  const root = shapeOf(pipelineSchema) as Schema;
  const top = root.properties as Record<string, Schema>;
  top.studies.additionalProperties = ref("study");
  top.profiles.additionalProperties = ref("profile");
  const shared = Object.fromEntries(Object.keys(keys).map((key) => [key, ref(key)]));
  const only = {
    description: "The studies that it runs, unless --only names others. Default: all",
    anyOf: [{ type: "string" }, listOf({ type: "string" }), { type: "null" }],
  };
  const definitions = {
    ...keys,
    study: { ...study, properties: shared },
    profile: { ...study, properties: { ...shared, studies: mapOf(ref("study")), only } },
    range,
  };
  return { title: "A roughlight pipeline", ...root, definitions };
}

if (import.meta.main) console.log(JSON.stringify(jsonSchema(), null, 2));
