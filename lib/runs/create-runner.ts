import { setTimeout as sleep } from "node:timers/promises";
import { and, eq, gt, inArray } from "drizzle-orm";
import type { Transaction } from "@/db/database";
import { requireAdmission } from "@/lib/access/admission";
import { countCall } from "@/lib/access/rate-limits/call-counts";
import { requireFreeSlot } from "@/lib/access/rate-limits/concurrency";
import { createId } from "@/lib/base/create-id";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { ReplyLog } from "@/lib/base/message/reply-log";
import { watchLeases } from "@/lib/base/process/lease-watch";
import { log } from "@/lib/base/process/log";
import { repeat } from "@/lib/base/process/repeat";
import { linkBlobs } from "@/lib/content/blobs/store-blobs";
import { ownerOf } from "@/lib/platform/actor";
import { bus } from "@/lib/platform/events/bus";
import { database } from "@/lib/platform/storage/database";
import { interruptAbandonedRuns } from "./abandoned-runs";
import { startCheckpointer } from "./checkpointer";
import { LiveRun } from "./live-run";
import { Pacer } from "./pacer";
import { type Follower, followChannel, type Pause, type Runner, type RunSpec, STOP_CHANNEL, type Writer } from "./run";
import type { RunInfo, RunRow } from "./run-info";
import { foldReply } from "./run-store";
import { saveEnded, saveThroughOutages } from "./save-run";
import { savePause } from "./waiting-runs";

const STOP_POLL_MS = 500;
const LAST_SAVE_MS = 4000;

/** The runner's timeouts. */
export interface RunTimes {
  /** How long a run's lease lasts without renewal. Once it lapses, any instance marks the run as interrupted. */
  leaseMs: number;
  /** How long a run without a conversation may have no readers before it is stopped. */
  unreadMs: number;
}

