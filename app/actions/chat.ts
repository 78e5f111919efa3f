"use server";

import { z } from "zod";
import { settingsSchema } from "@/lib/chat/conversation-settings";
import {
  browserSchema as browser,
  comparedModels,
  fileIdsSchema,
  messageText,
  optionalText,
} from "@/lib/chat/generate-input";
import * as queue from "@/lib/chat/queue/queue";
import * as rewriting from "@/lib/chat/rewrite-reply";
import * as turns from "@/lib/chat/turns";
import * as fork from "@/lib/conversations/fork";
import { examplesSchema } from "@/lib/conversations/templates/template";
import * as versions from "@/lib/conversations/select-version";
import { readThread, THREAD_PAGE_SIZE } from "@/lib/conversations/thread";
import { modelName } from "@/lib/models/providers/provider-input";
import { stopRun } from "@/lib/runs/runs";
import { action } from "./action";

const id = z.string().regex(/^[\w-]{1,100}$/);
const message = z.object({ conversationId: id, messageId: id });

/** A chat in the page gets the default tools, and has a user present to approve tool calls. */
const IN_PAGE = { fromPage: true, canWait: true };

const question = message.extend({
  text: optionalText,
  fileIds: fileIdsSchema,
  examples: examplesSchema.optional(),
  models: comparedModels.optional(),
  browser,
});

export const sendMessage = action(
  question.extend({ edits: id.optional(), settings: settingsSchema.optional(), folderId: id.optional() }),
  async (actor, { conversationId, messageId, models = [undefined], browser, ...question }, requestId) => {
    const asks = models.map((model) => ({ model, browser, requestId, ...IN_PAGE }));
    await turns.sendMessage(actor, conversationId, asks, { id: messageId, ...question });
    return readThread(actor, conversationId, { limit: 2 });
  },
);

export const queueMessage = action(question, async (actor, { conversationId, messageId, ...turn }) => {
  await queue.queueMessage(actor, conversationId, messageId, { ...turn, fromPage: true });
  return readThread(actor, conversationId, { limit: 2 });
});

export const rewriteReply = action(
  message.extend({ text: messageText }),
  async (actor, { conversationId, messageId, text }) => {
    await rewriting.rewriteReply(actor, conversationId, messageId, text);
    return readThread(actor, conversationId, { limit: 2 });
  },
);

export const redoReply = action(
  message.extend({ how: z.enum(["retry", "continue"]), model: modelName.optional(), browser }),
  async (actor, { conversationId, messageId, how, ...ask }, requestId) => {
    await turns.redoReply(actor, conversationId, { ...ask, requestId, ...IN_PAGE }, messageId, how);
    return readThread(actor, conversationId, { limit: 2 });
  },
);

export const selectVersion = action(message, async (actor, { conversationId, messageId }) => {
  await versions.selectVersion(actor, conversationId, messageId);
  return readThread(actor, conversationId, { limit: THREAD_PAGE_SIZE, around: messageId });
});

export const forkConversation = action(message, (actor, { conversationId, messageId }) =>
  fork.forkConversation(actor, conversationId, messageId),
);

export const stopReply = action(id, stopRun);
