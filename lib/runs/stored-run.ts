import { isDeepStrictEqual } from "node:util";
import { eq } from "drizzle-orm";
import type { Activity } from "@/lib/base/message/activity";
import { isUnderWay } from "@/lib/base/message/parts";
import type { ReplyLog } from "@/lib/base/message/reply-log";
import { repeat } from "@/lib/base/process/repeat";
import { bus } from "@/lib/platform/events/bus";
import { database } from "@/lib/platform/storage/database";
import { RequestLog } from "./request-log";
import { type Ending, type Follower, followChannel, runChannel, type RunFeed, type RunUpdate } from "./run";
import type { RunInfo, RunRow } from "./run-info";
import { ABANDONED, endingOf, readCheckpoints, readStoredLog } from "./run-store";

const POLL_MS = 250;
const LINKED_POLL_MS = 1000;
const MARK_READ_MS = 5000;
const MAX_EARLY_NEWS = 1000;

/**
 * A run that has ended, is waiting, or is being produced by another process. The database is the source of truth; bus
 * messages only deliver updates sooner.
 */
export class StoredRun implements RunFeed {
  ending: Ending | undefined;
  activity: Activity | undefined;
  readonly requests: RequestLog;
  /** Parts from the bus that start beyond the end of the log. They wait here until a checkpoint fills the gap. */
  private early: Extract<RunUpdate, { position: number }>[] = [];
  private checkpointPosition = 0;
  private waiting: boolean;
  private polledAt = -Infinity;
  private markedAt = -Infinity;

  constructor(
    readonly info: RunInfo & Pick<RunRow, "status" | "outcome" | "requests">,
    readonly log: ReplyLog,
  ) {
    this.ending = endingOf(info);
    this.waiting = info.status === "waiting";
    this.requests = new RequestLog(info, info.requests);
  }

  subscribe(listener: () => void): () => void {
    if (this.ending) return () => undefined;
    const poller = repeat("following a run", POLL_MS, async () => {
      const isQuiet = this.waiting || bus().link() === "ok";
      const upToDate = isQuiet && this.early.length === 0 && performance.now() - this.polledAt < LINKED_POLL_MS;
      if (this.ending || upToDate) return;
      await this.poll();
      listener();
    });
    const unsubscribe = bus().subscribe<RunUpdate>(runChannel(this.info.id), (news) => {
      if (news === "ended") {
        this.polledAt = -Infinity;
        return poller.wake();
      }
      // The activity is sent again whenever a follower asks, and readers would take each copy for a change.
      if ("activity" in news && isDeepStrictEqual(news.activity, this.activity)) return;
      if ("activity" in news) this.activity = news.activity;
      else if (this.early.length < MAX_EARLY_NEWS) this.early.push(news);
      this.applyNews();
      listener();
    });
    // The first poll asks the run's instance to publish.
    if (!this.waiting) poller.wake();
    return () => {
      unsubscribe();
      void poller.stop();
    };
  }

  private applyNews(): void {
    this.early = this.early.filter(({ position, parts }) => !this.log.appendAt(position, parts));
  }

  private async poll(): Promise<void> {
    const {
      query,
      tables: { runs },
    } = database();
    const { id, conversationId } = this.info;
    this.polledAt = performance.now();
    const thisRun = eq(runs.id, id);
    const [state] = await query
      .select({ status: runs.status, folded: runs.foldedLength, instanceId: runs.instanceId })
      .from(runs)
      .where(thisRun);
    this.waiting = state?.status === "waiting";
    const isOver = !state || !isUnderWay(state.status);
    // Pausing and resuming delete the checkpoints, so the missed parts must be read from the saved reply.
    const hasMissedFold = (state?.folded ?? 0) > this.log.length;
    if (isOver || hasMissedFold) {
      const [run] = await query.select().from(runs).where(thisRun);
      if (run) this.log.appendAt(0, (await readStoredLog(query, run)).since(0));
      this.ending = run ? endingOf(run) : ABANDONED;
      if (!this.ending) this.applyNews();
    } else if (!this.waiting) {
      this.checkpointPosition = await readCheckpoints(query, id, this.log, this.checkpointPosition);
      this.applyNews();
      const follower: Follower = { runId: id, position: this.log.length };
      if (state.instanceId) bus().publish(followChannel(state.instanceId), follower);
      if (conversationId || performance.now() - this.markedAt < MARK_READ_MS) return;
      this.markedAt = performance.now();
      await query.update(runs).set({ readAt: new Date() }).where(thisRun);
    }
  }
}
