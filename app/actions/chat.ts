"use server";

import { z } from "zod";
import { modelFor } from "@/lib/chat/generate";
import { messageText } from "@/lib/chat/generate-input";
import * as turns from "@/lib/chat/turns";
import * as branch from "@/lib/conversations/branch";
import * as conversations from "@/lib/conversations/conversations";
import { readThread, THREAD_PAGE_SIZE } from "@/lib/conversations/thread";
import { resolveModel } from "@/lib/providers/catalog";
import { modelName } from "@/lib/providers/provider-input";
import { stopRun } from "@/lib/runs/runs";
import { action } from "./action";

const id = z.string().regex(/^[\w-]{1,100}$/);
const message = z.object({ conversationId: id, messageId: id });
const model = modelName.optional();

export const sendMessage = action(
  message.extend({ text: messageText, model }),
  async (actor, { conversationId, messageId, text, model }, requestId) => {
    await turns.sendMessage(
      actor,
      conversationId,
      { model: await resolveModel(model), requestId },
      { id: messageId, text },
    );
    return readThread(actor, conversationId, { limit: 2 });
  },
);

export const redoReply = action(
  message.extend({ how: z.enum(["retry", "continue"]), model }),
  async (actor, { conversationId, messageId, how, model }, requestId) => {
    await turns.redoReply(
      actor,
      conversationId,
      { model: await modelFor(actor, conversationId, model), requestId },
      messageId,
      how,
    );
    return readThread(actor, conversationId, { limit: 2 });
  },
);

export const selectVersion = action(message, async (actor, { conversationId, messageId }) => {
  await branch.selectVersion(actor, conversationId, messageId);
  return readThread(actor, conversationId, { limit: THREAD_PAGE_SIZE });
});

export const stopReply = action(id, stopRun);

export const renameConversation = action(z.object({ id, title: conversations.titleInput }), (actor, { id, title }) =>
  conversations.renameConversation(actor, id, title),
);
export const deleteConversation = action(id, conversations.deleteConversation);
export const restoreConversation = action(id, conversations.restoreConversation);
