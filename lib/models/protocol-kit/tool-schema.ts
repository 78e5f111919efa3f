import { isObject, type JsonSchema } from "@/lib/models/json-schema/json-schema";
import { mapSchema, resolvePointer } from "@/lib/models/json-schema/map-schema";
import type { Protocol } from "@/lib/models/model";

const COMBINATORS = ["allOf", "anyOf", "oneOf"];
// OpenAI and Anthropic refuse these at the top of a tool's schema.
const NOT_AT_ROOT = [...COMBINATORS, "not", "enum", "const"];

const mapValues = (map: unknown, change: (value: unknown) => unknown): JsonSchema =>
  Object.fromEntries(Object.entries(isObject(map) ? map : {}).map(([name, value]) => [name, change(value)]));

/** Draft 2020-12, which Anthropic checks for, with the `items` that OpenAI and Gemini want on every array. */
function modernized({ $schema: _draft, $id: _uri, id: _id, ...node }: JsonSchema): JsonSchema {
  for (const [flag, bound] of [
    ["exclusiveMinimum", "minimum"],
    ["exclusiveMaximum", "maximum"],
  ] as const) {
    if (typeof node[flag] !== "boolean") continue;
    if (node[flag] && bound in node) {
      node[flag] = node[bound];
      node[bound] = undefined;
    } else node[flag] = undefined;
  }
  if (Array.isArray(node.items)) {
    node.prefixItems = node.items;
    node.items = undefined;
  }
  if ([node.type].flat().includes("array") && !isObject(node.items)) node.items = {};
  // Ollama reads each property into a structure, and fails on a bare true.
  if (node.properties) node.properties = mapValues(node.properties, (inner) => (inner === true ? {} : inner));
  return Object.fromEntries(Object.entries(node).filter(([, value]) => value !== undefined));
}

/** The properties of a schema and of all its alternatives. */
function gatherProperties(
  root: JsonSchema,
  node: JsonSchema,
  seen: Set<JsonSchema>,
  into: Map<string, unknown[]>,
): void {
  if (seen.has(node)) return;
  seen.add(node);
  for (const [name, inner] of Object.entries(isObject(node.properties) ? node.properties : {}))
    into.set(name, [...(into.get(name) ?? []), inner]);
  for (const branch of [resolvePointer(root, node.$ref), ...COMBINATORS.flatMap((keyword) => node[keyword])])
    if (isObject(branch)) gatherProperties(root, branch, seen, into);
}

/** One object with every alternative's properties. The rules that this loses are told in words. */
function flattened(schema: JsonSchema): JsonSchema {
  const { $ref, ...own } = schema;
  const root = { ...resolvePointer(schema, $ref), ...own };
  const gathered = new Map<string, unknown[]>();
  gatherProperties(schema, root, new Set(), gathered);
  const declared = isObject(root.properties) ? root.properties : {};
  const properties = [...gathered].map(([name, forms]) => [
    name,
    forms.length === 1 || Object.hasOwn(declared, name) ? forms[0] : { anyOf: forms },
  ]);
  const rules = Object.entries(root).filter(([keyword]) => NOT_AT_ROOT.includes(keyword));
  const told = rules.length > 0 && `The arguments must also fit: ${JSON.stringify(Object.fromEntries(rules))}`;
  return {
    ...Object.fromEntries(Object.entries(root).filter(([keyword]) => !NOT_AT_ROOT.includes(keyword))),
    type: "object",
    properties: Object.fromEntries(properties),
    ...(told && { description: [root.description, told].filter(Boolean).join(" ") }),
  };
}

/** Gemini knows neither `const` nor a required name without a property. */
function forGemini({ const: constant, ...node }: JsonSchema): JsonSchema {
  const { required, properties } = node;
  if (constant !== undefined) node.enum = [constant];
  if (Array.isArray(required) && node.type === "object")
    node.required = required.filter((name: string) => isObject(properties) && Object.hasOwn(properties, name));
  return node;
}

/** A schema in the draft and the dialect that the provider takes. */
export function dialectFor(protocol: Protocol, schema: JsonSchema): JsonSchema {
  const common = mapSchema(schema, modernized);
  return protocol === "google" ? mapSchema(common, forGemini) : common;
}

/** A tool's schema in a form that the provider takes. It may allow more: arguments are checked against the original. */
export function toolSchemaFor(protocol: Protocol, schema: JsonSchema): JsonSchema {
  const common = flattened(mapSchema(schema, modernized));
  return protocol === "google" ? mapSchema(common, forGemini) : common;
}