export function createRunner({ leaseMs, unreadMs }: RunTimes = { leaseMs: 15_000, unreadMs: 30_000 }): Runner {
  const instanceId = `${process.pid}-${createId()}`;
  const {
    query,
    tables: { runs },
  } = database();
  const live = new Map<string, LiveRun>();
  const completions = new Set<Promise<void>>();
  const pacer = new Pacer();
  const ours = and(eq(runs.status, "streaming"), eq(runs.instanceId, instanceId));
  let state: "open" | "closing" | "closed" = "open";
  const isSaving = (): boolean => state !== "closed";
  const checkpointer = startCheckpointer(() => [...live.values()]);

  async function complete(run: LiveRun, spec: RunSpec, write: Writer): Promise<void> {
    const performed = await run.perform(write);
    await checkpointer.release(run);
    if (performed.pause) {
      const isWaiting = await tryPause(run, performed.pause);
      if (isWaiting) return;
    }
    const ending = await saveEnded(run, performed.ending ?? run.endEarly(), performed.alsoSave, isSaving);
    live.delete(spec.id);
    run.end(ending);
    const { status, outcome } = ending;
    const fields = {
      runId: spec.id,
      requestId: spec.requestId,
      model: spec.model,
      status,
      durationMs: outcome.durationMs,
    };
    if (outcome.error)
      log().warn({ ...fields, code: outcome.error.code, cause: outcome.error.details?.cause }, "a run did not finish");
    else log().debug(fields, "a run ended");
  }

  /** Saves the run as waiting for approvals. Returns false if it has been stopped meanwhile. */
  async function tryPause(run: LiveRun, pause: Required<Pause>): Promise<boolean> {
    const saved = await saveThroughOutages(run.info.id, isSaving, async (transaction) => {
      const isPaused = await savePause(transaction, run.info, pause, run.log.since(0));
      if (!isPaused) return false;
      await run.requests.save(transaction);
      return true;
    });
    if (!saved?.value) {
      run.stop(saved ? "stopped" : "interrupted");
      return false;
    }
    // A quick approval may already have resumed the run, as a new LiveRun under the same id.
    if (live.get(run.info.id) === run) live.delete(run.info.id);
    run.handOver(pause);
    return true;
  }

  async function renewLeases(): Promise<void> {
    if (live.size > 0)
      await query
        .update(runs)
        .set({ leaseUntil: new Date(Date.now() + leaseMs) })
        .where(and(ours, inArray(runs.id, [...live.keys()])));
  }

  /** Stops runs whose stop message was lost on the bus, and runs without a conversation that nobody is reading. */
  async function stopUnwanted(): Promise<void> {
    if (live.size === 0) return;
    const stopRequested = await query
      .select({ id: runs.id })
      .from(runs)
      .where(and(ours, eq(runs.stopRequested, true)));
    for (const { id } of stopRequested) live.get(id)?.stop();
    for (const run of live.values()) {
      const wasReadRecently = (run.unreadSince ?? Infinity) > performance.now() - unreadMs;
      if (run.info.conversationId || run.unattended || wasReadRecently) continue;
      const readElsewhere = await query
        .select({ id: runs.id })
        .from(runs)
        .where(and(eq(runs.id, run.info.id), gt(runs.readAt, new Date(Date.now() - unreadMs))));
      if (readElsewhere.length === 0) run.stop();
    }
  }

  const subscriptions = [
    bus().subscribe<string>(STOP_CHANNEL, (runId) => live.get(runId)?.stop()),
    bus().subscribe<Follower>(followChannel(instanceId), ({ runId, position }) =>
      live.get(runId)?.followFrom(position),
    ),
  ];
  const repeaters = [
    checkpointer,
    repeat("renewing the leases of runs", leaseMs / 5, renewLeases),
    repeat("looking for runs to stop", STOP_POLL_MS, stopUnwanted),
    watchLeases("looking for abandoned runs", leaseMs, (lapsedBefore) =>
      interruptAbandonedRuns(instanceId, lapsedBefore, (id) => live.has(id)),
    ),
  ];

  async function settled(limitMs: number): Promise<void> {
    const timer = new AbortController();
    await Promise.race([Promise.all(completions), sleep(limitMs, undefined, timer).catch(() => undefined)]);
    timer.abort();
  }

  /** Starts the run after the commit, and returns the columns that give this process the run's lease. */
  function claim(transaction: Transaction, info: RunInfo, spec: RunSpec, write: Writer, waited?: RunRow) {
    if (state !== "open")
      throw new ParlorError("MODEL_UNAVAILABLE", "Parlor is shutting down. Try again in a moment.", {
        cause: "shutting-down",
      });
    transaction.afterCommit(() => {
      const run = new LiveRun(info, spec, pacer, checkpointer.wake, waited);
      live.set(info.id, run);
      const completion: Promise<void> = complete(run, spec, write).finally(() => completions.delete(completion));
      completions.add(completion);
    });
    return { status: "streaming" as const, instanceId, leaseUntil: new Date(Date.now() + leaseMs) };
  }

  return {
    async begin(transaction, spec, write) {
      const { id, requestId, conversationId = null, messageId = null, caller = null, seed = [] } = spec;
      const info: RunInfo = {
        id,
        ...ownerOf(spec),
        conversationId,
        messageId,
        requestId,
        model: spec.model,
        caller,
        keyId: spec.via?.keyId ?? null,
        taskId: spec.via?.taskId ?? null,
        step: spec.via?.step ?? null,
        purpose: spec.purpose,
      };
      const warnings = await requireAdmission(transaction, spec, spec.model);
      const metered = spec.via?.meter !== undefined;
      await countCall(transaction, spec, { endUser: caller?.user });
      if (metered) await requireFreeSlot(transaction, spec);
      await transaction.insert(runs).values({
        ...info,
        metered,
        extractionId: spec.extractionId,
        ...claim(transaction, info, { ...spec, warnings }, write),
        stopRequested: false,
        createdAt: new Date(),
        parts: messageId ? null : seed,
      });
      await linkBlobs(transaction, spec, conversationId ? { conversationId } : { runId: id }, seed);
    },
    resume: (transaction, run, spec, write) =>
      foldReply(transaction, run, new ReplyLog(spec.seed), claim(transaction, run, spec, write, run)),
    live: (runId) => live.get(runId),
    liveCount: () => live.size,
    async close(graceMs) {
      state = "closing";
      await settled(graceMs);
      for (const run of live.values()) run.stop("interrupted");
      await settled(LAST_SAVE_MS);
      state = "closed";
      for (const unsubscribe of subscriptions) unsubscribe();
      await Promise.all(repeaters.map((repeater) => repeater.stop()));
    },
  };
}
