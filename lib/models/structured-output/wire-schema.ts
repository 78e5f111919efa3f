import type { Layer } from "@/lib/base/domain/extraction";
import { isObject, type JsonSchema } from "@/lib/models/json-schema/json-schema";
import { mapSchema } from "@/lib/models/json-schema/map-schema";
import { referent, standalone } from "@/lib/models/json-schema/references";
import type { Output, Protocol } from "@/lib/models/model";
import { dialectFor, toolSchemaFor } from "@/lib/models/protocol-kit/tool-schema";
import { ADDED_KEYWORDS } from "./keywords";
import type { Target } from "./target";

/** A target as one layer puts it to the model. */
export interface Wire {
  output: Output;
  /** The schema for the model to read, with its rules. */
  shown: JsonSchema;
  /** Providers want an object, so anything else is asked for under this name. */
  wrapper?: string;
}

const STRICT_KEYWORDS = ["type", "description", "enum", "$ref", "items", "anyOf", "properties", "$defs"];
const UNCLOSABLE = ["allOf", "patternProperties", "prefixItems", "if", "dependentSchemas", "dependencies"];

const without = (schema: JsonSchema, keywords: string[]): JsonSchema =>
  mapSchema(schema, (node) => Object.fromEntries(Object.entries(node).filter(([name]) => !keywords.includes(name))));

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

/** Whether a schema is only compiled into a grammar. Other providers may put it into the prompt a second time. */
export const makesGrammar = (protocol: Protocol): boolean => protocol === "ollama" || protocol === "local";

/** Undefined where the layer cannot hold the schema. What a provider is sent may allow more than the target does. */
export function wireOf({ bundle, shapeOf }: Target, layer: Layer, protocol: Protocol): Wire | undefined {
  const { types, properties } = shapeOf(bundle.root);
  const isObjectRoot = types ? types.size === 1 && types.has("object") : properties.size > 0;
  const wrapper = isObjectRoot || layer === "prompt" ? undefined : types?.has("array") ? "items" : "value";
  const own = Object.keys(bundle.root).length === 1 ? (referent(bundle, bundle.root) ?? bundle.root) : bundle.root;
  const root = wrapper ? { type: "object", properties: { [wrapper]: own }, required: [wrapper] } : own;
  const shown = without(standalone(bundle, root), ["x-synonyms", "x-enum-synonyms", "x-merge"]);
  const plain = without(shown, ADDED_KEYWORDS);
  const wire = (schema: JsonSchema, strict = false): Wire => ({ output: { layer, schema, strict }, shown, wrapper });

  if (layer === "prompt") return wire({});
  // Ollama cannot be made to call a tool, and the built-in engine only by the same grammar.
  if (layer === "tool") return makesGrammar(protocol) ? undefined : wire(toolSchemaFor(protocol, plain));
  if (protocol === "google" || makesGrammar(protocol)) return wire(dialectFor(protocol, plain));
  const strict = plain.properties ? closed(dialectFor(protocol, plain), protocol !== "anthropic") : undefined;
  if (strict) return wire(strict, true);
  // Anthropic closes every object, which would leave a map empty.
  return protocol === "anthropic" ? undefined : wire(toolSchemaFor(protocol, plain));
}
