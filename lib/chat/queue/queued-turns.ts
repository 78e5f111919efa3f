import { and, type Column, eq, inArray, type SQL } from "drizzle-orm";
import type { Queries } from "@/db/database";
import type { QueuedTurn } from "@/lib/base/domain/queued-turn";
import { database } from "@/lib/platform/storage/database";
import type { ReplyRequest } from "../resolve/resolve-reply";

/** The replies that a queued message asks for. */
export function requestsOf({ models, browser, fromPage }: QueuedTurn, requestId: string): ReplyRequest[] {
  return (models ?? [undefined]).map((model) => ({ model, browser, fromPage, requestId, canWait: true }));
}

/** Matches the runs of a conversation's replies that are being written, or wait for an approval. */
export function openRepliesOf(conversationId: string | Column): SQL | undefined {
  const { runs } = database().tables;
  return and(
    eq(runs.conversationId, conversationId),
    eq(runs.purpose, "reply"),
    inArray(runs.status, ["streaming", "waiting"]),
  );
}

export async function isReplying(queries: Queries, conversationId: string): Promise<boolean> {
  const { runs } = database().tables;
  const open = await queries.select({ id: runs.id }).from(runs).where(openRepliesOf(conversationId)).limit(1);
  return open.length > 0;
}
