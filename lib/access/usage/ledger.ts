import { and, eq, inArray, type SQL, sql } from "drizzle-orm";
import type { Transaction } from "@/db/database";
import type { Tables } from "@/db/schema";
import { createId } from "@/lib/base/create-id";
import type { Rating } from "@/lib/base/domain/rating";
import type { RequestResult } from "@/lib/base/domain/request-record";
import { inBatches } from "@/lib/platform/storage/batches";
import { database } from "@/lib/platform/storage/database";
import { updateInSteps } from "@/lib/platform/storage/in-steps";

export const BILLIONTHS = 1e9;
const MAX_COUNT = 2 ** 31 - 1;
const MAX_TOTAL = Number.MAX_SAFE_INTEGER;

/** What is paid for by the call, and so has a cost even where no tokens are counted. */
const SERVICE_PURPOSES = ["web-search", "transcription", "speech", "image"] as const;
export type ServicePurpose = (typeof SERVICE_PURPOSES)[number];

/** Whether a usage record stands for something that has a cost, and that cost is unknown. */
export function isUnpriced(): SQL {
  const { cost, inputTokens, purpose, failed } = database().tables.usageRecords;
  const isPaidByCall = and(inArray(purpose, SERVICE_PURPOSES), eq(failed, false));
  return sql`${cost} is null and (${inputTokens} > 0 or ${isPaidByCall})`;
}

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

const recordId = (runId: string, index: number): string => `${runId} ${index}`;

/** Records the usage of a run's finished requests. Idempotent: a row's id is the run's id plus the request's index. */
export async function recordUsage(
  transaction: Transaction,
  { id, caller, ...spender }: Spender,
  requests: Spending[],
): Promise<void> {
  const { userId, workspaceId, keyId, conversationId, model, purpose } = spender;
  const rows = requests.flatMap(({ sentAt, usage, estimate, firstTokenMs, error, durationMs }, index) => {
    const { inputTokens, cachedInputTokens, outputTokens, estimatedCostUsd } = estimate ?? usage;
    if (durationMs === null) return [];
    return {
      id: recordId(id, index),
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
      cost: estimatedCostUsd === null ? null : Math.min(MAX_TOTAL, Math.round(estimatedCostUsd * BILLIONTHS)),
      failed: error !== null,
    };
  });
  const { usageRecords: records } = database().tables;
  for (const batch of inBatches(rows)) {
    const inserted = await transaction
      .insert(records)
      .values(batch)
      .onConflictDoNothing()
      .returning({ id: records.id });
    const added = batch.filter((row) => inserted.some(({ id }) => id === row.id));
    for (const [month, ofMonth] of Map.groupBy(added, ({ day }) => monthOf(day))) {
      const tokens = ofMonth.reduce((sum, row) => sum + row.inputTokens + row.outputTokens, 0);
      const cost = ofMonth.reduce((sum, row) => Math.min(MAX_TOTAL, sum + (row.cost ?? 0)), 0);
      await addToTotal(transaction, { month, userId, workspaceId, tokens, cost });
    }
  }
}

/** Counts a reply's rating with what the reply cost, so that it outlasts the conversation as that does. */
export async function recordRating(transaction: Transaction, runId: string, rating: Rating | null): Promise<void> {
  const { usageRecords: records } = database().tables;
  await transaction
    .update(records)
    .set({ rating })
    .where(eq(records.id, recordId(runId, 0)));
}

/** The month of a date in ISO 8601. */
export const monthOf = (date: string): string => date.slice(0, 7);

async function addToTotal(transaction: Transaction, row: Tables["usageTotals"]["$inferInsert"]): Promise<void> {
  const { usageTotals: totals } = database().tables;
  const most = sql.raw(String(MAX_TOTAL));
  const cost = sql`${totals.cost} + excluded.cost`;
  await transaction
    .insert(totals)
    .values(row)
    .onConflictDoUpdate({
      target: [totals.month, totals.userId, totals.workspaceId],
      set: {
        tokens: sql`${totals.tokens} + excluded.tokens`,
        cost: sql`case when ${cost} > ${most} then ${most} else ${cost} end`,
      },
    });
}

/** Keeps what a deleted user spent, in the reports and against the workspaces' budgets, but not whose it was. */
export async function anonymizeUsage(userId: string): Promise<void> {
  const { query, tables } = database();
  const { usageRecords: records, usageTotals: totals } = tables;
  await updateInSteps(records, { userId: null, keyId: null, endUser: null }, eq(records.userId, userId));
  await query.update(totals).set({ userId: createId() }).where(eq(totals.userId, userId));
}
