import { createId } from "@/lib/base/create-id";
import { isUnderWay } from "@/lib/base/message/parts";
import { closingResults } from "@/lib/base/message/tool-parts";
import type { Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { branchPages, type MessageRow, requireMessage } from "./branch";
import {
  blankConversation,
  changeConversation,
  type Conversation,
  requireConversation,
  toConversation,
} from "./conversations";
import type { NewMessage } from "./insert-messages";
import { slicesOf } from "./message-weight";
import { stageConversation } from "./stage-conversation";

/** Copies the branch that ends at a message into a new conversation. */
export async function forkConversation(actor: Owner, conversationId: string, messageId: string): Promise<Conversation> {
  const { query } = database();
  const { title, titleSource, model, folderId, settings } = await requireConversation(actor, conversationId);
  const leaf = await requireMessage(query, conversationId, messageId);
  const id = createId();
  let leafId: string | undefined;

  function copyOf(message: MessageRow): NewMessage {
    const parentId = leafId;
    leafId = createId();
    return {
      ...message,
      id: leafId,
      parentId,
      conversationId: id,
      runId: null,
      origin: null,
      leftAt: null,
      ...(isUnderWay(message.status) && {
        status: "stopped" as const,
        parts: [...message.parts, ...closingResults(message.parts)],
      }),
    };
  }
  async function* slices(): AsyncGenerator<NewMessage[]> {
    for await (const page of branchPages(query, leaf.id)) yield* slicesOf(page.map(copyOf));
    // A conversation that is deleted meanwhile may have lost messages before they were read.
    await requireConversation(actor, conversationId);
  }
  return stageConversation(blankConversation(actor, id, settings), slices(), async (transaction) =>
    toConversation(await changeConversation(transaction, actor, id, { title, titleSource, model, folderId, leafId })),
  );
}
