import { ParlorError } from "@/lib/base/errors/parlor-error";
import { isObject, type JsonSchema } from "@/lib/models/json-schema/json-schema";
import { findJson } from "./find-json";
import { typeOf } from "./shape";

const formats = {
  date: /^\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])$/,
  "date-time": /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d{1,9})?(Z|[+-]\d\d:\d\d)$/,
  email: /^[\w.+-]{1,64}@[a-z\d-]{1,63}(\.[a-z\d-]{1,63}){1,5}$/i,
};

function objectSchema(objects: Record<string, unknown>[]): JsonSchema {
  const fields = [...Map.groupBy(objects.flatMap(Object.entries), ([name]) => name as string)];
  if (fields.length === 0) return {};
  const required = fields.filter(([, all]) => all.filter(([, value]) => value !== null).length === objects.length);
  return {
    properties: Object.fromEntries(fields.map(([name, all]) => [name, schemaOf(all.map(([, value]) => value))])),
    ...(required.length > 0 && { required: required.map(([name]) => name) }),
    additionalProperties: false,
  };
}

/** A whole number in an example may be a price that happens to be round, so every number is a `number`. */
function schemaOf(values: unknown[]): JsonSchema {
  const types = [...new Set(values.map(typeOf))];
  if (types.every((type) => type === "null")) return {};
  const texts = values.filter((value) => typeof value === "string");
  const [format] = Object.entries(formats).find(([, pattern]) => texts.every((text) => pattern.test(text))) ?? [];
  return {
    type: types.length === 1 ? types[0] : types,
    ...(texts.length > 0 && format && { format }),
    ...objectSchema(values.filter(isObject)),
    ...(types.includes("array") && { items: schemaOf(values.filter(Array.isArray).flat()) }),
  };
}

/** A schema that an example fits. A field is required if every object in its place has a value for it. */
export function inferSchema(example: string): JsonSchema {
  const found = findJson(example, () => true);
  if ("problem" in found)
    throw new ParlorError("INVALID_PARAMETER", `${found.problem.replace("The reply", "The example")}.`);
  if (typeof found.value !== "object" || found.value === null)
    throw new ParlorError("INVALID_PARAMETER", "The example must be a JSON object or list.");
  return schemaOf([found.value]);
}
