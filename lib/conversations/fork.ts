import { createId } from "@/lib/base/create-id";
import { isUnderWay } from "@/lib/base/message/parts";
import { closingResults } from "@/lib/base/message/tool-parts";
import type { Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { readBranch, requireMessage } from "./branch";
import {
  changeConversation,
  type Conversation,
  insertConversation,
  requireConversation,
  toConversation,
} from "./conversations";
import { insertMessages } from "./insert-messages";

/** Copies the branch that ends at a message into a new conversation. */
export async function forkConversation(actor: Owner, conversationId: string, messageId: string): Promise<Conversation> {
  const { query } = database();
  const { title, titleSource, model, folderId, settings } = await requireConversation(actor, conversationId);
  const branch = await readBranch(query, (await requireMessage(query, conversationId, messageId)).id);
  const id = createId();
  const ids = branch.map(() => createId());
  return database().transaction(async (transaction) => {
    await insertConversation(transaction, actor, id, settings);
    await insertMessages(
      transaction,
      actor,
      branch.map((message, index) => ({
        ...message,
        id: ids[index] as string,
        parentId: ids[index - 1],
        conversationId: id,
        runId: null,
        origin: null,
        ...(isUnderWay(message.status) && {
          status: "stopped" as const,
          parts: [...message.parts, ...closingResults(message.parts)],
        }),
      })),
    );
    return toConversation(
      await changeConversation(transaction, actor, id, { title, titleSource, model, folderId, leafId: ids.at(-1) }),
    );
  });
}
