import { z } from "@hono/zod-openapi";
import { mapYielding } from "@/lib/base/process/yielding";
import { settingsSchema } from "@/lib/chat/conversation-settings";
import { messageSchema, publicMessage } from "@/lib/conversations/public-message";
import { readThread, type ThreadPageRequest } from "@/lib/conversations/thread";
import type { Owner } from "@/lib/platform/actor";
import { failures, json } from "./router";

export const conversationSchema = z
  .object({
    id: z.string(),
    title: z.string(),
    model: z.string().nullable().describe("That of its last turn."),
    pinned: z.boolean(),
    archived: z.boolean(),
    unread: z.boolean().describe("A schedule made it, and it has not been opened."),
    folderId: z.string().nullable(),
    settings: settingsSchema,
    createdAt: z.iso.datetime(),
    updatedAt: z.iso.datetime(),
    deletedAt: z.iso.datetime().nullable().describe("When it was put in the trash."),
  })
  .meta({ id: "Conversation" });

const withMessagesSchema = conversationSchema
  .extend({
    messages: z
      .array(
        messageSchema.extend({ versions: z.array(z.string()).describe("The ids of this message and its siblings.") }),
      )
      .describe("The current branch, oldest first."),
  })
  .meta({ id: "ConversationWithMessages" });

export const whole = { 200: json("The conversation.", withMessagesSchema), ...failures };

export async function withMessages(
  actor: Owner,
  id: string,
  stretch?: ThreadPageRequest,
): Promise<z.infer<typeof withMessagesSchema>> {
  const { conversation, messages } = await readThread(actor, id, stretch);
  return {
    ...conversation,
    messages: await mapYielding(messages, (message) => ({ ...publicMessage(message), versions: message.versions })),
  };
}
