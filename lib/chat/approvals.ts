import { and, eq } from "drizzle-orm";
import { z } from "zod";
import { recordEvent } from "@/lib/access/audit/audit";
import { isParlorError, ParlorError } from "@/lib/base/errors/parlor-error";
import type { Part } from "@/lib/base/message/part";
import { decisionOn, pendingApprovals, wasAsked } from "@/lib/base/message/tool-parts";
import { resolveModel } from "@/lib/models/providers/resolve-model";
import { ownedBy, type Owner } from "@/lib/platform/actor";
import { bus } from "@/lib/platform/events/bus";
import { database } from "@/lib/platform/storage/database";
import { runChannel, type RunUpdate } from "@/lib/runs/run";
import { foldReply, lockConversationOf, readStoredLog } from "@/lib/runs/run-store";
import { requireRun } from "@/lib/runs/runs";
import { resumeReply } from "./begin-reply";

export const decisionInput = z.strictObject({ toolCallId: z.string().min(1).max(500), approved: z.boolean() });

/** Records the user's decision on a tool call. Once all its calls are decided, the run resumes in this process. */
export async function decide(
  actor: Owner,
  runId: string,
  { toolCallId: id, approved }: z.infer<typeof decisionInput>,
): Promise<void> {
  const { runs } = database().tables;
  const known = await requireRun(actor, runId);
  const model = known.pause ? await resolveModel(known.model) : undefined;
  await database().transaction(async (transaction) => {
    await lockConversationOf(transaction, known);
    // A no-op update locks the row, so that the second of two concurrent decisions sees the first.
    const [run] = await transaction
      .update(runs)
      .set({ stopRequested: runs.stopRequested })
      .where(eq(runs.id, runId))
      .returning();
    const log = run && (await readStoredLog(transaction, run));
    const parts = log?.since(0) ?? [];
    if (!run || !log || !wasAsked(parts, id))
      throw new ParlorError("NOT_FOUND", "toolCallId: This run has asked about no such call.");
    const earlier = decisionOn(parts, id);
    if (earlier === approved) return;
    if (earlier !== undefined)
      throw new ParlorError("CONFLICT", `This call has been ${earlier ? "approved" : "refused"} already.`);
    if (run.status !== "waiting" || !model)
      throw new ParlorError("CONFLICT", "This reply is no longer waiting, and the tool was not run.");

    await recordEvent(actor, approved ? "approval.granted" : "approval.refused", { target: runId }, transaction);
    const decision: Part = { type: "decision", id, approved };
    const news: RunUpdate = { position: log.length, parts: [decision] };
    log.append(decision);
    transaction.afterCommit(() => bus().publish(runChannel(runId), news));
    if (pendingApprovals([...parts, decision]).length > 0)
      return foldReply(transaction, run, log, { status: "waiting" });
    await resumeReply(transaction, run, model, log.since(0));
  });
}

/** Resumes the user's runs that wait for this sign-in. Their calls had been permitted before the server refused them. */
export async function resumeAfterSignIn(owner: Owner, server: string): Promise<void> {
  const { query, tables } = database();
  const { runs } = tables;
  const waiting = await query
    .select()
    .from(runs)
    .where(and(eq(runs.status, "waiting"), ownedBy(owner, runs)));
  for (const run of waiting) {
    const pending = pendingApprovals((await readStoredLog(query, run)).since(0));
    for (const { id } of pending.filter(({ signIn }) => signIn === server))
      // A run that has ended meanwhile, or whose model is gone, must not hold up the others.
      await decide(owner, run.id, { toolCallId: id, approved: true }).catch((error: unknown) => {
        if (!isParlorError(error)) throw error;
      });
  }
}
