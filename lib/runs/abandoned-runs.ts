import { and, eq, lt } from "drizzle-orm";
import { recordUsage } from "@/lib/access/usage/ledger";
import { isTextual, usageOf } from "@/lib/base/message/parts";
import { ReplyLog } from "@/lib/base/message/reply-log";
import { closingResults } from "@/lib/base/message/tool-parts";
import { log } from "@/lib/base/process/log";
import { estimateTokens } from "@/lib/base/text/estimate-tokens";
import type { ModelPrice } from "@/lib/models/model";
import { priced, priceOf } from "@/lib/models/providers/prices";
import { bus } from "@/lib/platform/events/bus";
import { database } from "@/lib/platform/storage/database";
import { runChannel, type RunUpdate } from "./run";
import type { RunRow } from "./run-info";
import { ABANDONED, lockConversationOf, readStoredLog, saveEnding } from "./run-store";

/** Marks the replies of dead processes as interrupted, with the text of their checkpoints. */
export async function interruptAbandonedRuns(
  ownInstanceId: string,
  lapsedBefore: Date,
  isLive: (runId: string) => boolean,
): Promise<void> {
  const {
    engine,
    query,
    tables: { runs },
  } = database();
  const lapsed = lt(runs.leaseUntil, lapsedBefore);
  // With SQLite all processes are on one machine, so a dead one can be detected by pid before its lease lapses.
  const candidates = await query
    .select({
      id: runs.id,
      model: runs.model,
      conversationId: runs.conversationId,
      instanceId: runs.instanceId,
      leaseUntil: runs.leaseUntil,
    })
    .from(runs)
    .where(and(eq(runs.status, "streaming"), engine === "sqlite" ? undefined : lapsed));
  for (const { id, conversationId, instanceId, leaseUntil, model } of candidates) {
    if (isLive(id) || !leaseUntil) continue;
    const hasLapsed = leaseUntil < lapsedBefore;
    const isProducerDead = (): boolean => instanceId !== ownInstanceId && !processExists(instanceId);
    if (hasLapsed || isProducerDead()) await interrupt(id, conversationId, leaseUntil, await priceOf(model));
  }
}

function processExists(instanceId: RunRow["instanceId"]): boolean {
  const pid = Number.parseInt(instanceId ?? "");
  // A container reuses the same pid on every start, so another instance with our pid is an earlier, dead one.
  if (pid === process.pid) return false;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

function interrupt(
  runId: string,
  conversationId: string | null,
  leaseUntil: Date,
  price: ModelPrice | undefined,
): Promise<void> {
  const { runs } = database().tables;
  return database().transaction(async (transaction) => {
    await lockConversationOf(transaction, { conversationId });
    // This locks the row, and finds none if the producer has renewed its lease or finished since.
    const [run] = await transaction
      .update(runs)
      .set({ leaseUntil: null })
      .where(and(eq(runs.id, runId), eq(runs.leaseUntil, leaseUntil)))
      .returning();
    if (!run) return;
    const parts = (await readStoredLog(transaction, run)).since(0);
    await saveEnding(transaction, run, ABANDONED, [...parts, ...closingResults(parts)]);
    // The request in flight has no reported usage, so estimate it from its prompt and the checkpointed text.
    const tokensSince = (position = 0): number =>
      estimateTokens(
        new ReplyLog(parts)
          .since(position)
          .map((part) => (isTextual(part) ? part.text : ""))
          .join(""),
      );
    const requests = (run.requests ?? []).map((request) =>
      request.durationMs !== null
        ? request
        : {
            ...request,
            durationMs: 0,
            estimate: priced(usageOf(request.estimate?.inputTokens, tokensSince(request.position)), price),
          },
    );
    await recordUsage(transaction, run, requests);
    transaction.afterCommit(() => {
      log().warn({ runId }, "a reply whose process had gone was marked as interrupted");
      bus().publish(runChannel(runId), "ended" satisfies RunUpdate);
    });
  });
}
