import { z } from "zod";
import type { Owner } from "@/lib/accounts/actor";
import {
  type Conversation,
  conversationChanges,
  requireConversation,
  updateConversation,
} from "@/lib/conversations/conversations";
import { findDocument } from "@/lib/library/documents";
import { personas } from "@/lib/personas/personas";
import { resolveModel } from "@/lib/providers/catalog";
import { modelName } from "@/lib/providers/provider-input";
import { checkedSettings, settingsSchema } from "./conversation-settings";

export const conversationPatch = conversationChanges.extend({
  model: modelName.optional().describe("For its next turn."),
  settings: settingsSchema.optional().describe("Replaces all of them."),
});

/** Changes a conversation. A persona that is new to it brings its model along. */
export async function steerConversation(
  actor: Owner,
  id: string,
  { settings: given, model: named, ...changes }: z.infer<typeof conversationPatch>,
): Promise<Conversation> {
  const before = await requireConversation(actor, id);
  const settings = given && (await checkedSettings(actor, given, before.settings));
  const newPersona = settings?.persona !== before.settings?.persona && settings?.persona;
  const model = named
    ? (await resolveModel(named)).id
    : newPersona
      ? (await findDocument(actor, personas, newPersona))?.model
      : undefined;
  return updateConversation(actor, id, { ...changes, settings, model });
}
