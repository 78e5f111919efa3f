import { and, asc, eq, lt, sql } from "drizzle-orm";
import { recordUsage } from "@/lib/access/usage/ledger";
import { isDatabaseOutage } from "@/lib/base/process/database-faults";
import type { Part } from "@/lib/base/message/part";
import { isTextual, usageOf } from "@/lib/base/message/parts";
import { ReplyLog } from "@/lib/base/message/reply-log";
import { closingResults } from "@/lib/base/message/tool-parts";
import { log, loggable } from "@/lib/base/process/log";
import { sweep } from "@/lib/base/process/sweep";
import { estimateTokens } from "@/lib/base/text/estimate-tokens";
import type { ModelPrice } from "@/lib/models/model";
import { priced, priceOf } from "@/lib/models/providers/prices";
import { bus } from "@/lib/platform/events/bus";
import { announceChange } from "@/lib/platform/events/changes";
import { database } from "@/lib/platform/storage/database";
import { runChannel, type RunUpdate } from "./run";
import type { RunRow } from "./run-info";
import { ABANDONED, lockConversationOf, readStoredLog, saveEnding } from "./run-store";
import { textPartsOf, UNSAVED } from "./save-run";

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
  await sweep(candidates, async ({ id, conversationId, instanceId, leaseUntil, model }) => {
    if (isLive(id) || !leaseUntil) return;
    const hasLapsed = leaseUntil < lapsedBefore;
    const isProducerDead = (): boolean => instanceId !== ownInstanceId && !processExists(instanceId);
    if (!hasLapsed && !isProducerDead()) return;
    const run = { id, conversationId, leaseUntil };
    await interrupt(run, await priceOf(model)).catch((error: unknown) => {
      if (isDatabaseOutage(error)) throw error;
      log().warn({ runId: id, error: loggable(error) }, "a reply cannot be saved as it is");
      return endWithWhatIsLeft(run);
    });
  });
}

/** A run as the sweep found it. It is taken over only if its lease is still this one. */
interface Abandoned {
  id: string;
  conversationId: string | null;
  leaseUntil: Date;
}

/** The words of a run's checkpoints, as far as they can be read. */
async function readableWords(runId: string): Promise<Part[]> {
  const { query, tables } = database();
  const { checkpoints } = tables;
  const own = eq(checkpoints.runId, runId);
  const parts: Part[] = [];
  const listed = await query
    .select({ position: checkpoints.position })
    .from(checkpoints)
    .where(own)
    .orderBy(asc(checkpoints.position));
  for (const { position } of listed) {
    const [row] = await query
      .select()
      .from(checkpoints)
      .where(and(own, eq(checkpoints.position, position)))
      .catch((error: unknown) => (isDatabaseOutage(error) ? Promise.reject(error) : []));
    parts.push(...textPartsOf(row?.parts ?? []));
  }
  return new ReplyLog(parts).since(0);
}

/** For a run that cannot be ended in the usual way, and would otherwise be streaming for ever. */
async function endWithWhatIsLeft({ id, conversationId, leaseUntil }: Abandoned): Promise<void> {
  const { runs, messages, checkpoints } = database().tables;
  const parts = await readableWords(id);
  const outcome = { ...ABANDONED.outcome, error: UNSAVED };
  await database().transaction(async (transaction) => {
    await lockConversationOf(transaction, { conversationId });
    const [run] = await transaction
      .update(runs)
      .set({ status: "failed", outcome, endedAt: new Date(), instanceId: null, leaseUntil: null, pause: null })
      .where(and(eq(runs.id, id), eq(runs.leaseUntil, leaseUntil)))
      .returning({ messageId: runs.messageId, userId: runs.userId, workspaceId: runs.workspaceId });
    if (!run) return;
    const table = run.messageId ? messages : runs;
    const holderId = run.messageId ?? id;
    // A reply that was continued or resumed begins with parts of its own, which may be what cannot be read.
    const [{ stored = null } = {}] = await transaction
      .select({ stored: sql<string | null>`${table.parts}` })
      .from(table)
      .where(eq(table.id, holderId));
    const whole = [...textPartsOf(readableParts(stored)), ...parts];
    await transaction.update(table).set({ status: "failed", outcome, parts: whole }).where(eq(table.id, holderId));
    await transaction.delete(checkpoints).where(eq(checkpoints.runId, id));
    transaction.afterCommit(() => {
      announceChange(run, conversationId);
      bus().publish(runChannel(id), "ended" satisfies RunUpdate);
    });
  });
}

function readableParts(stored: string | null): Part[] {
  try {
    return stored ? (database().tables.messages.parts.mapFromDriverValue(stored) as Part[]) : [];
  } catch {
    return [];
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

function interrupt({ id: runId, conversationId, leaseUntil }: Abandoned, price: ModelPrice | undefined): Promise<void> {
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
