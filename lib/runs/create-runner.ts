import { setTimeout as sleep } from "node:timers/promises";
import { and, eq, gt, inArray } from "drizzle-orm";
import type { Transaction } from "@/db/database";
import { requireAdmission } from "@/lib/access/admission";
import { countCall } from "@/lib/access/rate-limits/call-counts";
import { requireFreeSlot } from "@/lib/access/rate-limits/concurrency";
import { recordUsage } from "@/lib/access/usage/ledger";
import { createId } from "@/lib/base/create-id";
import { isDatabaseOutage } from "@/lib/base/errors/outage";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { ReplyLog } from "@/lib/base/message/reply-log";
import { watchLeases } from "@/lib/base/process/lease-watch";
import { log } from "@/lib/base/process/log";
import { repeat } from "@/lib/base/process/repeat";
import { sweep } from "@/lib/base/process/sweep";
import { linkBlobs } from "@/lib/content/blobs/store-blobs";
import { ownerOf } from "@/lib/platform/actor";
import { bus } from "@/lib/platform/events/bus";
import { database } from "@/lib/platform/storage/database";
import { interruptAbandonedRuns } from "./abandoned-runs";
import { LiveRun } from "./live-run";
import { Pacer } from "./pacer";
import { type Ending, type Finish, type Pause, type Runner, type RunSpec, STOP_CHANNEL, type Writer } from "./run";
import type { RunInfo, RunRow } from "./run-info";
import { ABANDONED, appendCheckpoints, foldReply, lockConversationOf, saveEnding } from "./run-store";
import { saveThroughOutages, textPartsOf, UNSAVED } from "./save-run";
import { savePause } from "./waiting-runs";

const CHECKPOINT_MS = 250;
const STOP_POLL_MS = 500;
const MAX_SAVE_FAULTS = 3;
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
  /** Each run's latest checkpoint write, which may still be in flight. */
  const checkpoints = new WeakMap<LiveRun, Promise<unknown>>();
  /** The runs whose records failed to be saved early. They are tried again at the run's end. */
  const unrecordable = new WeakSet<LiveRun>();

  async function complete(run: LiveRun, spec: RunSpec, write: Writer): Promise<void> {
    const performed = await run.perform(write);
    // Wait for any checkpoint in flight. If it committed after the ending, its row would outlive the reply, and even
    // the conversation.
    run.checkpointing = false;
    await checkpoints.get(run);
    if (performed.pause) {
      const isWaiting = await tryPause(run, performed.pause);
      if (isWaiting) return;
    }
    const ending = await saveEnded(run, performed.ending ?? run.endEarly(), performed.alsoSave);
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

  const persist = <Value>(
    run: LiveRun,
    save: (transaction: Transaction) => Promise<Value>,
  ): Promise<{ value: Value } | undefined> => saveThroughOutages(run.info.id, () => state !== "closed", save);

  /** Saves a run that has ended, or as much of it as can be saved. Returns the ending that its readers are to get. */
  async function saveEnded(run: LiveRun, ending: Ending, alsoSave: Finish["alsoSave"]): Promise<Ending> {
    const { info, requests, temporary } = run;
    const parts = temporary ? [] : run.log.since(0);
    const stored = temporary ? withoutChatContent(ending) : ending;
    const isSaved = await persist(run, async (transaction) => {
      await saveEnding(transaction, info, stored, parts);
      if (temporary) await recordUsage(transaction, info, requests.results);
      else await requests.save(transaction);
      await alsoSave?.(transaction);
    });
    if (isSaved || state === "closed") return ending;

    // What was spent still counts, and the fault may lie in the records or the follow-ups alone.
    await persist(run, (transaction) => recordUsage(transaction, info, requests.results));
    if (await persist(run, (transaction) => saveEnding(transaction, info, stored, parts))) return ending;
    const failed: Ending = {
      status: "failed",
      outcome: { ...ABANDONED.outcome, usage: ending.outcome.usage, error: UNSAVED },
    };
    for (const reduced of [textPartsOf(parts), []])
      if (await persist(run, (transaction) => saveEnding(transaction, info, failed, reduced))) break;
    return failed;
  }

  /** Saves the run as waiting for approvals. Returns false if it has been stopped meanwhile. */
  async function tryPause(run: LiveRun, pause: Required<Pause>): Promise<boolean> {
    const saved = await persist(run, async (transaction) => {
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

  async function saveCheckpoints(chosen: LiveRun[]): Promise<void> {
    const grown = chosen
      .filter((run) => run.checkpointing && run.saved < run.log.length)
      .map((run) => ({ run, end: run.log.length }));
    if (grown.length === 0) return;
    const rows = grown.map(({ run }) => ({ runId: run.info.id, position: run.saved, parts: run.log.since(run.saved) }));
    const saving = database().transaction((transaction) => appendCheckpoints(transaction, rows));
    const settled = Promise.allSettled([saving]);
    for (const { run } of grown) checkpoints.set(run, settled);
    await saving;
    for (const { run, end } of grown) run.saved = Math.max(run.saved, end);
  }

  /** One transaction saves all replies. If it fails, each gets its own, so that one bad reply costs the others nothing. */
  async function checkpoint(): Promise<void> {
    try {
      await saveCheckpoints([...live.values()]);
    } catch (error) {
      if (isDatabaseOutage(error)) throw error;
      await sweep([...live.values()], (run) => withFewFaults(run, () => saveCheckpoints([run])));
    }
  }

  /** A run whose saving keeps failing for a reason of its own is left alone until it ends. */
  async function withFewFaults(run: LiveRun, save: () => Promise<void>): Promise<void> {
    await save().catch((error: unknown) => {
      if (!isDatabaseOutage(error) && ++run.saveFaults >= MAX_SAVE_FAULTS) run.checkpointing = false;
      throw error;
    });
  }

  /** Saves request records while their replies are still streaming, so that the records survive a crash. */
  function saveRequests(): Promise<void> {
    return sweep([...live.values()], async (run) => {
      if (!run.checkpointing || !run.requests.unsaved || unrecordable.has(run)) return;
      await database()
        .transaction(async (transaction) => {
          await lockConversationOf(transaction, run.info);
          if (run.checkpointing) await run.requests.save(transaction);
        })
        .catch((error: unknown) => {
          if (!isDatabaseOutage(error)) unrecordable.add(run);
          throw error;
        });
    });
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

  const unsubscribe = bus().subscribe<string>(STOP_CHANNEL, (runId) => live.get(runId)?.stop());
  const checkpointer = repeat("saving live replies", CHECKPOINT_MS, checkpoint);
  const repeaters = [
    checkpointer,
    repeat("saving the records of requests", CHECKPOINT_MS, saveRequests),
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
      unsubscribe();
      await Promise.all(repeaters.map((repeater) => repeater.stop()));
    },
  };
}

/** For temporary runs: strips the error message, warnings and findings, since these can quote the chat. */
function withoutChatContent({ status, outcome }: Ending): Ending {
  const error = outcome.error && { ...outcome.error, message: "This temporary call failed." };
  return { status, outcome: { ...outcome, error, warnings: [], findings: undefined } };
}
