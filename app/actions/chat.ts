"use server";

import { z } from "zod";
import { modelFor } from "@/lib/chat/generate";
import { comparedModels, messageText } from "@/lib/chat/generate-input";
import * as turns from "@/lib/chat/turns";
import * as branch from "@/lib/conversations/branch";
import * as fork from "@/lib/conversations/fork";
import { readThread, THREAD_PAGE_SIZE } from "@/lib/conversations/thread";
import { resolveModel } from "@/lib/providers/catalog";
import { modelName } from "@/lib/providers/provider-input";
import { stopRun } from "@/lib/runs/runs";
import { action } from "./action";

const id = z.string().regex(/^[\w-]{1,100}$/);
const message = z.object({ conversationId: id, messageId: id });

export const sendMessage = action(
  message.extend({ text: messageText, models: comparedModels.optional(), edits: id.optional() }),
  async (actor, { conversationId, messageId, text, models = [undefined], edits }, requestId) => {
    const calls = await Promise.all(models.map(async (model) => ({ model: await resolveModel(model), requestId })));
    await turns.sendMessage(actor, conversationId, calls, { id: messageId, text, edits });
    return readThread(actor, conversationId, { limit: 2 });
  },
);

export const redoReply = action(
  message.extend({ how: z.enum(["retry", "continue"]), model: modelName.optional() }),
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
  return readThread(actor, conversationId, { limit: THREAD_PAGE_SIZE, around: messageId });
});

export const forkConversation = action(message, (actor, { conversationId, messageId }) =>
  fork.forkConversation(actor, conversationId, messageId),
);

export const stopReply = action(id, stopRun);
