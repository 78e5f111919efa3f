import { isObject, type JsonSchema } from "./json-schema";

const MAPS = new Set(["properties", "patternProperties", "definitions", "$defs", "dependentSchemas", "dependencies"]);
const SCHEMAS = new Set(
  "items prefixItems additionalItems contains additionalProperties unevaluatedItems unevaluatedProperties propertyNames allOf anyOf oneOf not if then else".split(
    " ",
  ),
);

/** Rewrites a schema and each one inside it, innermost first. A property that is named like a keyword is left alone. */
export function mapSchema(schema: JsonSchema, rewrite: (node: JsonSchema) => JsonSchema): JsonSchema {
  function inner(value: unknown): unknown {
    if (Array.isArray(value)) return value.map(inner);
    return isObject(value) ? mapSchema(value, rewrite) : value;
  }
  const entries = Object.entries(schema).map(([keyword, value]) => {
    if (MAPS.has(keyword) && isObject(value))
      return [keyword, Object.fromEntries(Object.entries(value).map(([name, node]) => [name, inner(node)]))];
    return [keyword, SCHEMAS.has(keyword) ? inner(value) : value];
  });
  return rewrite(Object.fromEntries(entries) as JsonSchema);
}

/** What a reference such as `#/$defs/address` points to. */
export function resolvePointer(root: JsonSchema, reference: unknown): JsonSchema | undefined {
  if (typeof reference !== "string" || !/^#(\/|$)/.test(reference)) return undefined;
  let node: unknown = root;
  for (const step of reference.split("/").slice(1)) {
    const name = unescapeStep(step);
    node = typeof node === "object" && node && Object.hasOwn(node, name) ? (node as JsonSchema)[name] : undefined;
  }
  return isObject(node) ? node : undefined;
}

function unescapeStep(step: string): string {
  const plain = step.replaceAll("~1", "/").replaceAll("~0", "~");
  try {
    return decodeURIComponent(plain);
  } catch {
    return plain;
  }
}
