import { and, eq, inArray, type SQL, sql } from "drizzle-orm";
import type { Transaction } from "@/db/database";
import type { Part } from "@/lib/base/message/part";
import { ReplyLog } from "@/lib/base/message/reply-log";
import { closingResults } from "@/lib/base/message/tool-parts";
import { bus } from "@/lib/platform/events/bus";
import { database } from "@/lib/platform/storage/database";
import { type Pause, runChannel, type RunUpdate, STOP_CHANNEL } from "./run";
import type { RunInfo } from "./run-info";
import { ABANDONED, foldReply, lockConversationOf, readStoredLog, saveEnding } from "./run-store";

/**
 * Saves a run as waiting for its user's decision, and releases its lease. Returns false, without saving the pause, if
 * the run is no longer streaming or has been asked to stop.
 */
export async function savePause(
  transaction: Transaction,
  run: RunInfo,
  { approvals, state, outcome }: Required<Pause>,
  parts: Part[],
): Promise<boolean> {
  const { runs } = database().tables;
  await lockConversationOf(transaction, run);
  const log = new ReplyLog([...parts, ...approvals]);
  // A no-op update, to lock the row.
  const [found] = await transaction
    .update(runs)
    .set({ stopRequested: runs.stopRequested })
    .where(eq(runs.id, run.id))
    .returning({ status: runs.status, stopRequested: runs.stopRequested, foldedLength: runs.foldedLength });
  // This is a retry of a commit whose acknowledgement was lost. Do not save again: the user may have decided since.
  if ((found?.foldedLength ?? 0) >= log.length) return true;
  if (found?.status !== "streaming" || found.stopRequested) return false;
  await foldReply(transaction, run, log, {
    status: "waiting",
    pause: state,
    outcome,
    instanceId: null,
    leaseUntil: null,
  });
  return true;
}

/**
 * Stops the chosen runs: waiting ones end here, and the producers of streaming ones are told to stop. The caller has
 * locked their conversations.
 */
export async function stopRuns(transaction: Transaction, chosen: SQL | undefined): Promise<void> {
  const { runs } = database().tables;
  const stopped = await transaction
    .update(runs)
    .set({ stopRequested: true })
    .where(and(chosen, inArray(runs.status, ["streaming", "waiting"])))
    .returning();
  for (const run of stopped) {
    if (run.status === "streaming") {
      transaction.afterCommit(() => bus().publish(STOP_CHANNEL, run.id));
      continue;
    }
    const parts = (await readStoredLog(transaction, run)).since(0);
    const outcome = { ...(run.outcome ?? ABANDONED.outcome), finishReason: "cancelled" as const, error: null };
    await saveEnding(transaction, run, { status: "stopped", outcome }, [...parts, ...closingResults(parts)]);
    transaction.afterCommit(() => bus().publish(runChannel(run.id), "ended" satisfies RunUpdate));
  }
}

/** Stops a conversation's waiting runs: a user who continues the conversation has declined its open approvals. */
export function endWaitingRuns(transaction: Transaction, conversationId: string): Promise<void> {
  const { runs } = database().tables;
  // `|| ''` keeps the query planner off the conversation index. The status index is better: few runs are waiting.
  return stopRuns(transaction, and(sql`${runs.conversationId} || '' = ${conversationId}`, eq(runs.status, "waiting")));
}
