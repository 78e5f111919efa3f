import type { JsonSchema } from "./json-schema";
import { mapSchema, resolvePointer } from "./map-schema";

// References can multiply, so that a small schema would grow without bound.
const MAX_INLINED = 200;

/** Puts each reference's target in its place. One that leads back to itself becomes a bare type. */
export function inlineReferences(schema: JsonSchema): JsonSchema {
  let left = MAX_INLINED;
  function inline({ $defs: _defs, definitions: _definitions, ...piece }: JsonSchema, path: unknown[]): JsonSchema {
    return mapSchema(piece, ({ $ref, ...node }) => {
      const target = resolvePointer(schema, $ref);
      if (!target) return node;
      left--;
      const stopsHere = path.includes($ref) || left < 0;
      return { ...(stopsHere ? { type: target.type } : inline(target, [...path, $ref])), ...node };
    });
  }
  return inline(schema, ["#"]);
}
