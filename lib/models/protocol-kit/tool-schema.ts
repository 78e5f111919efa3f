import { isObject, type JsonSchema } from "@/lib/models/json-schema/json-schema";
import { mapSchema, resolvePointer } from "@/lib/models/json-schema/map-schema";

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

/** Flattens the root into one object with every alternative's properties. The lost rules go into its description. */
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

/** The schema in the draft that all providers take. */
export const modernSchema = (schema: JsonSchema): JsonSchema => mapSchema(schema, modernized);

/** The schema as one object, which is what all providers want of a tool's arguments. */
export const toolSchema = (schema: JsonSchema): JsonSchema => flattened(modernSchema(schema));
