import { z } from "zod";
import type { ConversationSettings } from "@/lib/base/domain/steering";
import { requireDocument } from "@/lib/content/library/documents";
import { optionsSchema } from "@/lib/models/options";
import type { Owner } from "@/lib/platform/actor";
import { advisorUses, checkAdvisorUses } from "@/lib/steering/advisors/registry";
import { checkCollectionIds, collectionIdsSchema } from "@/lib/steering/collections/collection-ids";
import { personas, systemText } from "@/lib/steering/personas/personas";
import { checkToolNames } from "@/lib/steering/tools/registry";
import { toolChoiceShape } from "@/lib/steering/tools/tool-input";

export const webSearchSchema = z
  .boolean()
  .optional()
  .describe("Searches the web: by the provider's own search, or else by the installation's search service.");

export const settingsSchema = z
  .strictObject({
    persona: z.string().min(1).max(100).optional().describe("A name or an id. It is kept as the id."),
    system: systemText.optional().describe("Follows the persona's prompt and the user's standing instructions."),
    options: optionsSchema.optional(),
    advisors: advisorUses.optional(),
    collectionIds: collectionIdsSchema,
    webSearch: webSearchSchema,
    ...toolChoiceShape,
  })
  .meta({ id: "ConversationSettings" });

/** Throws if the settings name something that the actor cannot use. Returns them with the persona as an id. */
export async function checkedSettings(
  actor: Owner,
  settings: ConversationSettings,
  before?: ConversationSettings | null,
): Promise<ConversationSettings> {
  checkAdvisorUses(settings.advisors);
  await checkCollectionIds(actor, settings.collectionIds, before?.collectionIds);
  await checkToolNames(actor, settings.tools, before?.tools);
  // A persona that has been deleted since must not block other changes.
  if (!settings.persona || settings.persona === before?.persona) return settings;
  return { ...settings, persona: (await requireDocument(actor, personas, settings.persona)).id };
}
