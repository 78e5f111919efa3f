import type { Queries } from "@/db/database";
import type { RequestResult } from "@/lib/base/domain/request-record";
import { inBatches } from "@/lib/platform/storage/batches";
import { database } from "@/lib/platform/storage/database";

export const BILLIONTHS = 1e9;
const MAX_COUNT = 2 ** 31 - 1;

interface Spender {
  id: string;
  userId: string;
  workspaceId: string;
  model: string;
  purpose: string;
  keyId?: string | null;
  conversationId?: string | null;
  caller?: { user?: string } | null;
}

type Spending = Pick<RequestResult, "sentAt" | "usage" | "estimate" | "firstTokenMs" | "error" | "durationMs">;

/** Records the usage of a run's finished requests. Idempotent: a row's id is the run's id plus the request's index. */
export async function recordUsage(
  queries: Queries,
  { id, caller, ...spender }: Spender,
  requests: Spending[],
): Promise<void> {
  const { userId, workspaceId, keyId, conversationId, model, purpose } = spender;
  const rows = requests.flatMap(({ sentAt, usage, estimate, firstTokenMs, error, durationMs }, index) => {
    const { inputTokens, cachedInputTokens, outputTokens, estimatedCostUsd } = estimate ?? usage;
    if (durationMs === null) return [];
    return {
      id: `${id} ${index}`,
      userId,
      workspaceId,
      keyId,
      conversationId,
      endUser: caller?.user,
      model,
      purpose,
      firstTokenMs,
      day: sentAt.slice(0, 10),
      inputTokens: Math.min(MAX_COUNT, inputTokens ?? 0),
      cachedInputTokens: Math.min(MAX_COUNT, cachedInputTokens ?? 0),
      outputTokens: Math.min(MAX_COUNT, outputTokens ?? 0),
      estimated: estimate !== undefined,
      cost:
        estimatedCostUsd === null ? null : Math.min(Number.MAX_SAFE_INTEGER, Math.round(estimatedCostUsd * BILLIONTHS)),
      failed: error !== null,
    };
  });
  for (const batch of inBatches(rows))
    await queries.insert(database().tables.usageRecords).values(batch).onConflictDoNothing();
}
