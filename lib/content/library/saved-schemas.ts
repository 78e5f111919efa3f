import { ParlorError } from "@/lib/base/errors/parlor-error";
import type { JsonSchema } from "@/lib/models/json-schema/json-schema";
import type { Target } from "@/lib/models/structured-output/target";
import type { DocumentKind } from "./documents";
import { type SavedSchema, savedSchema } from "./saved-schema";
import { presets } from "./schema-presets";

export const DEFAULT_MAX_ATTEMPTS = 3;

/** Imports Ajv and the rule language lazily, so that an installation that uses no schemas never loads them. */
export async function loadTarget(schema: JsonSchema, subject?: string): Promise<Target> {
  return (await import("@/lib/models/structured-output/target")).targetOf(schema, subject);
}

export const savedSchemas: DocumentKind<SavedSchema> = {
  name: "schema",
  schema: savedSchema,
  shipped: presets,
  check: async (_actor, { schema }) => void (await loadTarget(schema)),
  fromText(name, text) {
    try {
      return { name: name.replace(/\.schema$/i, ""), schema: JSON.parse(text) as unknown };
    } catch (error) {
      throw new ParlorError("INVALID_FILE_FORMAT", `The file is not a JSON Schema: ${(error as Error).message}.`);
    }
  },
};
