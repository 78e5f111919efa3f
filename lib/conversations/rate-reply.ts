import { eq } from "drizzle-orm";
import { recordRating } from "@/lib/access/usage/ledger";
import type { Rating } from "@/lib/base/domain/rating";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { isUnderWay } from "@/lib/base/message/parts";
import type { Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { requireMessage } from "./branch";
import { changeConversation } from "./conversations";

/** Gives a reply a thumb up or down. Null takes it back. */
export function rateReply(
  actor: Owner,
  conversationId: string,
  messageId: string,
  rating: Rating | null,
): Promise<void> {
  const { messages } = database().tables;
  return database().transaction(async (transaction) => {
    await changeConversation(transaction, actor, conversationId);
    const { role, status, runId } = await requireMessage(transaction, conversationId, messageId);
    if (role !== "assistant") throw new ParlorError("INVALID_PARAMETER", "Only a model's reply can be rated.");
    if (isUnderWay(status)) throw new ParlorError("CONFLICT", "This reply is still being written. Stop it first.");
    await transaction.update(messages).set({ rating }).where(eq(messages.id, messageId));
    if (runId) await recordRating(transaction, runId, rating);
  });
}
