import { eq, sql } from "drizzle-orm";
import { z } from "zod";
import { BILLIONTHS, isUnpriced } from "@/lib/access/usage/ledger";
import type { Owner } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { requireConversation } from "./conversations";

export const conversationUsageSchema = z
  .object({
    requests: z.number(),
    inputTokens: z.number(),
    cachedInputTokens: z.number(),
    outputTokens: z.number(),
    costUsd: z.number().nullable().describe("Of the requests that have a price. Null if none has."),
    unpricedRequests: z.number(),
  })
  .meta({ id: "ConversationUsage" });

/** All that a conversation has spent: on every branch, and on its titles and summaries. */
export async function readConversationUsage(
  actor: Owner,
  id: string,
): Promise<z.infer<typeof conversationUsageSchema>> {
  const { usageRecords: records } = database().tables;
  await requireConversation(actor, id);
  const total = (value: unknown) => sql`coalesce(sum(${value}), 0)`.mapWith(Number);
  const [sums] = await database()
    .query.select({
      requests: total(sql`1`),
      inputTokens: total(records.inputTokens),
      cachedInputTokens: total(records.cachedInputTokens),
      outputTokens: total(records.outputTokens),
      cost: sql<string | number | null>`sum(${records.cost})`,
      unpricedRequests: total(sql`case when ${isUnpriced()} then 1 else 0 end`),
    })
    .from(records)
    .where(eq(records.conversationId, id));
  const { cost, ...counts } = sums as NonNullable<typeof sums>;
  return { ...counts, costUsd: cost === null ? null : Number(cost) / BILLIONTHS };
}
