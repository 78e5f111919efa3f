import { z } from "zod";
import { findDocument } from "@/lib/content/library/documents";
import {
  type Conversation,
  conversationChanges,
  requireConversation,
  updateConversation,
} from "@/lib/conversations/conversations";
import { resolveModel } from "@/lib/models/providers/resolve-model";
import { modelName } from "@/lib/models/providers/provider-input";
import type { Owner } from "@/lib/platform/actor";
import { personas } from "@/lib/steering/personas/personas";
import { checkedSettings, settingsSchema } from "./conversation-settings";

export const conversationPatch = conversationChanges.extend({
  model: modelName.optional().describe("For its next turn."),
  settings: settingsSchema.optional().describe("Replaces all of them."),
});

/** Changes a conversation. Choosing a new persona also switches to its model, unless a model is given. */
export async function steerConversation(
  actor: Owner,
  id: string,
  { settings: given, model: named, ...changes }: z.infer<typeof conversationPatch>,
): Promise<Conversation> {
  const before = await requireConversation(actor, id);
  const settings = given && (await checkedSettings(actor, given, before.settings));
  const newPersona = settings?.persona !== before.settings?.persona && settings?.persona;
  let model: string | undefined;
  if (named) model = (await resolveModel(named)).id;
  else if (newPersona) model = (await findDocument(actor, personas, newPersona))?.model;
  return updateConversation(actor, id, { ...changes, settings, model });
}
