import { isDatabaseOutage, isOverload } from "@/lib/base/process/database-faults";
import { repeat, type Repeater } from "@/lib/base/process/repeat";
import { sweep } from "@/lib/base/process/sweep";
import { database } from "@/lib/platform/storage/database";
import { LiveRun } from "./live-run";
import { appendCheckpoints, lockConversationOf } from "./run-store";

const CHECKPOINT_MS = 250;
const MAX_FAULTS = 3;

/** Saves the logs and requests of live runs as they grow. */
export interface Checkpointer extends Pick<Repeater, "wake" | "stop"> {
  /**
   * Saves no more of a run, and waits for any checkpoint in flight. If that committed after the run's ending, its row
   * would outlive the reply, and even the conversation.
   */
  release(run: LiveRun): Promise<void>;
}

export function startCheckpointer(liveRuns: () => LiveRun[]): Checkpointer {
  const inFlight = new WeakMap<LiveRun, Promise<unknown>>();
  const faults = new WeakMap<LiveRun, number>();
  /** The runs whose records failed to be saved early. They are tried again at the run's end. */
  const unrecordable = new WeakSet<LiveRun>();

  async function saveCheckpoints(chosen: LiveRun[]): Promise<void> {
    const grown = chosen
      .filter((run) => run.checkpointing && run.saved < run.log.length)
      .map((run) => ({ run, end: run.log.length }));
    if (grown.length === 0) return;
    const rows = grown.map(({ run }) => ({ runId: run.info.id, position: run.saved, parts: run.log.since(run.saved) }));
    const saving = database().transaction((transaction) => appendCheckpoints(transaction, rows));
    const settled = Promise.allSettled([saving]);
    for (const { run } of grown) inFlight.set(run, settled);
    await saving;
    for (const { run, end } of grown) run.saved = Math.max(run.saved, end);
  }

  /** One transaction saves all replies. If it fails, each gets its own, so that one bad reply costs the others nothing. */
  async function checkpoint(): Promise<void> {
    try {
      await saveCheckpoints(liveRuns());
    } catch (error) {
      if (isDatabaseOutage(error)) throw error;
      await sweep(liveRuns(), (run) => withFewFaults(run, () => saveCheckpoints([run])));
    }
  }

  /** A run whose saving keeps failing for a reason of its own is left alone until it ends. */
  async function withFewFaults(run: LiveRun, save: () => Promise<void>): Promise<void> {
    await save().catch((error: unknown) => {
      if (!isDatabaseOutage(error) && !isOverload(error)) faults.set(run, (faults.get(run) ?? 0) + 1);
      if (faults.get(run) === MAX_FAULTS) run.checkpointing = false;
      throw error;
    });
  }

  /** Saves request records while their replies are still streaming, so that the records survive a crash. */
  function saveRequests(): Promise<void> {
    return sweep(liveRuns(), async (run) => {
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

  const replies = repeat("saving live replies", CHECKPOINT_MS, checkpoint);
  const records = repeat("saving the records of requests", CHECKPOINT_MS, saveRequests);
  return {
    wake: replies.wake,
    async stop() {
      await Promise.all([replies.stop(), records.stop()]);
    },
    async release(run) {
      run.checkpointing = false;
      await inFlight.get(run);
    },
  };
}
