import { isObject, type JsonSchema } from "@/lib/models/json-schema/json-schema";
import { mapSchema } from "@/lib/models/json-schema/map-schema";
import type { SchemaRules } from "@/lib/models/model";
import { modernSchema, toolSchema } from "./tool-schema";

const STRICT_KEYWORDS = ["type", "description", "enum", "$ref", "items", "anyOf", "properties", "$defs"];
const UNCLOSABLE = ["allOf", "patternProperties", "prefixItems", "if", "dependentSchemas", "dependencies"];

/** Whether a node means the same once it names all its properties and forbids others. */
function isClosable(node: JsonSchema): boolean {
  const { type, properties, items, anyOf = node.oneOf, additionalProperties: rest, required = [] } = node;
  const types = [type].flat();
  const inner = [...Object.values(isObject(properties) ? properties : {}), ...(Array.isArray(anyOf) ? anyOf : [])];
  if (UNCLOSABLE.some((keyword) => keyword in node) || !inner.every(isObject) || rest) return false;
  if (anyOf || node.$ref) return !properties && !items && !type;
  if (types.includes("array") && !isObject(items)) return false;
  if (!types.includes("object")) return Boolean(type) && !properties;
  return inner.length > 0 && (required as string[]).every((name) => Object.hasOwn(properties as object, name));
}

function withType(node: JsonSchema): JsonSchema {
  const values = "const" in node ? [node.const] : node.enum;
  if (!Array.isArray(values)) return node;
  return { ...(values.every((value) => typeof value === "string") && { type: "string" }), ...node, enum: values };
}

/** OpenAI's strict mode has no optional properties: the model gives null for one, which is then left out. */
function closed(schema: JsonSchema, allRequired: boolean): JsonSchema | undefined {
  let isPossible = true;
  const result = mapSchema(schema, (given) => {
    const node = withType(given);
    isPossible &&= isClosable(node);
    const { $ref, $defs, oneOf, properties } = node;
    if ($ref) return { $ref };
    const kept: JsonSchema = Object.fromEntries(
      Object.entries(node).filter(([name]) => STRICT_KEYWORDS.includes(name)),
    );
    if (oneOf) kept.anyOf = oneOf;
    if (!isObject(properties)) return kept;
    const required = (node.required ?? []) as string[];
    const orNull = Object.entries(properties).map(([name, inner]) => [
      name,
      required.includes(name) ? inner : { anyOf: [inner, { type: "null" }] },
    ]);
    return {
      ...kept,
      ...(allRequired ? { properties: Object.fromEntries(orNull), required: Object.keys(properties) } : { required }),
      additionalProperties: false,
      $defs,
    };
  });
  return isPossible ? result : undefined;
}

/** The schema for a provider's strict mode, in which every object is closed. Undefined if that would change its meaning. */
export function strictOutput(
  schema: JsonSchema,
  { allRequired }: { allRequired: boolean },
): ReturnType<SchemaRules["forOutput"]> {
  const strict = schema.properties ? closed(modernSchema(schema), allRequired) : undefined;
  return strict && { schema: strict, strict: true };
}

export const openAiSchemas: SchemaRules = {
  forTool: toolSchema,
  forOutput: (schema) => strictOutput(schema, { allRequired: true }) ?? { schema: toolSchema(schema), strict: false },
};

export const grammarSchemas: SchemaRules = {
  forTool: toolSchema,
  forOutput: (schema) => ({ schema: modernSchema(schema), strict: false }),
  makesGrammar: true,
};
