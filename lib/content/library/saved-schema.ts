import { z } from "zod";
import { documentName } from "./documents";

export const jsonSchemaInput = z
  .record(z.string(), z.unknown(), {
    error: (issue) => (issue.input === undefined ? undefined : "Give a JSON Schema, as an object"),
  })
  .describe("A JSON Schema, drafts 4 to 2020-12. It may use x-synonyms, x-enum-synonyms, x-rules and x-merge.");

export const savedSchema = z.strictObject({
  name: documentName,
  description: z.string().max(500).default(""),
  schema: jsonSchemaInput,
});

export type SavedSchema = z.infer<typeof savedSchema>;
