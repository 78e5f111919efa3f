import { z } from "zod";
import { type DocumentKind, documentName, findDocument, requireDocument } from "@/lib/content/library/documents";
import { savedSchemas } from "@/lib/content/library/saved-schemas";
import { optionsSchema } from "@/lib/models/options";
import { modelName } from "@/lib/models/providers/provider-input";
import { advisorUses, checkAdvisorUses } from "@/lib/steering/advisors/registry";
import { checkCollectionIds, collectionIdsSchema } from "@/lib/steering/collections/collection-ids";
import { checkToolNameAndCycles } from "@/lib/steering/tools/offered";
import { checkToolNames } from "@/lib/steering/tools/registry";
import { offeredAs, toolChoiceShape, toolContextSchema } from "@/lib/steering/tools/tool-input";
import { shippedPersonas } from "./shipped-personas";

export const systemText = z.string().max(100_000, "Instructions have at most 100,000 characters");

const personaSchema = z.strictObject({
  name: documentName,
  description: z.string().max(500).default(""),
  icon: z
    .string()
    .max(32)
    .refine((icon) => [...new Intl.Segmenter().segment(icon)].length === 1, "An icon is one emoji or letter")
    .optional()
    .describe("One emoji or letter."),
  system: systemText
    .default("")
    .describe("May hold {date}, {time}, {timeZone}, {userName}, {language} and a request's variables."),
  model: modelName.optional(),
  options: optionsSchema.optional(),
  advisors: advisorUses.optional(),
  ...toolChoiceShape,
  toolContext: toolContextSchema.optional(),
  toolName: offeredAs,
  collectionIds: collectionIdsSchema,
  schema: z
    .string()
    .min(1)
    .max(100)
    .optional()
    .describe("The name or id of a saved schema, which every reply then fits."),
  window: z
    .strictObject({
      messages: z.int().min(1).max(100_000).optional().describe("The newest message counts."),
      tokens: z.int().min(1).max(100_000_000).optional().describe("For the messages, without the system prompt."),
      as: z.enum(["messages", "system"]).optional().describe("system folds the history into the system prompt."),
    })
    .optional(),
});

export type Persona = z.infer<typeof personaSchema>;

export const personas: DocumentKind<Persona> = {
  name: "persona",
  schema: personaSchema,
  shipped: shippedPersonas,
  async check(actor, persona, id) {
    const { advisors, tools, schema, collectionIds } = persona;
    await checkToolNameAndCycles(actor, "persona", persona, id);
    const before = id ? await findDocument(actor, personas, id) : undefined;
    await checkCollectionIds(actor, collectionIds, before?.collectionIds);
    if (schema) await requireDocument(actor, savedSchemas, schema);
    checkAdvisorUses(advisors);
    await checkToolNames(actor, tools, before?.tools);
  },
  fromText: (name, system) => ({ name, system }),
};
