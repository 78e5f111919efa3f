import { createId } from "@/lib/base/create-id";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { isUnderWay, withNewText } from "@/lib/base/message/parts";
import { requireMessage } from "@/lib/conversations/branch";
import { changeConversation, requireConversation } from "@/lib/conversations/conversations";
import { transactInTurn } from "@/lib/conversations/in-turn";
import { insertMessages } from "@/lib/conversations/insert-messages";
import { leaveBranch } from "@/lib/conversations/select-version";
import type { Owner } from "@/lib/platform/actor";
import { endWaitingRuns } from "@/lib/runs/waiting-runs";

/**
 * Adds a version of a reply that has the user's text, and makes it the end of the current branch. No model is asked.
 * The guards see the text with the next turn, as they see all history.
 */
export async function rewriteReply(
  actor: Owner,
  conversationId: string,
  messageId: string,
  text: string,
): Promise<void> {
  await requireConversation(actor, conversationId);
  await transactInTurn(conversationId, async (transaction) => {
    const conversation = await changeConversation(transaction, actor, conversationId);
    const { role, status, parts, parentId, depth, model } = await requireMessage(
      transaction,
      conversationId,
      messageId,
    );
    if (role !== "assistant") throw new ParlorError("INVALID_PARAMETER", "Only a model's reply can be rewritten.");
    if (isUnderWay(status)) throw new ParlorError("CONFLICT", "This reply is still being written. Stop it first.");
    await endWaitingRuns(transaction, conversationId);
    await leaveBranch(transaction, conversation.leafId);
    const id = createId();
    const createdAt = new Date();
    await insertMessages(transaction, conversation, [
      {
        id,
        conversationId,
        parentId,
        depth,
        role,
        model,
        createdAt,
        status: "complete",
        edited: true,
        parts: withNewText(parts, text),
      },
    ]);
    await changeConversation(transaction, actor, conversationId, {
      leafId: id,
      comparing: false,
      updatedAt: createdAt,
    });
  });
}
