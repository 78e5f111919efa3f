import { estimateTokens } from "@/lib/base/text/estimate-tokens";
import { isObject, type JsonSchema } from "@/lib/models/json-schema/json-schema";
import { definitionsFor, referent, standalone } from "@/lib/models/json-schema/references";
import { allows, isMap } from "./shape";
import type { Target } from "./target";

/** Keywords that can be checked only on the merged result, and not on the answer for one part of the text. */
const OF_THE_WHOLE =
  "required minProperties minItems contains minContains dependencies dependentRequired dependentSchemas if then else not x-rules".split(
    " ",
  );
const MAX_RELAXED_NODES = 2000;

const sizes = new WeakMap<object, number>();

function sizeOf(schema: unknown): number {
  if (!isObject(schema)) return 1;
  if (!sizes.has(schema)) sizes.set(schema, estimateTokens(JSON.stringify(schema)));
  return sizes.get(schema) as number;
}

export const tokensOfSchema = ({ bundle }: Target, piece: unknown): number =>
  definitionsFor(bundle, piece).reduce((sum, [, definition]) => sum + sizeOf(definition), sizeOf(piece));

/** A piece of a target as a schema of its own, in the same draft. */
export function schemaOf({ schema: { $schema }, bundle }: Target, piece: JsonSchema): JsonSchema {
  return { ...($schema !== undefined && { $schema }), ...standalone(bundle, piece) };
}

/** Relaxes a schema for one part of a text, which need not hold every field. The items of a list stay strict. */
export function relaxed({ bundle, shapeOf }: Target, piece: JsonSchema): JsonSchema {
  let visited = 0;
  function relax(given: unknown, within: JsonSchema[]): unknown {
    if (!isObject(given)) return given;
    visited++;
    if (visited > MAX_RELAXED_NODES) return given;
    const node = Object.fromEntries(Object.entries(given).filter(([keyword]) => !OF_THE_WHOLE.includes(keyword)));
    // A field that may be null can be answered from any part.
    const { properties, required } = shapeOf(given);
    const nullable = required.filter((name) => shapeOf(properties.get(name)).types?.has("null"));
    if (given.required && nullable.length > 0) node.required = nullable;
    const inner = (schema: unknown): unknown => relax(schema, within);
    if (isObject(node.properties))
      node.properties = Object.fromEntries(Object.entries(node.properties).map(([name, form]) => [name, inner(form)]));
    for (const keyword of ["allOf", "anyOf", "oneOf"]) {
      const branches = node[keyword];
      delete node[keyword];
      if (Array.isArray(branches)) node[keyword === "allOf" ? keyword : "anyOf"] = branches.map(inner);
    }
    const target = referent(bundle, node);
    if (!target || within.includes(target)) return node;
    const { $ref: _reference, ...own } = node;
    return { ...(relax(target, [...within, target]) as JsonSchema), ...own };
  }
  const shape = shapeOf(piece);
  const result = relax(piece, []) as JsonSchema;
  return allows(shape, "object") || allows(shape, "array") ? result : { anyOf: [result, { type: "null" }] };
}

/** Cuts an object's schema into sections of about `limit` tokens, each with some of its fields. */
export function sectionsOf(target: Target, piece: unknown, limit: number, within: unknown[] = []): JsonSchema[] {
  const shape = target.shapeOf(piece);
  const canSplit = allows(shape, "object") && shape.properties.size > 0 && !isMap(shape) && !within.includes(piece);
  if (!canSplit || within.length > 3 || tokensOfSchema(target, piece) <= limit) return [piece as JsonSchema];

  const groups: [string, unknown][][] = [];
  let room = 0;
  for (const [name, schema] of shape.properties) {
    const fields = sectionsOf(target, schema, limit, [...within, piece]);
    for (const field of fields) {
      const size = tokensOfSchema(target, field) + estimateTokens(name) + 2;
      // Two sections of one field cannot share an object.
      if (size > room || field !== fields[0]) {
        groups.push([]);
        room = limit;
      }
      groups.at(-1)?.push([name, field]);
      room -= size;
    }
  }
  const required = new Set(shape.required);
  return groups.map((fields) => ({
    type: within.length > 0 && shape.types?.has("null") ? ["object", "null"] : "object",
    ...(shape.synonyms.length > 0 && { "x-synonyms": shape.synonyms }),
    ...(shape.evidence !== undefined && { "x-evidence": shape.evidence }),
    properties: Object.fromEntries(fields),
    ...(fields.some(([name]) => required.has(name)) && {
      required: fields.map(([name]) => name).filter((name) => required.has(name)),
    }),
    additionalProperties: false,
  }));
}
