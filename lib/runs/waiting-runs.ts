import { and, eq, inArray, type SQL, sql } from "drizzle-orm";
import type { Transaction } from "@/db/database";
import type { Part } from "@/lib/base/message/part";
import { ReplyLog } from "@/lib/base/message/reply-log";
import { closingResults } from "@/lib/base/message/tool-parts";
import { bus } from "@/lib/platform/events/bus";
import { database } from "@/lib/platform/storage/database";
import { type Pause, runChannel, type RunNews, STOP_CHANNEL } from "./run";
import type { RunInfo } from "./run-info";
import { ABANDONED, foldReply, lockConversationOf, readStoredLog, saveEnding } from "./run-store";

/** Leaves a run to the database until its user decides. False, with nothing saved, if it is to be stopped instead. */
export async function savePause(
  transaction: Transaction,
  run: RunInfo,
  { approvals, state, outcome }: Required<Pause>,
  parts: Part[],
): Promise<boolean> {
  const { runs } = database().tables;
  await lockConversationOf(transaction, run);
  const log = new ReplyLog([...parts, ...approvals]);
  const [found] = await transaction
    .update(runs)
    .set({ stopRequested: runs.stopRequested })
    .where(eq(runs.id, run.id))
    .returning({ status: runs.status, stopRequested: runs.stopRequested, foldedLength: runs.foldedLength });
  // A commit whose answer was lost is sent again, and the user may have decided since.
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

/** Ends the chosen runs that wait, and asks the producers of the others to. The caller has locked their conversations. */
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
    transaction.afterCommit(() => bus().publish(runChannel(run.id), "ended" satisfies RunNews));
  }
}

/** Whoever goes on with a conversation has declined what it was asking. */
export function endWaitingRuns(transaction: Transaction, conversationId: string): Promise<void> {
  const { runs } = database().tables;
  // Written so, the planner takes the index of the few runs that wait rather than that of all the conversation's.
  return stopRuns(transaction, and(sql`${runs.conversationId} || '' = ${conversationId}`, eq(runs.status, "waiting")));
}
